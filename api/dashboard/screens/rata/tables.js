// One CEMS's runs, the ways to drop some, and all that was changed.

import { commandButton } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { panel, table } from '../../parts/layout.js';
import { verdict } from '../../parts/marks.js';
import { fixed, signed, significant } from '../../parts/numbers.js';
import { timeOfDay } from '../../parts/times.js';
import { askForValues, askToDrop } from './questions.js';

/** @import { Column } from '../../parts/layout.js' */
/** @import { Audits, Change, Outcome, Rata, RataRun } from './shapes.js' */

/** @type {Record<string, string>} */
const SETTINGS = {
  clock_offset_s: 'clock offset, s',
  standard_time: 'plant on standard time',
  emission_standard: 'emission standard',
  velocity_fps: 'velocity, ft/s',
  take_default_baf: 'default adjustment factor',
};

/** Five figures of the largest value, as in the report. @param {Rata} rata */
export function placesOf({ runs }) {
  const largest = Math.max(0, ...runs.flatMap((run) => [run.reference, run.cems].map((each) => Math.abs(each ?? 0))));
  return Math.min(significant(largest, 5).split('.')[1]?.length ?? 0, 6);
}

/** @param {Outcome} found @param {boolean | null} [soFar] */
export function outcome({ passed, frequency, by_alternative_limit }, soFar = null) {
  const earned = ['Pass', frequency, by_alternative_limit && 'alternative limit'].filter(Boolean).join(', ');
  return verdict(passed, [earned, 'Fail', soFar === null ? 'No verdict yet' : soFar ? 'Within so far' : 'Over so far']);
}

/** @param {Audits} test @param {string} name */
export function runs(test, name) {
  const rata = test.rata[name];
  const places = placesOf(rata);
  /** @param {RataRun} run */
  const plantValue = ({ cems, source, set_aside }) => [
    fixed(cems, places),
    source && h('small.line', source),
    set_aside.map((old) => h('small.line', h('s', fixed(old.value, places)), ` ${old.source}`)),
  ];
  /** @param {RataRun} run */
  const ours = ({ reference, status }) => h(status === 'invalid' ? 's' : 'span', fixed(reference, places));
  /** @param {RataRun} run */
  const type = ({ run, plant_end }) =>
    commandButton('Type', () => askForValues(test, run), { barred: !plant_end, label: `Type values of run ${run}` });
  /** @type {Column<RataRun>[]} */
  const columns = [
    { title: 'Run', cell: ({ run }) => run },
    {
      title: 'Plant’s clock',
      cell: (run) => [timeOfDay(run.plant_start), h('small.line', `to ${timeOfDay(run.plant_end) || 'now'}`)],
    },
    { title: 'Reference', number: true, cell: ours },
    { title: 'CEMS', number: true, cell: plantValue },
    { title: 'Difference', number: true, cell: (run) => signed(run.difference, places) },
    { title: 'RA so far, %', number: true, cell: (run) => fixed(run.accuracy_so_far_pct, 2) },
    { title: 'Status', cell: status },
    { title: 'Values', cell: type },
  ];
  const rowClass = (/** @type {RataRun} */ run) => run.status === 'invalid' && 'failed';
  const reasons = rata.runs.map(({ run, why }) => why && h('p.quiet', `Run ${run} is not counted. ${why}.`));
  const none = 'Each run is listed here from the moment it starts.';
  return panel('Runs', h('div.stack', table('Runs of the RATA', columns, rata.runs, { rowClass, none }), reasons));
}

/** @param {RataRun} run */
const status = ({ status }) =>
  status === 'dropped'
    ? h('span.chip', 'Dropped')
    : verdict(status === 'waiting' ? null : status === 'used', ['Used', 'Invalid', 'Waiting']);

/** @param {Audits} test @param {string} name */
export function choices(test, name) {
  const rata = test.rata[name];
  const standing = rata.runs.filter((run) => run.plant_end && run.status !== 'invalid');
  if (standing.length <= 9 && !rata.dropped.length) return null;
  /** @param {Outcome} choice */
  const choose = ({ dropped }) =>
    `${dropped}` === `${rata.dropped}`
      ? h('span.chip', 'Chosen')
      : commandButton('Choose', () => askToDrop(test, name, dropped), { label: `Choose to drop ${written(dropped)}` });
  /** @type {Column<Outcome>[]} */
  const columns = [
    { title: 'Drop', cell: ({ dropped }) => written(dropped) },
    { title: 'RA, %', number: true, cell: (choice) => fixed(choice.relative_accuracy_pct, 2) },
    { title: 'Would give', prose: true, cell: (choice) => [outcome(choice), factor(rata, choice)] },
    { title: 'Choice', cell: choose },
  ];
  return panel(
    'Runs to drop',
    h(
      'div.stack',
      h('p.quiet', 'Nine must stay and at most three go. All are reported, and the choice is yours.'),
      table('The best choices', columns, rata.choices, { none: 'There are no choices to list.' }),
    ),
    commandButton('Other runs', () => askToDrop(test, name, rata.dropped)),
  );
}

/** @param {Rata} rata @param {Outcome} choice */
const factor = (rata, choice) =>
  rata.bias_test_passed !== null &&
  choice.passed &&
  h('small.line', `factor ${fixed(choice.bias_adjustment_factor, 3)}`);

/** @param {Rata} rata */
export function changes(rata) {
  /** @param {Change} change */
  const words = (change) => [
    `${SETTINGS[change.what] ?? change.what}: `,
    change.old !== null && [h('s', written(change.old)), ' '],
    written(change.new),
    change.reason && h('small.line', change.reason),
  ];
  /** @type {Column<Change>[]} */
  const columns = [
    { title: 'Time', cell: ({ time }) => timeOfDay(time) },
    { title: 'What', prose: true, cell: words },
  ];
  return rata.changes.length > 0 && panel('Changes', table('Changes to the RATA', columns, rata.changes));
}

/** @param {unknown} value */
function written(value) {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return [value ?? []].flat().join(', ') || 'none';
}
