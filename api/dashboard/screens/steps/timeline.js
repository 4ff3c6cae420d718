// The test at a glance, and step by step.

import { every, fetched, revisionOf } from '../../link/fetched.js';
import { live } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { loading, panel } from '../../parts/layout.js';
import { verdict } from '../../parts/marks.js';
import { timeOfDay } from '../../parts/times.js';
import { TRAIN_WORDS } from '../train/words.js';
import { ALTERNATIVE_WORDS } from './alternatives.js';

/** @import { AnalyteResults, Happening, Outlook, Plan, Results, Run } from '../../link/shapes.js' */

/** An event of another type is shown by its name. @type {Record<string, (body: Record<string, any>) => string>} */
const WORDS = {
  ...ALTERNATIVE_WORDS,
  ...TRAIN_WORDS,
  test_opened: () => 'Test opened',
  gas: ({ cylinder, path }) => `${cylinder}, ${path}`,
  sample: ({ reason }) => `Sample${reason ? `: ${reason}` : ''}`,
  point: ({ name }) => `Probe at point ${name}`,
  start_run: ({ analytes }) => `Run started${analytes ? ` for ${analytes.join(', ')}` : ''}`,
  pause_run: ({ port_change }) => `Run paused${port_change ? ' for a port change' : ''}`,
  resume_run: () => 'Run resumed',
  end_run: () => 'Run ended',
  void_run: ({ run, reason }) => `Run ${run ? `${run} ` : ''}voided: ${reason}`,
  adjust: ({ analyte, text }) => `${analyte} adjusted${text ? `: ${text}` : ''}`,
  note: ({ text, confidential }) => `${confidential ? 'Confidential note' : 'Note'}: ${text}`,
  production: ({ run, values }) => `Production${run ? ` in run ${run}` : ''}: ${Object.keys(values).join(', ')}`,
  worksheet: ({ title }) => `Worksheet attached: ${title}`,
  certificate: ({ cylinder }) => `Certificate of ${cylinder} attached`,
  stack_conditions: ({ flow_dscfm: flow, moisture_pct: water }) =>
    `Stack measured: ${[flow && `${flow} dscfm`, water !== null && `${water} % moisture`].filter(Boolean).join(', ')}`,
  correct_cylinder: ({ cylinder, reason }) => `${cylinder} corrected: ${reason}`,
  cems_values: ({ run, values }) => `The plant’s ${Object.keys(values).join(', ')} typed for run ${run}`,
  cems_minutes: ({ file }) => `The plant’s minutes imported from ${file}`,
  plant_clock: ({ reason }) => `The plant’s clock corrected: ${reason}`,
  correct_cems: ({ cems, reason }) => `${cems} corrected: ${reason}`,
  drop_runs: ({ cems, runs }) => `Runs dropped for ${cems}: ${runs.join(', ') || 'none'}`,
  close_test: () => 'Test closed',
  autopilot: ({ state, reason }) => `Autopilot ${state}${reason ? `: ${reason}` : ''}`,
  started: () => 'Daemon started',
  stopped: () => 'Daemon stopped',
  gap: () => 'Gap in the readings',
  clock: () => 'The PC’s clock stepped',
};

/** `train.next_point` as "Train: next point". @param {string} type */
const plainly = (type) => type[0].toUpperCase() + type.slice(1).replace('.', ': ').replaceAll('_', ' ');

/** False once any is, else null while any is. @param {(boolean | null | undefined)[]} each */
const together = (each) => (each.includes(false) ? false : each.length && each.every(Boolean) ? true : null);

export const runValid = (/** @type {Run} */ run) => together(Object.values(run.analytes).map(({ valid }) => valid));

/** @param {Results} results */
export function timeline(results) {
  /** @type {Happening[] | undefined} */
  const events = fetched(`/api/tests/${results.id}/timeline`, [
    revisionOf(results.id),
    live.status?.autopilot,
    every(30),
  ]);
  const item = (/** @type {Happening} */ { time, type, by, body }) =>
    h(
      'li',
      { class: `is-${type}` },
      h('time', timeOfDay(time)),
      h('div', h('span.said', WORDS[type]?.(body) ?? plainly(type)), h('small', by)),
      type === 'gas' && outcome(results, time),
    );
  return panel('Timeline', events ? h('ol.timeline', events.map(item)) : loading());
}

/**
 * Of the injection that began then.
 * @param {Results} results
 * @param {string} start
 */
function outcome(results, start) {
  const analytes = Object.values(results.analytes);
  const responses = analytes
    .flatMap((each) => [
      ...[...each.calibration_tests, ...each.bias_checks].flatMap((check) => Object.values(check.responses)),
      ...each.converter_tests,
    ])
    .filter((response) => response.start === start);
  if (responses.some(({ passed }) => !passed)) return verdict(false);
  if (analytes.some(({ unsettled }) => unsettled.some((gas) => gas.start === start)))
    return verdict(null, ['', '', 'Unsettled']);
  return responses.length > 0 && verdict(true);
}

/**
 * The stages of the day, in a row.
 * @param {Outlook} test
 * @param {Plan} plan
 * @param {Results} results
 */
export function stages(test, plan, results) {
  const analytes = Object.entries(results.analytes);
  if (!analytes.length) return null;
  const biased = analytes.filter(([name]) => !plan.analyte?.[name]?.spike);
  const converted = analytes.filter(([name]) => plan.analyte?.[name]?.converter);
  /** @param {typeof analytes} some @param {(analyte: AnalyteResults) => {passed: boolean | null}[]} checks */
  const latest = (some, checks) =>
    together(some.map(([, each]) => checks(each).findLast(({ passed }) => passed !== null)?.passed));
  /** @param {string} title @param {boolean | null} passed @param {boolean} current @param {string[]} words */
  const stage = (title, passed, current, words = ['Pass', 'Fail']) =>
    h(
      'li',
      { class: passed === null ? '' : passed ? 'passed' : 'failed', 'aria-current': current ? 'step' : null },
      h('strong', title),
      passed === null ? h('small', current ? 'Now' : (words[2] ?? 'To come')) : verdict(passed, words),
    );
  const { stratification, runs } = results;
  const traverses = stratification.south_coast?.surveys ?? stratification.traverses;
  const traversed = traverses.some(({ in_force }) => in_force) && test.phase !== 'stratification';
  const wanted = plan.runs ?? ((plan.purpose ?? 'compliance') === 'compliance' ? 3 : 9);
  const toCome = Math.max(0, wanted - runs.filter((run) => runValid(run) !== false).length);
  const points = `${stratification.points_required} point${stratification.points_required > 1 ? 's' : ''}`;
  return h(
    'ol.stages',
    { 'aria-label': 'Stages of the test' },
    stage(
      'Cal. error',
      latest(analytes, (each) => each.calibration_tests),
      test.phase === 'calibration-error',
    ),
    converted.length > 0 &&
      stage(
        'Converter',
        latest(converted, (each) => each.converter_bags ?? each.converter_tests),
        test.phase === 'converter',
      ),
    biased.length > 0 &&
      stage(
        'Bias',
        latest(biased, (each) => each.bias_checks),
        test.phase.endsWith('bias'),
      ),
    plan.stratification?.analyte && stage('Traverse', traversed || null, test.phase === 'stratification', [points]),
    runs.map((run) =>
      stage(`Run ${run.number}`, runValid(run), run.end === null, ['Valid', 'Invalid', 'Awaits check']),
    ),
    Array.from({ length: toCome }, (_, index) => stage(`Run ${runs.length + index + 1}`, null, false)),
  );
}
