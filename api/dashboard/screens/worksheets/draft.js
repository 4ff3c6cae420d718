// One draft of each kind is kept on this device as it is typed.

import { ask } from '../../parts/dialog.js';
import { h, redraw } from '../../parts/dom.js';
import { blankOf, shapeOf } from '../../parts/schema_form/shape.js';
import { recall, remember } from '../../parts/stored.js';
import { route } from '../../shell/route.js';

/** @import { Kind, Sheet } from './shapes.js' */
/**
 * @typedef {object} Draft
 * @property {Sheet} values
 * @property {string} [title] under which it was last attached
 * @property {boolean} [confidential]
 * @property {boolean} [insisting] whether empty fields are shown as mistakes yet
 */

/** @type {Map<string, Draft>} */
const untouched = new Map();
/** Changes when a whole draft does, so that every field is filled afresh. */
export let edition = 0;

export const blank = (/** @type {Kind} */ { kind, schema }) => ({ kind, ...blankOf(shapeOf(schema)) });

/** It keeps to the test that is being looked at. @param {string} tab */
export const addressOf = (tab) => `#worksheets/${tab}${route().asked ? `?test=${route().asked}` : ''}`;

/** @param {Kind} kind @returns {Draft} */
export function draftOf(kind) {
  if (!untouched.has(kind.kind)) untouched.set(kind.kind, { values: blank(kind) });
  return recall(`sheet.${kind.kind}`, /** @type {Draft} */ (untouched.get(kind.kind)));
}

/** @param {Kind} kind @param {Draft} draft */
export const save = (kind, draft) => remember(`sheet.${kind.kind}`, draft);

export const isBegun = (/** @type {Kind} */ kind) => !same(draftOf(kind).values, blank(kind));

/** @param {Kind} kind @param {Draft} draft */
export function replace(kind, draft) {
  save(kind, draft);
  edition += 1;
  location.hash = addressOf(kind.kind);
  redraw();
}

/** Asks first, if there is work to lose. @param {Kind} kind @param {Draft} draft @param {string} source */
export function startFrom(kind, draft, source) {
  if (!isBegun(kind) || same(draftOf(kind).values, draft.values)) return replace(kind, draft);
  ask({
    title: 'Replace the sheet',
    body: () => h('p', `The sheet on this device gives way to ${source}. What is attached to a test stays there.`),
    confirm: 'Replace',
    danger: true,
    submit: () => replace(kind, draft),
  });
}

/** @param {unknown} one @param {unknown} other */
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
