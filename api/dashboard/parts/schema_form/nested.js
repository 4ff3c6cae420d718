// A Form that also reaches into lists. Rows count from 1, as they do in the daemon's mistakes.

import { h } from '../dom.js';
import { Form, sentence } from '../form.js';
import { plain } from './borrowed.js';

/** @type {(within: any, key: string) => any} */
const inside = (within, key) =>
  Array.isArray(within) ? within[Number(key) - 1] : within && Object.hasOwn(within, key) ? within[key] : undefined;

export class NestedForm extends Form {
  /** @param {...string} keys */
  at(...keys) {
    return new NestedForm(this.values, { ...this, path: [...this.path, ...keys] });
  }

  /** As it is held, with any marks of the example. @param {string} key */
  held(key) {
    return [...this.path, key].reduce(inside, this.values);
  }

  /** @param {string} key */
  get(key) {
    return plain(this.held(key));
  }

  /** @param {string} key @param {unknown} value */
  set(key, value) {
    const table = this.path.reduce((outer, each) => inside(outer, each) ?? (outer[each] = {}), this.values);
    if (value === undefined) delete table[key];
    else table[key] = value;
    this.changed();
  }

  /** @param {string} key */
  dotted(key) {
    return [...this.path, key].join('.');
  }

  /** Of a table or a list as a whole, or of one item. @param {string} key */
  mistakeAt(key) {
    return this.mistakes.find((each) => each.key === this.dotted(key));
  }

  /** The line under a table or a list. @param {string} key @param {string} [hint] */
  about(key, hint) {
    const mistake = this.mistakeAt(key);
    return h('small', { class: mistake && 'mistake' }, mistake ? sentence(mistake) : hint);
  }
}

/** As in any field, but with exponents too. What is not a number stays text, for the daemon to judge. */
export function figureIn(/** @type {string} */ text) {
  const typed = text.trim().replaceAll('−', '-');
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(typed) && Number.isFinite(Number(typed)) ? Number(typed) : text;
}
