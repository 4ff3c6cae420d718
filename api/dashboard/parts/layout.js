// Panels, folds, tabs and tables.

import { h } from './dom.js';

/** @import { View } from './dom.js' */

/** @param {string} title @param {View} body @param {View} [aside] beside the title */
export const panel = (title, body, aside) =>
  h('section.panel', { 'aria-label': title }, h('div.panel-head', h('h2', title), aside), body);

/**
 * Only the tester folds it after it is first drawn, or emptying its one value would shut it under the finger.
 * @param {string} title
 * @param {unknown} startsOpen
 * @param {...View} body
 */
export function fold(title, startsOpen, ...body) {
  const created = (/** @type {HTMLDetailsElement} */ details) => (details.open = Boolean(startsOpen));
  return h('details', { key: title, created }, h('summary', title), body);
}

/**
 * What a screen says when it has nothing to show.
 * @param {string} title
 * @param {...View} rest
 */
export const empty = (title, ...rest) => h('div.empty', h('h2', title), rest);

export const loading = () => h('p.empty.quiet', { 'aria-busy': true }, 'Loading…');

/** Labelled values in a row. @param {[string, View][]} pairs */
export const facts = (pairs) =>
  h(
    'dl.facts',
    pairs.map(([name, value]) => h('div', h('dt', name), h('dd', value))),
  );

/** @param {string} label @param {{title: string, href: string, current: boolean}[]} links */
export const tabs = (label, links) =>
  h(
    'nav.tabs',
    { 'aria-label': label },
    links.map(({ title, href, current }) => h('a', { href, 'aria-current': current ? 'page' : null }, title)),
  );

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => View} cell
 * @property {boolean} [number] set to the right, in figures of one width
 * @property {boolean} [prose] takes the spare width, and wraps
 */

/**
 * On a phone each row folds into labelled cells, since a number that is cut off reads as another number.
 * @template Row
 * @param {string} label
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 * @param {{rowClass?: (row: Row) => any, none?: string}} [options]
 */
export function table(label, columns, rows, { rowClass, none = 'Nothing yet.' } = {}) {
  if (!rows.length) return h('p.quiet', none);
  const kind = (/** @type {Column<Row>} */ column) => (column.number ? 'number' : column.prose ? 'prose' : null);
  return h(
    'div.table',
    { tabindex: 0, role: 'group', 'aria-label': label },
    h(
      'table',
      h(
        'thead',
        h(
          'tr',
          columns.map((column) => h('th', { scope: 'col', class: kind(column) }, column.title)),
        ),
      ),
      h(
        'tbody',
        rows.map((row) =>
          h(
            'tr',
            { class: rowClass?.(row) },
            columns.map((column) => h('td', { class: kind(column), 'data-title': column.title }, column.cell(row))),
          ),
        ),
      ),
    ),
  );
}
