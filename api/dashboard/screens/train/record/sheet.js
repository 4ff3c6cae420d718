// Sheet: the field sheet of one run, with its verdict. Whatever was typed can be corrected where it stands.

import { attempt, commandButton } from '../../../link/commands.js';
import { download } from '../../../link/http.js';
import { h } from '../../../parts/dom.js';
import { empty, facts, panel, table } from '../../../parts/layout.js';
import { notice, verdict } from '../../../parts/marks.js';
import { MISSING, fixed, significant } from '../../../parts/numbers.js';
import { timeOfDay } from '../../../parts/times.js';
import {
  EQUIPMENT,
  PAUSES,
  READINGS,
  fact,
  isIsokinetic,
  labelOf,
  shortLabelOf,
  shown,
  withUnit,
} from '../quantities.js';
import {
  askForGases,
  askForWater,
  askToCorrectCheck,
  askToCorrectForLeak,
  askToCorrectPoint,
  askToCorrectRun,
  askToVoid,
} from '../questions/recovering.js';
import { askForDial } from '../questions/sampling.js';
import { estimatedIn, standing, validity } from './verdict.js';

/** @import { Column } from '../../../parts/layout.js' */
/** @import { Check, Desk, Mark, Run, TrainResults } from '../shapes.js' */

/** @type {Record<string, string>} */
const WHEN = {
  before: 'before the run',
  pause: 'in a pause',
  'after-change': 'after the change',
  after: 'after the run',
};

/** Until another is chosen, the latest run is shown. */
let chosen = { of: '', number: 0 };

/** @param {Desk} desk @param {TrainResults} results */
export function sheetTab(desk, { runs }) {
  if (!runs.length) return empty('No run yet', h('p.quiet', 'A run has its sheet from the moment it starts.'));
  const of = `${desk.test} ${desk.name} ${runs.length}`;
  const run = (chosen.of === of && runs[chosen.number - 1]) || runs[runs.length - 1];
  const button = (/** @type {Run} */ { number }) =>
    h('button', { 'aria-pressed': number === run.number, onclick: () => (chosen = { of, number }) }, `Run ${number}`);
  const settings = run.sheet ?? (run.end ? {} : desk.train.settings);
  return [
    runs.length > 1 && h('div.row', { role: 'group', 'aria-label': 'Runs' }, runs.map(button)),
    heading(desk, run),
    // A new run takes the place of the last, and has the same buttons.
    h('div', { key: run.number }, points(desk, run)),
    h(
      'div.side-by-side',
      { key: run.number },
      h(
        'div.stack',
        panel(
          'Set-up',
          facts(EQUIPMENT.map((key) => fact(key, settings[key]))),
          commandButton('Correct', () => askToCorrectRun(desk, run, settings), { label: 'Correct the set-up' }),
        ),
        checks(desk, run),
        water(desk, run),
        gases(desk, run),
      ),
      dials(desk, run),
    ),
    run.results && working(run),
  ];
}

/** @param {Desk} desk @param {Run} run */
function heading(desk, run) {
  const { number, start, end, void_reason, warnings, sheet } = run;
  const path = `/api/tests/${desk.test}/trains/runs/${number}/sheet?train=${encodeURIComponent(desk.name)}`;
  const save = () => attempt(() => download(`${desk.name}-run-${number}.toml`, 'GET', path));
  return panel(
    `Run ${number}`,
    h(
      'div.stack',
      standing(run, estimatedIn(run)),
      warnings.map((text) => notice(text)),
      h(
        'div.row',
        h('span.quiet.grow', `${start.slice(0, 10)}, ${timeOfDay(start)} to ${timeOfDay(end) || 'now'}`),
        run.awaiting.includes('leak-decision') &&
          commandButton('Correct for the leak', () => askToCorrectForLeak(desk, run)),
        sheet && h('button', { onclick: save }, 'Save worksheet'),
        !void_reason && commandButton('Void', () => askToVoid(desk, number), { label: `Void run ${number}` }),
      ),
    ),
    validity(run.valid),
  );
}

/** @param {Desk} desk @param {Run} run */
function points(desk, run) {
  /** @type {{point: string, isokinetic_pct: number | null}[]} */
  const judged = run.results?.points ?? (run.end ? [] : desk.train.cross_section.points);
  const pct = (/** @type {string} */ name) => judged.find(({ point }) => point === name)?.isokinetic_pct ?? null;
  /** @type {Column<Record<string, any>>[]} */
  const columns = [
    {
      title: 'Point',
      cell: (row) =>
        commandButton(row.point, () => askToCorrectPoint(desk, run, row), { label: `Correct ${row.point}` }),
    },
    { title: 'Start', cell: ({ start }) => timeOfDay(start).slice(0, 5) },
    ...['minutes', 'volume_ft3', ...READINGS].map((key) => ({
      title: shortLabelOf(key),
      number: true,
      cell: (/** @type {Record<string, any>} */ row) => shown(key, row[key]),
    })),
    {
      title: '% iso',
      number: true,
      cell: ({ point }) =>
        isIsokinetic(pct(point) ?? 100) ? fixed(pct(point), 1) : verdict(false, ['', fixed(pct(point), 1)]),
    },
  ];
  const units = h('small', 'In ft³, in. H₂O, °F and in. Hg. Tap a point to correct it.');
  return panel('Points', h('div.compact.field-sheet', table('Points', columns, run.log.points)), units);
}

/** @param {Desk} desk @param {Run} run */
function dials(desk, run) {
  const item = (/** @type {Mark} */ mark) => {
    const { label, time, dial_ft3, counter_ft3 } = mark;
    const counted = counter_ft3 !== null && ` · counter ${shown('meter_ft3', counter_ft3)}`;
    return h(
      'li.between',
      h('div', label[0].toUpperCase() + label.slice(1), h('small.line', timeOfDay(time), counted)),
      commandButton(
        dial_ft3 === null ? 'Type' : shown('meter_ft3', dial_ft3),
        () => askForDial(desk, run.number, mark),
        {
          label: `Dial for ${label}${dial_ft3 === null ? '' : `: ${dial_ft3}`}`,
        },
      ),
    );
  };
  const pauses = run.log.pauses.map(({ why, start, left_out_ft3 }) =>
    h(
      'small',
      `Pause at ${timeOfDay(start)} (${PAUSES[why].toLowerCase()}): ${withUnit('volume_ft3', left_out_ft3)} left out.`,
    ),
  );
  return panel('Meter dial', h('div.stack', h('ul.rows.tight', run.log.marks.map(item)), pauses));
}

/** @param {Desk} desk @param {Run} run */
function checks(desk, run) {
  const item = (/** @type {Check} */ check) => {
    const { number, time, when, type, rate_cfm, vacuum_inhg, steady } = check;
    const found =
      type === 'leak_check'
        ? `Train: ${rate_cfm} cfm at ${vacuum_inhg} in. Hg`
        : ['Pitot: ', verdict(steady, ['Held', 'Leaked'])];
    return h(
      'li.between',
      h('div', found, h('small.line', `${timeOfDay(time)}, ${WHEN[when]}`)),
      commandButton('Correct', () => askToCorrectCheck(desk, run, check), { label: `Correct check ${number}` }),
    );
  };
  return panel(
    'Leak checks',
    run.log.checks.length ? h('ul.rows.tight', run.log.checks.map(item)) : h('p.quiet', 'None yet.'),
  );
}

/** @param {Desk} desk @param {Run} run */
function water(desk, run) {
  const { initial_g = [], final_g = [] } = run.log.water;
  /** @type {Column<number>[]} */
  const columns = [
    { title: 'Impinger', cell: (index) => index + 1 },
    { title: 'Before, g', number: true, cell: (index) => fixed(initial_g[index], 1) },
    { title: 'After, g', number: true, cell: (index) => fixed(final_g[index], 1) },
    { title: 'Gain, g', number: true, cell: (index) => fixed(final_g[index] - initial_g[index], 1) },
  ];
  const weighed = run.sources.moisture_pct !== 'estimate';
  return panel(
    'Water',
    h(
      'div.stack',
      initial_g.length > 0 && table('Impingers', columns, [...initial_g.keys()]),
      facts([fact('water_g', run.results?.water_g), fact('moisture_pct', weighed ? run.results?.moisture_pct : null)]),
      run.results?.saturated && h('small', 'The moisture is that of saturation, which is lower than was measured.'),
    ),
    commandButton(weighed ? 'Correct' : 'Enter', () => askForWater(desk, run), {
      label: `${weighed ? 'Correct' : 'Enter'} the water`,
    }),
  );
}

/** @param {Desk} desk @param {Run} run */
const gases = (desk, run) =>
  panel(
    'Gases',
    facts(
      ['o2_pct', 'co2_pct'].map((key) => [
        labelOf(key),
        run.results ? [withUnit(key, run.results[key]), h('small', ` ${run.sources[key]}`)] : MISSING,
      ]),
    ),
    commandButton('Type', () => askForGases(desk, run), { label: 'Type the gases' }),
  );

/** @param {Run} run */
function working({ criteria, working }) {
  const criterion = (/** @type {Run['criteria'][number]} */ { name, source, passed, detail }) =>
    h('li.between', h('div', name, h('small.line', `${detail} (${source})`)), h('span.stays', verdict(passed)));
  const line = (/** @type {Run['working'][number]} */ { name, source, symbols, numbers, value, unit }) =>
    h(
      'li',
      h('strong', name),
      h('small', ` ${source}`),
      h('small.line', symbols),
      `${numbers} = `,
      h('strong.figure', `${significant(value, 5)} ${unit}`),
    );
  return panel('Criteria', [
    h('ul.rows', criteria.map(criterion)),
    h('details', h('summary', 'Each equation, with its numbers'), h('ul.rows', working.map(line))),
  ]);
}
