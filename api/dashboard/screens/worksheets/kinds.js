// The kinds of worksheet, by group. Those that are begun on this device come first.

import { fetched } from '../../link/fetched.js';
import { h } from '../../parts/dom.js';
import { empty, loading, panel } from '../../parts/layout.js';
import { phrase } from '../../parts/schema_form/names.js';
import { addressOf, isBegun } from './draft.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Kind } from './shapes.js' */

let sought = '';
/** Outlasts a lost connection, so that a form can still be filled in. @type {Kind[] | undefined} */
let known;

/** @param {(kinds: Kind[]) => View} view */
export function withKinds(view) {
  known = fetched('/api/worksheets') ?? known;
  return known ? view(known) : loading();
}

/** @param {Kind[]} kinds */
export function kindList(kinds) {
  const words = sought.toLowerCase().split(/\s+/);
  const found = kinds.filter(({ kind, title, group }) =>
    words.every((word) => `${kind} ${title} ${group}`.toLowerCase().includes(word)),
  );
  const link = (/** @type {Kind} */ { kind, title }) =>
    h('a.button.kind', { href: addressOf(kind) }, h('strong', nameOf(kind)), h('small', title));
  /** @param {string} title @param {Kind[]} some */
  const group = (title, some) => some.length > 0 && panel(title, h('div.kinds', some.map(link)));
  return [
    h('input.search', {
      type: 'search',
      'aria-label': 'Find a worksheet',
      placeholder: 'Find: Orsat, Method 6, nozzle…',
      value: sought,
      oninput: (/** @type {any} */ { target }) => (sought = target.value),
    }),
    group('Begun on this device', found.filter(isBegun)),
    [...new Set(found.map((each) => each.group))].map((title) =>
      group(
        title,
        found.filter((each) => each.group === title),
      ),
    ),
    !found.length && empty('No worksheet has those words'),
  ];
}

/** `nox-flask` as "NOx flask". @param {string} kind */
export const nameOf = (kind) => phrase(kind.replaceAll('-', '_'));
