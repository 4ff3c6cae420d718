// Number fields beside a keypad for gloves. A tablet's own keyboard hides half the screen, and may have no minus.

import { h } from './dom.js';
import { icon } from './marks.js';

/** @import { View } from './dom.js' */

const BACKSPACE = 'M9 5h12v14H9l-6-7zM12.5 9.5l5 5M17.5 9.5l-5 5';
const FIELDS = 'input[inputmode=none]';

/** @typedef {(field: HTMLInputElement, all: HTMLInputElement[]) => void} Press */

/** Its number fields are made with `keypad: true`. A real keyboard still works. @param {...View} content */
export function withKeypad(...content) {
  const digits = (/** @type {string} */ row) => [...row].map((digit) => key(digit, (field) => write(field, digit)));
  return h(
    'div.with-keypad',
    // What is typed into a field that has just been entered replaces what stood there.
    {
      onclick: selectAll,
      created: (/** @type {Element} */ all) => requestAnimationFrame(() => enter(all.querySelector(FIELDS))),
    },
    h('div.stack', content),
    h(
      'div.keypad',
      { role: 'group', 'aria-label': 'Keypad' },
      digits('789'),
      key(icon(BACKSPACE), erase, 'Erase'),
      digits('456'),
      key('±', negate, 'Change sign'),
      digits('123'),
      key('Next', (field, all) => enter(all[(all.indexOf(field) + 1) % all.length]), 'Next field'),
      digits('0.'),
    ),
  );
}

/** @param {View} face @param {Press} press @param {string} [label] */
function key(face, press, label) {
  const onclick = (/** @type {any} */ { currentTarget }) => {
    const all = [...currentTarget.closest('.with-keypad').querySelectorAll(FIELDS)];
    const field = all.find((each) => each === document.activeElement) ?? enter(all.find((each) => !each.value));
    if (field) press(field, all);
  };
  // The field keeps the focus.
  const onmousedown = (/** @type {Event} */ event) => event.preventDefault();
  return h('button', { type: 'button', tabindex: -1, 'aria-label': label, onclick, onmousedown }, face);
}

/** @param {HTMLInputElement | null | undefined} field */
function enter(field) {
  field?.focus();
  field?.select();
  return field;
}

const selectAll = (/** @type {any} */ { target }) => target.matches(FIELDS) && target.select();

/** @param {HTMLInputElement} field @param {string} text */
function write(field, text, from = field.selectionStart ?? 0, to = field.selectionEnd ?? 0) {
  field.setRangeText(text, from, to);
  field.setSelectionRange(field.value.length, field.value.length);
  field.dispatchEvent(new Event('input'));
}

/** @type {Press} */
function erase(field) {
  const [from, to] = [field.selectionStart ?? 0, field.selectionEnd ?? 0];
  write(field, '', from === to ? Math.max(from - 1, 0) : from, to);
}

/** @type {Press} */
const negate = (field) => (/^[-−]/.test(field.value) ? write(field, '', 0, 1) : write(field, '-', 0, 0));
