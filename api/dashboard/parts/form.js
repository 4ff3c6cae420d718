// Fields that edit a plain object in place. A field touches its own key and no other, and an emptied one removes it.
// The daemon does the checking: its mistakes carry dotted keys, and each is shown under the field of that key.

import { h } from './dom.js';

/** @import { View, Props } from './dom.js' */
/** @import { Mistake } from '../link/shapes.js' */
/** @typedef {string | number | boolean} Choice */
/** @typedef {{hint?: string, unit?: string, placeholder?: string, wide?: boolean, keypad?: boolean}} Extras */

// Up to this many choices are laid out as buttons, which suit a glove better than a list does.
const MOST_BUTTONS = 8;

export class Form {
  /**
   * @param {Record<string, any>} values
   * @param {{id?: string, mistakes?: Mistake[], changed?: () => void, path?: string[], shown?: Set<string>}} [options]
   */
  constructor(values, { id = 'form', mistakes = [], changed = () => {}, path = [], shown = new Set() } = {}) {
    this.values = values;
    this.id = id;
    this.mistakes = mistakes;
    this.changed = changed;
    this.path = path;
    this.shown = shown;
  }

  /** The same form, for a table inside this one. @param {...string} keys */
  at(...keys) {
    return new Form(this.values, { ...this, path: [...this.path, ...keys] });
  }

  /** @param {string} key @returns {any} */
  get(key) {
    return [...this.path, key].reduce(
      (table, each) => (table && Object.hasOwn(table, each) ? table[each] : undefined),
      this.values,
    );
  }

  /** @param {string} key @param {unknown} value */
  set(key, value) {
    let table = this.values;
    for (const each of this.path) {
      if (!Object.hasOwn(table, each) || Object(table[each]) !== table[each]) define(table, each, {});
      table = table[each];
    }
    if (value === undefined) delete table[key];
    else define(table, key, value);
    this.changed();
  }

  /** @param {string} key @param {string} label @param {Extras} [extras] */
  text(key, label, extras) {
    return this.typed(key, label, (text) => text, {}, extras);
  }

  /** @param {string} key @param {string} label @param {Extras} [extras] */
  paragraph(key, label, extras) {
    return this.typed(key, label, (text) => text, { tag: 'textarea', rows: 3 }, { wide: true, ...extras });
  }

  /** @param {string} key @param {string} label @param {Extras} [extras] */
  number(key, label, extras) {
    return this.typed(key, label, numberIn, { inputmode: extras?.keypad ? 'none' : 'decimal' }, extras);
  }

  /** @param {string} key @param {string} label @param {Extras} [extras] */
  date(key, label, extras) {
    return this.typed(key, label, (text) => text, { type: 'date' }, extras);
  }

  /**
   * Items with commas between them.
   * @param {string} key
   * @param {string} label
   * @param {Extras & {numbers?: boolean}} [extras]
   */
  list(key, label, extras) {
    const items = (/** @type {string} */ text) =>
      text
        .split(',')
        .map((item) => item.trim())
        .filter(Boolean);
    const value = [this.get(key) ?? []].flat().join(', ');
    return this.typed(
      key,
      label,
      (text) => (extras?.numbers ? items(text).map(numberIn) : items(text)),
      { value },
      extras,
    );
  }

  /**
   * @param {string} key
   * @param {string} label
   * @param {(text: string) => unknown} read
   * @param {Props} props
   * @param {Extras} [extras]
   */
  typed(key, label, read, { tag = 'input', ...props }, extras = {}) {
    const oninput = (/** @type {any} */ { target }) =>
      this.set(key, target.value.trim() ? read(target.value) : undefined);
    const { placeholder } = extras;
    const input = h(tag, {
      ...this.#control(key),
      value: this.get(key),
      oninput,
      placeholder,
      autocomplete: 'off',
      ...props,
    });
    return this.#labelled(key, label, input, extras);
  }

  /** @param {string} key @param {string} label @param {Extras} [extras] */
  tick(key, label, extras = {}) {
    const onchange = (/** @type {any} */ { target }) => this.set(key, target.checked || undefined);
    const input = h('input', { ...this.#control(key), type: 'checkbox', checked: this.get(key), onchange });
    return this.#field('div', key, h('div.choices', h('label.choice', input, h('span', label))), extras);
  }

  /**
   * `usual` is what holds while the key is absent. `none` names a choice that removes the key.
   * @param {string} key
   * @param {string} label
   * @param {(string | [Choice, string])[]} choices each a value, or one with its words
   * @param {Extras & {usual?: Choice, none?: string}} [extras]
   */
  choice(key, label, choices, extras = {}) {
    /** @type {[Choice | undefined, string][]} */
    const options = choices.map((each) => (Array.isArray(each) ? each : [each, each]));
    if (extras.none) options.unshift([undefined, extras.none]);
    const chosen = this.get(key) ?? extras.usual;
    // A value that is not on offer stays in sight, beside the mistake that it causes.
    if (chosen !== undefined && !options.some(([value]) => value === chosen)) options.push([chosen, `${chosen}`]);

    if (options.length > MOST_BUTTONS) {
      const onchange = (/** @type {any} */ { target }) => this.set(key, options[target.selectedIndex][0]);
      const value = options.findIndex(([each]) => each === chosen);
      const listed = options.map(([, words], index) => h('option', { value: index }, words));
      return this.#labelled(key, label, h('select', { ...this.#control(key), value, onchange }, listed), extras);
    }
    const buttons = options.map(([value, words]) => {
      const props = {
        type: 'radio',
        name: this.#id(key),
        checked: value === chosen,
        onchange: () => this.set(key, value),
      };
      return h('label.choice', h('input', props), h('span', words));
    });
    return this.#field('fieldset', key, [h('legend', label), h('div.choices', buttons)], {
      wide: options.length > 2,
      ...extras,
    });
  }

  /** The paths of the keys that no field has shown so far. @returns {string[][]} */
  untouched() {
    const table = this.path.reduce((outer, key) => outer[key], this.values);
    return Object.entries(table).flatMap(([key, value]) => {
      if (this.shown.has(this.#key(key)) || JSON.stringify(value) === '{}') return [];
      const partly =
        value?.constructor === Object && [...this.shown].some((each) => each.startsWith(`${this.#key(key)}.`));
      return partly ? this.at(key).untouched() : [[...this.path, key]];
    });
  }

  #key = (/** @type {string} */ key) => [...this.path, key].join('.');
  #id = (/** @type {string} */ key) => `${this.id}-${encodeURIComponent(this.#key(key))}`;
  #mistake = (/** @type {string} */ key) =>
    this.mistakes.find((each) => `${each.key}.`.startsWith(`${this.#key(key)}.`));

  /** @param {string} key */
  #control(key) {
    return {
      id: this.#id(key),
      'aria-invalid': Boolean(this.#mistake(key)),
      'aria-describedby': `${this.#id(key)}-about`,
    };
  }

  /** @param {string} key @param {string} label @param {View} control @param {Extras} extras */
  #labelled(key, label, control, extras) {
    const words = h('label', { for: this.#id(key) }, label, extras.unit && h('span.unit', ` (${extras.unit})`));
    return this.#field('div', key, [words, control], extras);
  }

  /** @param {string} tag @param {string} key @param {View} content @param {Extras} extras */
  #field(tag, key, content, { hint, wide }) {
    const mistake = this.#mistake(key);
    this.shown.add(this.#key(key));
    const about = h(
      'small',
      { id: `${this.#id(key)}-about`, class: mistake && 'mistake' },
      mistake ? sentence(mistake) : hint,
    );
    return h(
      `${tag}.field`,
      { key: this.#key(key), 'data-key': this.#key(key), class: wide && 'wide' },
      content,
      about,
    );
  }
}

/** Fields side by side, as many as fit. @param {...View} each */
export const fields = (...each) => h('div.fields', each);

/** A mistake's detail, which is worded for a file, as it reads under a field. @param {Mistake} mistake */
export function sentence({ detail }) {
  return detail.startsWith('this key is missing') ? 'This is needed.' : detail[0].toUpperCase() + detail.slice(1);
}

/** Anything but a plain decimal stays text, for the daemon to refuse: 1,250 could be read two ways. */
function numberIn(/** @type {string} */ text) {
  const plain = text.trim().replace('−', '-');
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : text;
}

/** Keys are typed by people, and `__proto__` is as good a name as any. */
const define = (/** @type {object} */ table, /** @type {string} */ key, /** @type {unknown} */ value) =>
  Object.defineProperty(table, key, { value, writable: true, enumerable: true, configurable: true });
