// The dialog that most of a train's questions share: some numbers, and the keypad.

import { mistake } from '../../../link/http.js';
import { fields } from '../../../parts/form.js';
import { withKeypad } from '../../../parts/keypad.js';
import { askAbout } from '../desk.js';
import { labelOf, unitOf } from '../quantities.js';

/** @import { View } from '../../../parts/dom.js' */
/** @import { Extras, Form } from '../../../parts/form.js' */
/** @import { Desk } from '../shapes.js' */
/** @typedef {Record<string, any>} Values */

/**
 * @typedef {object} NumbersQuestion
 * @property {string} title
 * @property {string[]} keys
 * @property {string[]} [needed] those that may not be left empty. By default, all
 * @property {Record<string, Extras & {label?: string}>} [extras] by key
 * @property {Values} [values]
 * @property {(form: Form) => View} [above]
 * @property {(form: Form) => View} [below]
 * @property {string} [confirm]
 * @property {(values: Values) => unknown} submit
 */

/** @param {Desk} desk @param {NumbersQuestion} question */
export function askForNumbers(
  desk,
  { title, keys, needed = keys, extras = {}, values = {}, above, below, confirm, submit },
) {
  /** @param {Form} form @param {string} key */
  const field = (form, key) =>
    form.number(key, extras[key]?.label ?? labelOf(key), { unit: unitOf(key), keypad: true, ...extras[key] });
  askAbout(desk, {
    title,
    values,
    body: (form) => [above?.(form), withKeypad(fields(keys.map((key) => field(form, key))), below?.(form))],
    confirm: confirm ?? 'Record',
    submit(typed) {
      const lacking = needed.find((key) => typed[key] === undefined);
      if (lacking) throw mistake(lacking, 'This is needed.');
      return submit(typed);
    },
  });
}

/** @param {Form} form */
export const reasonField = (form) =>
  form.text('reason', 'Reason', { wide: true, hint: 'The old value stays in the record.' });

/** @param {Values} values */
export function requireReason({ reason }) {
  if (!reason) throw mistake('reason', 'Say why.');
}

/** @param {Values} values @param {string[]} keys @returns {Values} */
export const picked = (values, keys) =>
  Object.fromEntries(keys.filter((key) => values[key] != null).map((key) => [key, values[key]]));

/**
 * Only what differs is sent, so that an untouched value keeps its source and all its digits.
 * @param {Values} values
 * @param {Values} before
 */
export function changes(values, before) {
  const differing = Object.keys(values).filter((key) => key !== 'reason' && values[key] !== before[key]);
  if (!differing.length) throw new Error('Nothing has been changed.');
  return picked(values, [...differing, 'reason']);
}
