// A list of numbers: a box for each, and an empty one for the next. Several can be pasted into any box.

import { h } from '../dom.js';
import { sentence } from '../form.js';
import { countBorrowed, isBorrowed, plain, trimmed } from './borrowed.js';
import { named, titled } from './names.js';
import { figureIn } from './nested.js';

/** @import { NestedForm } from './nested.js' */
/** @import { Shape } from './shape.js' */

// A longer list, such as a lidar's trace, is one block of text.
const MOST_BOXES = 120;

/** A comma parts two numbers only with a space after it, since 1,250 could be read two ways. */
const figuresIn = (/** @type {string} */ text) =>
  text
    .trim()
    .split(/\s*;\s*|,?\s+/)
    .map((each) => (each ? figureIn(each) : null));

/** @param {NestedForm} form @param {string} key @param {Shape} shape @param {string} [hint] */
export function numberList(form, key, { schema, item, required }, hint) {
  const items = () => [form.held(key) ?? []].flat();
  const held = items();
  const { label, unit } = named(key);
  if (held.length > MOST_BOXES) {
    const value = held.map((each) => plain(each) ?? '-').join(' ');
    const props = { tag: 'textarea', rows: 5, value, class: countBorrowed(held) > 0 && 'borrowed' };
    return form.typed(key, label, figuresIn, props, { unit, hint, wide: true });
  }

  /** @param {number} index @param {HTMLInputElement} box @param {(number | string | null)[]} figures */
  const put = (index, box, figures) => {
    const list = items();
    while (list.length < index) list.push(null);
    list.splice(index, figures.length, ...figures);
    if (figures.length > 1) box.value = `${figures[0] ?? ''}`;
    form.set(key, trimmed(list));
  };
  const mistakes = form.mistakes.filter((each) => each.key.startsWith(`${form.dotted(key)}.`));
  const usual = held.length ? [] : [schema.default ?? []].flat();
  const count = Math.min(schema.maxItems ?? Infinity, Math.max(held.length + 1, schema.minItems ?? 0, usual.length));
  const boxes = Array.from({ length: Math.max(count, held.length) }, (_, index) =>
    h('input', {
      'aria-label': `${titled(key)} ${index + 1}`,
      'aria-invalid': Boolean(form.at(key).mistakeAt(`${index + 1}`)),
      class: isBorrowed(held[index]) && 'borrowed',
      inputmode: item?.is === 'number' ? 'decimal' : null,
      autocomplete: 'off',
      placeholder: usual[index] ?? (index || required ? null : 'optional'),
      value: plain(held[index]),
      oninput: (/** @type {any} */ { target }) =>
        put(index, target, [target.value.trim() ? figureIn(target.value) : null]),
      onpaste(/** @type {ClipboardEvent} */ event) {
        const figures = figuresIn(event.clipboardData?.getData('text') ?? '');
        if (figures.length < 2) return;
        event.preventDefault();
        put(index, /** @type {HTMLInputElement} */ (event.target), figures);
      },
    }),
  );
  const closeUp = () => {
    // A box that has the focus would keep its old text.
    /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
    form.set(key, trimmed(held.filter((each) => each !== null)));
  };
  const gaps = !item?.nullable && held.includes(null);
  const [first] = mistakes;
  return h(
    'fieldset.field.wide',
    { key: form.dotted(key), 'data-key': form.dotted(key) },
    h('legend', label, unit && h('span.unit', ` (${unit})`)),
    h('div.boxes', boxes, gaps && h('button', { type: 'button', onclick: closeUp }, 'Close up')),
    first
      ? h(
          'small.mistake',
          `Number ${first.key.split('.').pop()}: ${gaps ? 'fill it in, or close up.' : sentence(first)}`,
        )
      : form.about(key, hint),
  );
}
