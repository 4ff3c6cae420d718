// Results: every run beside the mean, in English or metric units. The conversions are the daemon's.

import { commandButton } from '../../../link/commands.js';
import { h } from '../../../parts/dom.js';
import { empty, facts, panel, table } from '../../../parts/layout.js';
import { notice, verdict } from '../../../parts/marks.js';
import { MISSING, fixed, signed, significant } from '../../../parts/numbers.js';
import { recall, remember } from '../../../parts/stored.js';
import { timeOfDay } from '../../../parts/times.js';
import { FIGURES, PARTS, catchFigure, isQuantity, labelOf } from '../quantities.js';
import { askForPostTestY } from '../questions/recovering.js';
import { estimatedIn, listed, validity } from './verdict.js';

/** @import { Column } from '../../../parts/layout.js' */
/** @import { Desk, Run, TrainResults } from '../shapes.js' */
/** @typedef {[name: string, key: string, unit: string, metricKey?: string, metricUnit?: string]} Row */

/** @type {Row[]} */
const FIELD_ROWS = [
  ['Isokinetic', 'isokinetic_pct', '%'],
  ['Sampling time', 'minutes', 'min'],
  ['Sample volume', 'vm_std_dscf', 'dscf', 'vm_std_dscm', 'dscm'],
  ['Stack temperature', 'stack_f', '°F', 'stack_c', '°C'],
  ['Moisture', 'moisture_pct', '%'],
  ['O₂', 'o2_pct', '%'],
  ['CO₂', 'co2_pct', '%'],
  ['Excess air', 'excess_air_pct', '%'],
  ['Velocity', 'velocity_fps', 'ft/s', 'velocity_mps', 'm/s'],
  ['Actual flow', 'flow_acfm', 'acfm', 'flow_acmm', 'm³/min'],
  ['Dry standard flow', 'flow_dscfm', 'dscfm', 'flow_dscmm', 'dscm/min'],
];

const inMetric = (/** @type {string} */ text) => text.replace(/gr(.)dscf/, 'mg$1dscm').replace(/lb(.)hr/, 'kg$1hr');

/** @param {string} part @param {boolean} metric @returns {Row[]} */
const catchRows = (part, metric) =>
  Object.entries({ mg: 'mg', ...FIGURES })
    .filter(([figure]) => !(metric && figure === 'mg_dscm'))
    .map(([figure, unit]) => {
      const key = `${part}_${figure}`;
      return inMetric(key) === key ? [PARTS[part], key, unit] : [PARTS[part], key, unit, inMetric(key), inMetric(unit)];
    });

/** @param {Desk} desk @param {TrainResults} results */
export function resultsTab(desk, results) {
  const runs = results.runs.filter(({ end }) => end);
  if (!runs.length) return empty('No run has ended', h('p.quiet', 'Each run is worked out as it ends.'));
  const units = recall(`units of ${desk.test}`, desk.train.units);
  const choice = (/** @type {string} */ value, /** @type {string} */ words) =>
    h('button', { 'aria-pressed': units === value, onclick: () => remember(`units of ${desk.test}`, value) }, words);
  const remarks = runs.flatMap((run) => [
    run.reasons.map(({ detail }) => notice(`Run ${run.number}: ${detail}`, 'fail')),
    estimatedIn(run).length > 0 &&
      !run.void_reason &&
      notice(`Run ${run.number} is provisional: it rests on estimates (${estimatedIn(run).map(labelOf).join(', ')}).`),
    run.warnings.map((text) => notice(`Run ${run.number}: ${text}`)),
  ]);
  const counted = results.mean.runs.length
    ? `The mean is of run ${listed(results.mean.runs.map(String))}.`
    : 'No run is valid yet, so there is no mean.';
  return [
    Object.keys(results.mean.limits).length > 0 && panel('Mean against the permit', limitList(results)),
    panel(
      `Results of ${desk.name}`,
      h(
        'div.stack',
        figures(runs, results, units === 'metric'),
        h('small', `${counted} Standard conditions are ${results.standard_temp_f} °F and 29.92 in. Hg.`),
        remarks,
        results.warnings.map((text) => notice(text)),
      ),
      h(
        'div.segments',
        { role: 'group', 'aria-label': 'Units' },
        choice('english', 'English'),
        choice('metric', 'Metric'),
      ),
    ),
    meterCheck(desk, results),
    corrections(results),
  ];
}

/** @param {Run[]} runs @param {TrainResults} results @param {boolean} metric */
function figures(runs, { mean }, metric) {
  const has = (/** @type {string} */ key) => runs.some(({ results }) => results?.[key] != null);
  // With one half weighed, the total would only repeat it.
  const parts = Object.keys(PARTS).filter((part) => part !== 'total' || (has('front_mg') && has('back_mg')));
  const rows = [...FIELD_ROWS, ...parts.flatMap((part) => catchRows(part, metric))].filter(([, key]) => has(key));
  /** @param {Record<string, any> | null} found @param {Row} row */
  const value = (found, [, key, , metricKey]) =>
    significant(metric && metricKey ? found?.metric[metricKey] : found?.[key]);
  /** The first row, with no figure, holds the verdicts. @type {Column<Row | null>[]} */
  const columns = [
    {
      title: 'Figure',
      prose: true,
      cell: (row) => (row ? [row[0], h('span.unit', ` ${(metric && row[4]) || row[2]}`)] : 'Verdict'),
    },
    ...runs.map((run) => ({
      title: `Run ${run.number}`,
      number: true,
      cell: (/** @type {Row | null} */ row) =>
        !row
          ? validity(run.valid)
          : run.valid === false && run.results
            ? h('s', value(run.results, row))
            : value(run.results, row),
    })),
    {
      title: 'Mean',
      number: true,
      cell: (row) => row && row[1] in mean.results && h('strong', value(mean.results, row)),
    },
  ];
  return h('div.train-figures', table('Results', columns, [null, ...rows]));
}

/** A limit keeps the unit that the permit gives it. @param {TrainResults} results */
export function limitList({ mean }) {
  const item = (/** @type {[string, typeof mean.limits[string]]} */ [key, { limit, value, within_limit }]) => {
    const [part, unit] = catchFigure(key);
    return h(
      'li.between',
      h('div', `${part}: `, h('strong', significant(value)), ` ${unit}`, h('small.line', `limit ${limit}`)),
      h('span.stays', verdict(within_limit, ['Within', 'Over', 'Pending'])),
    );
  };
  return h('ul.rows', Object.entries(mean.limits).map(item));
}

/** @param {Desk} desk @param {TrainResults} results */
const meterCheck = (desk, { meter_check: { meter_y, runs, yqa, change_pct, passed, post_test_y } }) =>
  panel(
    'Meter check',
    h(
      'div.row',
      h(
        'div.grow',
        facts([
          ['Y', fixed(meter_y, 4)],
          [`Yqa, of ${runs} run${runs === 1 ? '' : 's'}`, fixed(yqa, 4)],
          ['Change', change_pct === null ? MISSING : `${signed(change_pct, 1)} %`],
          ['Y after the test', fixed(post_test_y, 4)],
        ]),
      ),
      commandButton('Post-test Y', () => askForPostTestY(desk)),
    ),
    verdict(passed, ['Pass', 'Fail', 'Needs 3 runs']),
  );

/** @param {unknown} value @returns {string} */
function written(value) {
  if (value == null) return 'none';
  if (typeof value === 'number') return `${Number(value.toPrecision(9))}`;
  if (Array.isArray(value)) return value.map(written).join(', ');
  if (typeof value !== 'object') return `${value}`;
  return Object.entries(value)
    .map(([key, each]) => `${key.replaceAll('_', ' ')} ${written(each)}`)
    .join(', ');
}

/** @param {TrainResults} results */
function corrections({ corrections }) {
  const item = (/** @type {typeof corrections[number]} */ { time, run, key, old, new: value, reason }) =>
    h(
      'li',
      `Run ${run}, ${key.replace(/\w+$/, (name) => (isQuantity(name) ? labelOf(name) : name.replaceAll('_', ' ')))}: `,
      h('s', written(old)),
      ' → ',
      h('strong', written(value)),
      h('small.line', [`${time.slice(0, 10)} ${timeOfDay(time)}`, reason].filter(Boolean).join(' · ')),
    );
  return corrections.length > 0 && panel('Corrections', h('ul.rows', corrections.map(item)));
}
