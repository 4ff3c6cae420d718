// The cylinders of a test, and the correction of a mistyped certificate. The old value stays in sight.

import { addTo, commandButton } from '../../link/commands.js';
import { mistake } from '../../link/http.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { panel, table } from '../../parts/layout.js';
import { MISSING } from '../../parts/numbers.js';
import { timeOfDay } from '../../parts/times.js';
import { testHeading, withTest } from '../qa/heading.js';
import { certificateCell } from './certificates.js';

/** @import { Column } from '../../parts/layout.js' */
/** @import { Cylinder, Results } from '../../link/shapes.js' */

/** @type {Column<Results['corrections'][number]>[]} */
const CORRECTIONS = [
  { title: 'Time', cell: ({ time }) => timeOfDay(time) },
  { title: 'Cylinder', cell: ({ cylinder, key }) => `${cylinder}, ${key}` },
  { title: 'Was', number: true, cell: ({ old }) => old ?? MISSING },
  { title: 'Is', number: true, cell: (each) => each.new },
  { title: 'Reason', prose: true, cell: ({ reason }) => reason },
];

export const cylinders = () =>
  withTest((results, plan) => {
    /** @param {string} name @param {string} key @param {number | string} value */
    const withPast = (name, key, value) => [
      results.corrections
        .filter((each) => each.cylinder === name && each.key === key && each.old !== null)
        .map(({ old }) => [h('s.quiet', old), ' ']),
      value,
    ];
    /** @type {Column<[string, Cylinder]>[]} */
    const columns = [
      { title: 'Cylinder', cell: ([name, { serial }]) => [h('strong', name), serial && h('small.line', serial)] },
      {
        title: 'Certified',
        cell: ([name, { certified }]) =>
          certified
            ? Object.entries(certified).map(([key, value]) => h('span.line', `${key} `, withPast(name, key, value)))
            : 'Zero gas',
      },
      { title: 'Good through', cell: ([name, { expires }]) => withPast(name, 'expires', expires ?? MISSING) },
      { title: 'Valve', cell: ([, { valve }]) => valve ?? 'By hand' },
      { title: 'Certificate', cell: ([name]) => certificateCell(results.id, name) },
      {
        title: 'Mistyped?',
        number: true,
        cell: ([name, each]) =>
          commandButton('Correct', () => askForCorrection(results, Object.keys(plan.analyte ?? {}), name, each), {
            label: `Correct ${name}`,
          }),
      },
    ];
    return [
      testHeading(results, plan),
      panel(
        'Cylinders',
        table('Cylinders of the test', columns, Object.entries(plan.cylinder ?? {}), { none: 'This test has none.' }),
      ),
      results.corrections.length > 0 &&
        panel('Corrections', table('Corrections made', CORRECTIONS, results.corrections)),
    ];
  });

/** @param {Results} results @param {string[]} measured @param {string} cylinder @param {Cylinder} was */
function askForCorrection({ id, analytes }, measured, cylinder, was) {
  const components = [...new Set([...Object.keys(was.certified ?? {}), ...measured])];
  ask({
    title: `Correct cylinder ${cylinder}`,
    values: structuredClone({ certified: was.certified ?? {}, expires: was.expires }),
    body: (form) => [
      h(
        'div.fields.narrow',
        components.map((each) => form.at('certified').number(each, each, { unit: analytes[each]?.unit ?? 'ppm' })),
      ),
      fields(
        form.date('expires', 'Good through'),
        form.paragraph('reason', 'Reason', {
          hint: 'The old value stays in the record, and the whole test is judged again.',
        }),
      ),
    ],
    confirm: 'Correct',
    submit({ certified, expires, reason }) {
      const changed = components.filter((each) => certified[each] !== was.certified?.[each]);
      const emptied = changed.find((each) => certified[each] === undefined);
      if (emptied) throw mistake(`certified.${emptied}`, 'Give a value: 0 if it holds none.');
      const newDay = expires === was.expires ? undefined : expires;
      if (!changed.length && !newDay) throw new Error('No value has been changed.');
      return addTo(id, {
        type: 'correct_cylinder',
        cylinder,
        reason,
        expires: newDay,
        certified: Object.fromEntries(changed.map((each) => [each, certified[each]])),
      });
    },
  });
}
