// What the daemon made of a sheet of any kind: its results, criteria and working.

import { h } from '../../parts/dom.js';
import { panel, table } from '../../parts/layout.js';
import { notice, verdict } from '../../parts/marks.js';
import { MISSING, significant } from '../../parts/numbers.js';
import { titled } from '../../parts/schema_form/names.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Worked } from './shapes.js' */

const COMMON_KEYS = ['kind', 'criteria_met', 'working', 'criteria', 'warnings'];

/** To five figures, as in the report. @param {unknown} value @returns {string} */
export function shown(value) {
  if (Array.isArray(value)) return value.map(shown).join(', ');
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value !== 'number') return `${value ?? MISSING}`;
  if (value && Math.abs(value) < 1e-4) return value.toExponential(4).replaceAll('-', '−');
  return significant(value, 5)
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '');
}

/** A table inside another lends its name to each of its keys. @param {object} keys @returns {[string, any][]} */
const flattened = (keys) =>
  Object.entries(keys).flatMap(([key, value]) =>
    value?.constructor === Object
      ? flattened(value).map(([name, each]) => /** @type {[string, any]} */ ([`${titled(key)}: ${name}`, each]))
      : [[titled(key), value]],
  );

const isRows = (/** @type {any} */ value) => Array.isArray(value) && value[0]?.constructor === Object;

const resultsIn = (/** @type {Worked} */ worked) =>
  flattened(Object.fromEntries(Object.entries(worked).filter(([key]) => !COMMON_KEYS.includes(key))));

export const criteriaVerdict = (/** @type {Worked} */ { criteria_met }) =>
  criteria_met !== null && verdict(criteria_met, ['Criteria met', 'Not met']);

/** The results that are not tables. @param {Worked} worked */
export const figures = (worked) =>
  h(
    'dl.figures',
    resultsIn(worked)
      .filter(([, value]) => value !== null && value.length !== 0 && !isRows(value))
      .map(([name, value]) => h('div', h('dt', name), h('dd', shown(value)))),
  );

/** All but `figures`. @param {Worked} worked @returns {View} */
export const details = (worked) => [
  criteria(worked),
  resultsIn(worked)
    .filter(([, value]) => isRows(value))
    .map(([name, rows]) => panel(name, rowsTable(name, rows))),
  worked.working.length > 0 && panel('Working', h('ol.rows.working', worked.working.map(step))),
];

/** With the warnings. @param {Worked} worked */
export function criteria({ criteria, warnings }) {
  const item = (/** @type {Worked['criteria'][number]} */ { name, source, passed, detail }) =>
    h('li.between', h('div', h('strong', name), h('span.line', detail), h('small', source)), verdict(passed));
  return [
    warnings.map((text) => notice(text)),
    criteria.length > 0 && panel('Criteria', h('ul.rows.criteria', criteria.map(item))),
  ];
}

/** @param {string} label @param {object[]} given */
function rowsTable(label, given) {
  const rows = given.map((row) => new Map(flattened(row)));
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))].map((title) => ({
    title,
    number: rows.some((row) => typeof row.get(title) === 'number'),
    cell(/** @type {Map<string, any>} */ row) {
      const value = row.get(title);
      return isRows(value) ? rowsTable(title, value) : shown(value);
    },
  }));
  return table(label, columns, rows);
}

/** `V_m` has its m set low. @param {string} symbols */
const subscripted = (symbols) => symbols.split(/_([A-Za-z0-9]+)/).map((part, at) => (at % 2 ? h('sub', part) : part));

/** @param {Worked['working'][number]} line */
const step = ({ name, source, symbols, numbers, value, unit }) =>
  h(
    'li',
    h('div.heading', h('strong', name), h('small', source)),
    h('p.quiet', subscripted(symbols)),
    h('p.quiet', numbers),
    h('p', h('strong', shown(value)), ` ${unit}`),
  );
