// What is asked of a run that has been sampled: its water and gases, the decision on a leak, voids and corrections.

import { mistake } from '../../../link/http.js';
import { h } from '../../../parts/dom.js';
import { fields } from '../../../parts/form.js';
import { withKeypad } from '../../../parts/keypad.js';
import { fixed } from '../../../parts/numbers.js';
import { voiding } from '../../steps/questions.js';
import { addTo, askAbout } from '../desk.js';
import { EQUIPMENT, READINGS, shown } from '../quantities.js';
import { askForNumbers, changes, picked, reasonField, requireReason } from './numbers.js';
import { steadyField } from './preparing.js';

/** @import { Form } from '../../../parts/form.js' */
/** @import { Check, Desk, Run } from '../shapes.js' */

const USUAL_IMPINGERS = 4;
const MOST_IMPINGERS = 20;

/** From 1, as the daemon's mistakes count them. @param {number[]} weights */
const numbered = (weights = []) => Object.fromEntries(weights.map((grams, index) => [index + 1, grams]));

/**
 * Before a run, and during it, only the initial weights.
 * @param {Desk} desk
 * @param {Run} [run]
 */
export function askForWater(desk, run) {
  const water = run?.log.water ?? {};
  const ended = Boolean(run?.end);
  const replaces = ended ? run?.sources.moisture_pct !== 'estimate' : 'initial_g' in water;
  const total = picked(water, ['water_g', 'water_ml']);
  const byImpinger = !ended || (water.initial_g && !Object.keys(total).length);
  const columns = ended ? ['initial_g', 'final_g'] : ['initial_g'];
  const way = /** @type {[boolean, string][]} */ ([
    [true, 'Each impinger'],
    [false, 'The total'],
  ]);
  askAbout(desk, {
    title: run ? `Impingers of run ${run.number}` : 'Impingers, before the run',
    values: {
      ...total,
      byImpinger: Boolean(byImpinger),
      count: water.initial_g?.length ?? USUAL_IMPINGERS,
      initial_g: numbered(water.initial_g),
      final_g: numbered(water.final_g),
    },
    body: (form) => [
      ended && form.choice('byImpinger', 'Water is given for', way),
      withKeypad(
        form.get('byImpinger')
          ? impingerFields(form, columns, ended && 'initial_g' in water)
          : fields(
              form.number('water_g', 'Weighed', { unit: 'g', keypad: true }),
              form.number('water_ml', 'Measured', { unit: 'ml', keypad: true, hint: 'The two are added.' }),
            ),
        replaces && reasonField(form),
      ),
    ],
    confirm: 'Record',
    submit(values) {
      if (replaces) requireReason(values);
      const given = values.byImpinger ? weightsIn(values, columns) : picked(values, ['water_g', 'water_ml']);
      return addTo(desk, { type: 'impingers', run: run?.number, ...given, ...picked(values, ['reason']) });
    },
  });
}

/** @param {Form} form @param {string[]} columns @param {boolean} weighedBefore */
function impingerFields(form, columns, weighedBefore) {
  const count = form.get('count');
  /** @param {string} column @param {number} index */
  const field = (column, index) => {
    const [before, after] = ['initial_g', 'final_g'].map((each) => form.at(each).get(`${index + 1}`));
    const gained =
      column === 'final_g' && [before, after].every(Number.isFinite) && `Gain ${fixed(after - before, 1)} g`;
    const label = `${index + 1} ${column === 'final_g' ? 'after' : 'before'}`;
    return form.at(column).number(`${index + 1}`, label, { unit: 'g', keypad: true, hint: gained || '' });
  };
  const column = (/** @type {string} */ key) =>
    h(
      'div.stack',
      Array.from({ length: count }, (_, index) => field(key, index)),
    );
  // The keypad starts on, and runs down, the weights that are still to be typed.
  const order = weighedBefore ? columns.toReversed() : columns;
  const add = () => form.set('count', count + 1);
  return [
    columns.length > 1
      ? h('div.impingers', { class: weighedBefore && 'reversed' }, order.map(column))
      : fields(Array.from({ length: count }, (_, index) => field(columns[0], index))),
    h(
      'div.between',
      h('small', 'In the order of the train, with the silica gel last.'),
      count < MOST_IMPINGERS && h('button', { type: 'button', 'aria-label': 'Add an impinger', onclick: add }, 'Add'),
    ),
  ];
}

/** Empty rows at the end are no impingers. A gap would pair the wrong weights. @param {Record<string, any>} values @param {string[]} columns */
function weightsIn(values, columns) {
  const count = Math.max(1, ...columns.flatMap((column) => Object.keys(values[column]).map(Number)));
  const weights = (/** @type {string} */ column) =>
    Array.from({ length: count }, (_, index) => {
      const grams = values[column][index + 1];
      if (typeof grams !== 'number')
        throw mistake(`${column}.${index + 1}`, grams ? 'Type a plain number.' : 'This is needed.');
      return grams;
    });
  return Object.fromEntries(columns.map((column) => [column, weights(column)]));
}

/** @param {Desk} desk @param {Run} run */
export function askForGases(desk, run) {
  const sources = ['o2_pct', 'co2_pct'].map((key) => [key, run.sources[key]]);
  const replaces = sources.every(([, source]) => source !== 'estimate');
  const analyzed = sources.filter(([, source]) => source === 'analyzers');
  askForNumbers(desk, {
    title: `Dry gas composition of run ${run.number}`,
    keys: ['o2_pct', 'co2_pct', 'co_ppm'],
    needed: sources.filter(([, source]) => source === 'estimate').map(([key]) => key),
    extras: Object.fromEntries(analyzed.map(([key]) => [key, { hint: 'Empty keeps the analyzer’s.' }])),
    below: (form) => replaces && reasonField(form),
    submit(values) {
      if (replaces) requireReason(values);
      return addTo(desk, { type: 'composition', run: run.number, ...changes(values, {}) });
    },
  });
}

/** @param {Desk} desk @param {Run} run */
export const askToCorrectForLeak = (desk, { number, results }) =>
  askAbout(desk, {
    title: `Keep run ${number}`,
    body: () => [
      h(
        'p',
        `The leak takes ${shown('volume_ft3', results?.leak_correction_ft3)} ft³ off its volume (Method 5, 12.3).`,
      ),
      h('p', 'The other way is to void the run. If the leak rate was mistyped, correct it on the sheet.'),
    ],
    confirm: 'Correct the volume',
    submit: () => addTo(desk, { type: 'correct_for_leak', run: number }),
  });

/** @param {Desk} desk @param {number} run */
export const askToVoid = (desk, run) =>
  askAbout(
    desk,
    voiding(run, (command) => addTo(desk, command)),
  );

/** @param {Desk} desk */
export const askForPostTestY = (desk) =>
  askForNumbers(desk, {
    title: 'Meter Y after the test',
    above: () => h('p', 'If it has moved by over 5 %, every run takes the lower of the two (Method 5, 10.3.3).'),
    keys: ['meter_y'],
    submit: (values) => addTo(desk, { type: 'post_test_y', ...values }),
  });

/**
 * @param {Desk} desk
 * @param {string} title
 * @param {import('../../../link/shapes.js').Command} command
 * @param {string[]} keys
 * @param {Record<string, any>} recorded
 */
function askToCorrect(desk, title, command, keys, recorded) {
  const entries = Object.entries(picked(recorded, keys));
  const before = Object.fromEntries(entries.map(([key, value]) => [key, Number(value.toPrecision(6))]));
  askForNumbers(desk, {
    title,
    keys,
    needed: Object.keys(before),
    values: { ...before },
    below: reasonField,
    confirm: 'Correct',
    submit: (values) => addTo(desk, { ...command, ...changes(values, before) }),
  });
}

/** @param {Desk} desk @param {Run} run @param {Record<string, any>} settings */
export const askToCorrectRun = (desk, { number: run }, settings) =>
  askToCorrect(desk, `Correct the set-up of run ${run}`, { type: 'correct_run', run }, EQUIPMENT, settings);

/** @param {Desk} desk @param {Run} run @param {Record<string, any>} row */
export function askToCorrectPoint(desk, { number: run }, row) {
  const command = { type: 'correct_point', run, point: row.point };
  askToCorrect(desk, `Correct ${row.point} of run ${run}`, command, [...READINGS, 'minutes'], {
    ...row,
    minutes: row.minutes || null,
  });
}

/** @param {Desk} desk @param {Run} run @param {Check} check */
export function askToCorrectCheck(desk, { number: run }, check) {
  const [title, command] = [
    `Correct check ${check.number} of run ${run}`,
    { type: 'correct_check', run, check: check.number },
  ];
  if (check.type === 'leak_check') return askToCorrect(desk, title, command, ['rate_cfm', 'vacuum_inhg'], check);
  askAbout(desk, {
    title,
    values: { steady: check.steady },
    body: (form) => [steadyField(form), reasonField(form)],
    confirm: 'Correct',
    submit: (values) => addTo(desk, { ...command, ...changes(values, check) }),
  });
}
