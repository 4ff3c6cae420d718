// Tables 7E-1 and 7E-2, with every attempt and the margin left to each limit. The verdicts are the daemon's.

import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { facts, panel, table } from '../../parts/layout.js';
import { bar, notice, verdict } from '../../parts/marks.js';
import { MISSING, fixed, placesFor, signed, significant } from '../../parts/numbers.js';
import { timeOfDay } from '../../parts/times.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Column } from '../../parts/layout.js' */
/** @import { AnalyteResults, Check, Response, Results } from '../../link/shapes.js' */
/** @typedef {Partial<Response> & {attempt?: number, level: string, first?: boolean, flowing?: boolean}} Row */

/** @type {Record<string, string>} */
const LEVELS = { low: 'Low', mid: 'Mid', high: 'High', upscale: 'Upscale' };

/** @param {Results} results */
export const calibrationTables = (results) =>
  eachAnalyte(results, (name, analyte) => {
    const rows = attempts(
      analyte.calibration_tests,
      ['low', 'mid', 'high'],
      flowing(results, name, 'calibration-error'),
    );
    const columns = checkColumns(analyte, 'Error');
    const places = placesFor('', analyte.span);
    columns.splice(5, 0, {
      title: 'Difference',
      number: true,
      cell: ({ response, certified = 0 }) => signed(response == null ? null : response - certified, places),
    });
    const converter = analyte.converter_tests.map(({ start, cylinder, certified, response, efficiency_pct, passed }) =>
      notice(
        `Converter test at ${timeOfDay(start)}: ${fixed(response, places)} of ${certified} ppm from ${cylinder} ` +
          `is ${fixed(efficiency_pct, 1)} %, against at least 90 %. ${passed ? 'Pass' : 'Fail'}.`,
        passed ? 'pass' : 'fail',
      ),
    );
    const body = [
      table(`Calibration error of ${name}`, columns, rows, { rowClass }),
      converter,
      unsettled(analyte, 'direct'),
    ];
    return panel(`${name} · Table 7E-1`, h('div.stack', body), facts([['Span', `${analyte.span} ${analyte.unit}`]]));
  });

/** @param {Results} results */
export const biasTables = (results) =>
  eachAnalyte(results, (name, analyte) => {
    const rows = attempts(analyte.bias_checks, ['upscale', 'low'], flowing(results, name, 'bias'));
    const columns = checkColumns(analyte, errorName(analyte));
    // No gas goes direct in a dilution system: its checks are held against the certified value.
    if (!analyte.dilution_factor)
      columns.splice(4, 0, {
        title: 'Direct',
        number: true,
        cell: ({ reference }) => fixed(reference, placesFor('', analyte.span)),
      });
    const body = [
      byRun(results, name, analyte),
      h('h3', 'Every bias check'),
      table(`Bias checks of ${name}`, columns, rows, { rowClass }),
      unsettled(analyte, 'system'),
    ];
    const timed = analyte.response_time_s === null ? MISSING : `${fixed(analyte.response_time_s, 0)} s`;
    return panel(
      `${name} · Table 7E-2`,
      h('div.stack', body),
      facts([
        ['Span', `${analyte.span} ${analyte.unit}`],
        ['Response time', timed],
      ]),
    );
  });

/** @param {Results} results @param {(name: string, analyte: AnalyteResults) => View} view */
function eachAnalyte(results, view) {
  const analytes = Object.entries(results.analytes);
  return [
    analytes.map(([name, analyte]) => view(name, analyte)),
    h('p.quiet', 'Error, bias, drift and margin are in percent of span.'),
  ];
}

const errorName = (/** @type {AnalyteResults} */ analyte) => (analyte.dilution_factor ? 'Error' : 'Bias');

const rowClass = (/** @type {Row} */ row) => [
  row.first && 'first',
  row.passed === false && 'failed',
  row.flowing && 'flowing',
];

/**
 * The gas that is flowing now, as a row.
 * @param {Results} results
 * @param {string} name
 * @param {string} check
 * @returns {Row[]}
 */
function flowing(results, name, check) {
  const test = present()?.test;
  const now = test?.id === results.id ? test.injection?.analytes[name] : undefined;
  if (now?.check !== check) return [];
  const { level, certified, reference, reading, error_pct } = now;
  return [
    {
      level,
      certified,
      reference,
      response: reading ?? undefined,
      error_pct: error_pct ?? undefined,
      cylinder: test?.injection?.cylinder,
      flowing: true,
    },
  ];
}

/**
 * A row for each response, then the one under way, then those that the attempt still lacks.
 * @param {Check[]} checks
 * @param {string[]} levels
 * @param {Row[]} underWay
 * @returns {Row[]}
 */
function attempts(checks, levels, underWay) {
  const unfinished = checks.at(-1)?.passed === null;
  const all = unfinished || (checks.length && !underWay.length) ? checks : [...checks, { passed: null, responses: {} }];
  return all.flatMap(({ passed, responses }, index) => {
    /** @type {Row[]} */
    const rows = Object.entries(responses).map(([level, response]) => ({ ...response, level }));
    if (passed === null && index === all.length - 1) {
      rows.push(...underWay);
      rows.push(...levels.filter((level) => !rows.some((row) => row.level === level)).map((level) => ({ level })));
    }
    return rows.map((row, place) => ({ ...row, attempt: index + 1, first: place === 0 }));
  });
}

/** @param {AnalyteResults} analyte @param {string} error @returns {Column<Row>[]} */
const checkColumns = ({ span }, error) => [
  { title: 'No.', cell: ({ first, attempt }) => first && attempt },
  { title: 'Time', cell: ({ start }) => timeOfDay(start ?? null) },
  { title: 'Gas', cell: ({ level, cylinder }) => [LEVELS[level], cylinder && h('small', ` ${cylinder}`)] },
  { title: 'Certified', number: true, cell: ({ certified }) => certified ?? MISSING },
  { title: 'Response', number: true, cell: ({ response }) => fixed(response, placesFor('', span)) },
  { title: `${error} %`, number: true, cell: ({ error_pct }) => signed(error_pct, 2) },
  { title: 'Margin', number: true, cell: ({ error_pct, limit_pct }) => margin(error_pct, limit_pct) },
  {
    title: 'Result',
    cell: (row) => (row.flowing ? verdict(null, ['', '', 'Flowing']) : row.passed !== undefined && verdict(row.passed)),
  },
];

/** @param {number | null | undefined} pct @param {number | undefined} limit */
function margin(pct, limit) {
  if (pct == null || limit === undefined) return null;
  const left = limit - Math.abs(pct);
  const over = left < -1e-9;
  // A near miss must not read as 0.00.
  const size = over && left > -0.005 ? significant(-left, 1) : fixed(Math.abs(left), 2);
  return h(
    'span.margin',
    size,
    h('small', ` ${over ? 'over' : 'left of'} ${fixed(limit, 2)}`),
    bar(Math.abs(pct) / limit, over ? 'thin over' : 'thin'),
  );
}

/**
 * Table 7E-2 proper: the checks on either side of each run, and the drift between them.
 * @param {Results} results
 * @param {string} name
 * @param {AnalyteResults} analyte
 */
function byRun(results, name, analyte) {
  const responses = analyte.bias_checks.flatMap((check) => Object.entries(check.responses));
  const rows = results.runs.flatMap(({ number, analytes }) => {
    // An analyzer with two ranges has checks for each.
    const run = Object.values(analytes).find(({ ranges }) => ranges?.[name])?.ranges?.[name] ?? analytes[name];
    if (!run || ('ranges' in run && !run.ranges?.[name])) return [];
    return ['low', 'upscale'].map((level) => {
      const [pre, post] = [run.response_pre, run.response_post].map(
        (values) => responses.find(([its, { response }]) => its === level && response === values[level])?.[1],
      );
      return { number, run, level, pre, post, first: level === 'low' };
    });
  });
  const places = placesFor('', analyte.span);
  /** @param {number | null} pct @param {Response | undefined} response */
  const bias = (pct, response) => [signed(pct, 2), response?.passed === false && h('small.line', verdict(false))];
  /** @type {Column<typeof rows[number]>[]} */
  const columns = [
    { title: 'Run', cell: ({ first, number }) => first && number },
    { title: 'Gas', cell: ({ level }) => LEVELS[level] },
    { title: 'Certified', number: true, cell: ({ pre, post }) => (pre ?? post)?.certified ?? MISSING },
    { title: 'Initial', number: true, cell: ({ run, level }) => fixed(run.response_pre[level], places) },
    {
      title: `${errorName(analyte)} %`,
      number: true,
      cell: ({ run, level, pre }) => bias(run.bias_pre_pct[level], pre),
    },
    { title: 'Final', number: true, cell: ({ run, level }) => fixed(run.response_post[level], places) },
    {
      title: `${errorName(analyte)} %`,
      number: true,
      cell: ({ run, level, post }) => bias(run.bias_post_pct[level], post),
    },
    { title: 'Drift %', number: true, cell: ({ run, level }) => fixed(run.drift_pct[level], 2) },
    {
      title: 'Drift margin',
      number: true,
      cell: ({ run, level }) => margin(run.drift_pct[level], run.drift_limit_pct),
    },
    { title: 'Drift', cell: ({ first, run }) => first && verdict(run.drift_passed) },
  ];
  return table(`Bias and drift of ${name} by run`, columns, rows, {
    rowClass: ({ first }) => first && 'first',
    none: results.runs.some(({ analytes }) => analytes[analyte.range_of ?? name]?.ranges)
      ? 'No run has a reading on this range.'
      : 'No run yet.',
  });
}

/** @param {AnalyteResults} analyte @param {string} path */
const unsettled = (analyte, path) =>
  analyte.unsettled
    .filter((gas) => gas.path === path)
    .map(({ cylinder, start }) => notice(`${cylinder} at ${timeOfDay(start)} never settled, so it gave no response.`));
