// The records of Method 7E's alternatives. A test that uses none has no such tab. The keys are those of
// calibration/alternatives/results.py.

import { commandButton } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { facts, panel, table } from '../../parts/layout.js';
import { notice, verdict } from '../../parts/marks.js';
import { MISSING, fixed, signed, significant } from '../../parts/numbers.js';
import { timeOfDay } from '../../parts/times.js';
import { askForBagRecord } from '../steps/alternatives.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Column } from '../../parts/layout.js' */
/** @import { Results } from '../../link/shapes.js' */
/** @typedef {Record<string, any>} Entry */

/** @param {string} title @param {string} key @returns {Column<Entry>} */
const figure = (title, key) => ({ title, number: true, cell: (row) => significant(row[key]) });
/** @param {string} title @param {string} key @returns {Column<Entry>} */
const asGiven = (title, key) => ({ title, number: true, cell: (row) => row[key] ?? MISSING });
/** @type {Column<Entry>} */
const TIME = { title: 'Time', cell: ({ start, time }) => timeOfDay(start ?? time) };
/** @type {Column<Entry>} */
const RESULT = { title: 'Result', cell: ({ passed }) => verdict(passed) };
const rowClass = (/** @type {Entry} */ { passed }) => passed === false && 'failed';
const stack = (/** @type {View[]} */ ...parts) => h('div.stack', parts);

/** A panel for each record. @param {Results} results */
export function alternativeRecords(results) {
  const analytes = /** @type {[string, Entry][]} */ (Object.entries(results.analytes));
  const survey = /** @type {Entry} */ (results.stratification).south_coast;
  return [
    ...analytes.flatMap(([name, each]) => [
      each.dilution_factor && !each.range_of && dilution(name, each),
      analytes.some(([, { range_of }]) => range_of === name) && ranges(results, name),
      each.converter_bags && converterBags(name, each.converter_bags),
      each.spike_checks && spikes(name, each.spike_checks),
      each.uncounted && uncounted(name, each.uncounted),
      ...results.runs.map(
        ({ number, analytes: { [name]: run } }) => run && 'bag' in run && bag(results.id, name, number, run),
      ),
      each.interference && interference(name, each.unit, each.interference),
    ]),
    survey && southCoast(survey),
  ].filter(Boolean);
}

/** @param {string} name @param {Entry} analyte */
const dilution = (name, { dilution_factor }) =>
  panel(
    `${name} · Dilution system`,
    h(
      'p',
      `Every gas enters at the probe, and each reading is multiplied by ${dilution_factor} (Eq. 7E-3). The results are stack concentrations.`,
    ),
  );

/** @param {Results} results @param {string} name */
function ranges({ runs }, name) {
  const rows = runs.flatMap(({ number, analytes }) =>
    Object.entries(analytes[name]?.ranges ?? {}).map(([range, each]) => ({ ...each, number, range })),
  );
  /** @type {Column<Entry>[]} */
  const columns = [
    { title: 'Run', cell: ({ number }) => number },
    { title: 'Range', cell: ({ range }) => (range === name ? 'High' : 'Low') },
    asGiven('Readings', 'count'),
    figure('Average', 'average'),
    figure('Corrected', 'corrected'),
  ];
  return panel(`${name} · Two ranges`, table(`Ranges of ${name}`, columns, rows, { none: 'No run yet.' }));
}

/** @param {string} name @param {Entry[]} bags */
function converterBags(name, bags) {
  /** @type {Column<Entry>[]} */
  const columns = [
    TIME,
    figure('Peak', 'peak'),
    figure('Final', 'final'),
    { title: 'Decrease %', number: true, cell: ({ decrease_pct }) => fixed(decrease_pct, 2) },
    RESULT,
  ];
  return panel(
    `${name} · Converter bag`,
    table(`Converter bags of ${name}`, columns, bags, { rowClass }),
    h('small', 'At most 2.0 % (Eq. 7E-9)'),
  );
}

/** @param {string} name @param {Entry[]} checks */
function spikes(name, checks) {
  const rows = checks.flatMap((check) => Object.entries(check.spikes).map(([level, spike]) => ({ ...spike, level })));
  /** @type {Column<Entry>[]} */
  const columns = [
    TIME,
    { title: 'Level', cell: ({ level }) => (level === 'low' ? 'Low' : 'High') },
    { title: 'L/min', number: true, cell: ({ spike_lpm, total_lpm }) => `${spike_lpm} in ${total_lpm}` },
    figure('Native', 'native'),
    figure('Spiked', 'spiked'),
    figure('Calculated', 'calculated'),
    { title: 'Recovery %', number: true, cell: ({ recovery_pct }) => fixed(recovery_pct, 1) },
    RESULT,
  ];
  return panel(
    `${name} · Dynamic spikes`,
    table(`Spikes of ${name}`, columns, rows, { rowClass }),
    h('small', '100 ± 10 %, or within 0.20 ppm (Eq. 7E-12)'),
  );
}

/** @param {string} name @param {Entry[]} gases */
const uncounted = (name, gases) =>
  panel(
    `${name} · Not counted`,
    stack(gases.map(({ path, start, why }) => notice(`The ${path} at ${timeOfDay(start)}, as ${why}.`))),
  );

/** @param {number} id @param {string} name @param {number} run @param {Entry} result */
function bag(id, name, run, { bag: sheet }) {
  const { label, leak_tested, co2_pct, flows, analysis } = sheet;
  return panel(
    `${name} · Bag of run ${run}`,
    stack(
      facts([
        ['Label', label ?? MISSING],
        ['Leak test', verdict(leak_tested, ['Passed', 'Failed', 'Not noted'])],
        ['CO₂', co2_pct === null ? MISSING : `${co2_pct} %`],
        ['Analysis', analysis ? `${significant(analysis.response)} ppm at ${timeOfDay(analysis.start)}` : 'To come'],
      ]),
      table(
        `Flow into the ${name} bag of run ${run}`,
        [TIME, asGiven('Rate, L/min', 'rate_lpm'), asGiven('ΔP', 'dp_inh2o')],
        flows,
        {
          none: 'No flow has been noted.',
        },
      ),
    ),
    commandButton('Change', () => askForBagRecord(id, name, run, sheet), {
      label: `Change the ${name} bag of run ${run}`,
    }),
  );
}

/** @param {string} name @param {string} unit @param {Entry} record */
function interference(name, unit, { date, by, serial, span, gases, total, total_pct, passed }) {
  /** @type {Column<Entry>[]} */
  const columns = [
    { title: 'Gas', cell: ({ gas }) => gas },
    { title: 'Level', cell: ({ concentration }) => concentration },
    { title: 'Alone', number: true, cell: ({ alone }) => signed(alone, 2) },
    { title: 'With pollutant', number: true, cell: ({ with_pollutant }) => signed(with_pollutant, 2) },
  ];
  const about = facts([
    ['Checked', `${date}, by ${by}`],
    ['Analyzer', serial || 'This one'],
    ['Sum', `${fixed(total, 2)} ${unit}, ${fixed(total_pct, 2)} % of ${span}`],
  ]);
  return panel(
    `${name} · Interference check`,
    stack(about, table(`Interferents of ${name}`, columns, gases)),
    verdict(passed),
  );
}

/** @param {Entry} test */
function southCoast({ stratification_pct, stratified, least_points, surveys }) {
  /** @type {Column<Entry>[]} */
  const columns = [
    { title: 'Point', cell: ({ point }) => point },
    figure('Ref. before', 'before'),
    figure('Value', 'value'),
    figure('Ref. after', 'after'),
    figure('Normalized', 'normalized'),
  ];
  const survey = (/** @type {Entry} */ { start, end, in_force, calibrated, points }) => [
    h(
      'h3',
      `${timeOfDay(start)} to ${timeOfDay(end)}`,
      h('small', in_force ? '' : calibrated ? ' not in force' : ' no bias check after it'),
    ),
    table(`Traverse at ${timeOfDay(start)}`, columns, points),
  ];
  return panel(
    'South Coast stratification',
    stack(
      facts([
        ['Stratification', stratification_pct === null ? MISSING : `${fixed(stratification_pct, 1)} %, of at most 10`],
        ['Least points', least_points],
      ]),
      surveys.map(survey),
    ),
    verdict(stratified === null ? null : !stratified, ['Not stratified', 'Stratified', 'Pending']),
  );
}
