// The runs, each with its verdict and reasons, and their mean against the permit.

import { commandButton } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { empty, facts, panel, table } from '../../parts/layout.js';
import { notice, verdict } from '../../parts/marks.js';
import { MISSING, figureName, fixed, placesFor, significant } from '../../parts/numbers.js';
import { timeOfDay } from '../../parts/times.js';
import { askForProduction } from '../setup/production.js';
import { askForStackConditions, askToVoid } from '../steps/questions.js';
import { runValid } from '../steps/timeline.js';
import { labelOf, withUnit } from '../train/quantities.js';
import { hasAnalytes } from './heading.js';
import { trainRuns } from './train_runs.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Column } from '../../parts/layout.js' */
/** @import { Figure, Results, Run } from '../../link/shapes.js' */

/** @type {Record<string, string>} */
const AWAITED = {
  'post-run-bias': 'its post-run bias check',
  converter: 'the converter test',
  bag: 'the analysis of its bag',
};
const VALIDITY = ['Valid', 'Invalid', 'Pending'];

/** @param {Results} results */
export const runs = (results) => [
  results.runs.length
    ? mean(results)
    : hasAnalytes(results) &&
      empty('No gas run yet', h('p.quiet', 'Each run is listed here from the moment it starts.')),
  results.runs.map((run) => runPanel(results, run)),
  stratification(results),
  trainRuns(results),
  results.warnings.length > 0 &&
    panel(
      'Warnings',
      h(
        'div.stack',
        results.warnings.map((text) => notice(text)),
      ),
    ),
];

/**
 * One column for each figure that any of the rows has.
 * @template {{figures: Record<string, Figure>}} Row
 * @param {[string, Row][]} rows
 * @returns {Column<[string, Row]>[]}
 */
function figureColumns(rows) {
  const keys = new Set(rows.flatMap(([, row]) => Object.keys(row.figures)).map((key) => (key === 'pct' ? 'ppm' : key)));
  return [...keys].map((key) => ({
    title: key === 'ppm' ? 'Dry basis' : figureName(key),
    number: true,
    cell: ([, { figures }]) => figure(key === 'ppm' ? (figures.ppm ?? figures.pct) : figures[key]),
  }));
}

/** @param {Figure | undefined} each */
function figure(each) {
  if (!each) return null;
  const { value, valid, limit, within_limit } = each;
  if (value === null) return [MISSING, limit !== null && h('small.line', `limit ${limit}`)];
  if (valid === false) return [h('s', significant(value)), h('small.line', 'invalid')];
  const against =
    within_limit === null ? `limit ${limit}` : verdict(within_limit, [`within ${limit}`, `over ${limit}`]);
  return [significant(value), limit !== null && h('small.line', against)];
}

/** @param {Results} results @param {string} name */
const analyteName = (results, name) => [h('strong', name), h('span.unit', ` ${results.analytes[name].unit}`)];

/** @param {Results} results */
function mean(results) {
  const rows = Object.entries(results.mean);
  /** @type {Column<typeof rows[number]>[]} */
  const columns = [
    { title: 'Analyte', cell: ([name]) => analyteName(results, name) },
    { title: 'Runs', cell: ([, each]) => each.runs.join(', ') || 'None yet' },
    { title: 'Corrected', number: true, cell: ([, each]) => significant(each.corrected) },
    ...figureColumns(rows),
  ];
  // A figure that also rests on O2 counts only the runs in which that is valid too.
  const narrower = rows.flatMap(([name, each]) =>
    Object.entries(each.figures)
      .filter(([, { value, runs }]) => value !== null && `${runs}` !== `${each.runs}`)
      .map(([key, { runs }]) => notice(`${name} in ${figureName(key)} is the mean of run ${runs.join(', ')} only.`)),
  );
  return panel('Mean of the valid runs', h('div.stack', table('Means', columns, rows), narrower));
}

/** What a mass rate or a dry basis rests on, and where it came from. @param {Run} run @returns {[string, View][]} */
const stackFacts = ({ stack }) =>
  Object.entries(stack)
    .filter(([, { value }]) => value !== null)
    .map(([key, { value, source }]) => [labelOf(key), [withUnit(key, value), h('small', ` ${source}`)]]);

/** @param {Results} results @param {Run} run */
function runPanel(results, run) {
  const rows = Object.entries(run.analytes);
  /** @type {Column<typeof rows[number]>[]} */
  const columns = [
    { title: 'Analyte', cell: ([name]) => analyteName(results, name) },
    { title: 'Verdict', cell: ([, { valid }]) => verdict(valid, VALIDITY) },
    { title: 'Average', number: true, cell: ([, { average }]) => significant(average) },
    { title: 'Corrected', number: true, cell: ([, { corrected }]) => significant(corrected) },
    ...figureColumns(rows),
  ];
  const distinct = (/** @type {string[]} */ texts) => [...new Set(texts)];
  const awaited = distinct(rows.flatMap(([, { awaiting }]) => awaiting.map((code) => AWAITED[code] ?? code)));
  const lacks = distinct(
    rows.flatMap(([, { valid, figures }]) => (valid ? Object.values(figures).flatMap((each) => each.lacks ?? []) : [])),
  );
  const conditions = [...stackFacts(run), ...Object.entries(run.production)];
  const period = `${timeOfDay(run.start)} to ${timeOfDay(run.end) || 'now'}`;
  const time = `${period} · ${fixed(run.sampled_minutes, 1)} min sampled`;
  return panel(
    `Run ${run.number}`,
    h(
      'div.stack',
      table(`Results of run ${run.number}`, columns, rows),
      distinct(rows.flatMap(([, { reasons }]) => reasons.map(({ detail }) => detail))).map((text) =>
        notice(text, 'fail'),
      ),
      conditions.length > 0 && facts(conditions),
      run.end && awaited.length > 0 && h('p.quiet', `It awaits ${awaited.join(' and ')}.`),
      lacks.length > 0 && notice(`A figure is missing for want of ${lacks.join(' and ')}.`),
      h(
        'div.row',
        h('span.quiet.grow', time),
        commandButton('Production', () => askForProduction(results, run)),
        commandButton('Flow, moisture', () => askForStackConditions(results.id, run.number)),
        !run.void_reason &&
          commandButton('Void', () => askToVoid(results.id, run.number), { label: `Void run ${run.number}` }),
      ),
    ),
    verdict(runValid(run), VALIDITY),
  );
}

/** @param {Results} results */
function stratification({
  stratification: { waived, analyte, mean, points_required, traverses, south_coast },
  analytes,
}) {
  if (!analytes[analyte]) return null;
  if (south_coast)
    return panel(
      'Stratification',
      facts([
        ['Points required', points_required],
        ['Procedure', 'South Coast: see Alternatives'],
      ]),
    );
  const places = placesFor('', analytes[analyte].span);
  const rows = traverses.flatMap(({ in_force, points }) => points.map((point) => ({ ...point, in_force })));
  /** @type {Column<typeof rows[number]>[]} */
  const columns = [
    { title: 'Point', cell: ({ point, in_force }) => [point, !in_force && h('small', ' not in force')] },
    { title: 'Time', cell: ({ start }) => timeOfDay(start) },
    { title: `${analyte} (${analytes[analyte].unit})`, number: true, cell: ({ value }) => fixed(value, places) },
  ];
  const summary = facts([
    ['Points required', points_required],
    waived ? ['Waived', waived] : ['Mean', fixed(mean, places)],
  ]);
  return panel(
    'Stratification',
    h('div.stack', summary, !waived && table('Traverse points', columns, rows, { none: 'No traverse yet.' })),
  );
}
