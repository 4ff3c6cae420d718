// What is asked before a run: pressures, the preliminary traverse, the nozzle, and the leak checks.

import { mistake } from '../../../link/http.js';
import { h } from '../../../parts/dom.js';
import { facts } from '../../../parts/layout.js';
import { fixed, significant } from '../../../parts/numbers.js';
import { addTo, askAbout, isWired, step, trainNow } from '../desk.js';
import { EQUIPMENT, ESTIMATES, fact, shown } from '../quantities.js';
import { askForNumbers, changes, picked } from './numbers.js';

/** @import { Form } from '../../../parts/form.js' */
/** @import { Design, Desk } from '../shapes.js' */

const NOZZLES_OFFERED = 3;
const HINTS = {
  barometric_inhg: { hint: 'At the ports, not corrected to sea level.' },
  static_inh2o: { hint: 'Negative for a draft.' },
};

/** @param {Desk} desk @param {string[]} keys */
export const askForPressures = (desk, keys) =>
  askForNumbers(desk, {
    title: 'Pressures',
    keys,
    extras: HINTS,
    submit: (values) => addTo(desk, { type: 'setup', ...values }),
  });

/** @param {Desk} desk */
export function askForSetup(desk) {
  const keys = [...EQUIPMENT, 'minutes_per_point'];
  const before = picked(desk.train.settings, keys);
  askForNumbers(desk, {
    title: 'Set-up for the runs to come',
    keys,
    needed: Object.keys(before),
    values: { ...before },
    submit: (values) => addTo(desk, { type: 'setup', ...changes(values, before) }),
  });
}

/** @param {Desk} desk */
export function askForEstimates(desk) {
  const before = Object.fromEntries(ESTIMATES.map((key) => [key, Number(shown(key, desk.train.estimates[key].value))]));
  askForNumbers(desk, {
    title: 'Estimates',
    above: () => h('p', 'The target ΔH rests on these until they are measured.'),
    keys: ESTIMATES,
    values: { ...before },
    submit: (values) => addTo(desk, { type: 'setup', ...changes(values, before) }),
  });
}

/** @param {Desk} desk @param {string} point */
export function askForPreliminary(desk, point) {
  const { cross_section, preliminary } = desk.train;
  const mark = cross_section.points.find((each) => each.point === point)?.from_port_in;
  const wired = ['dp_inh2o', 'stack_f'].filter((key) => isWired(desk, key));
  const typed = ['dp_inh2o', 'stack_f'].filter((key) => !wired.includes(key));
  const earlier = preliminary.points.find((each) => each.point === point);
  const gauges = () => facts(wired.map((key) => fact(key, trainNow(desk)?.gauges[key].value)));
  const advice = earlier
    ? 'Record with the yaw as it is to read these again. A new yaw leaves them as they were.'
    : 'These are taken as you record, so turn the pitot back into the flow first.';
  askForNumbers(desk, {
    title: `Point ${point}, ${fixed(mark, 1)} in. from the flange`,
    keys: [...typed, 'yaw_deg'],
    needed: typed,
    values: picked(earlier ?? {}, [...typed, 'yaw_deg']),
    extras: { yaw_deg: { hint: 'The angle that nulls the pitot, for the cyclonic check.' } },
    below: () => wired.length > 0 && [gauges(), h('small', advice)],
    submit: ({ yaw_deg, ...values }) =>
      addTo(desk, { type: 'preliminary', point, ...values, ...(yaw_deg !== earlier?.yaw_deg && { yaw_deg }) }),
  });
}

/** @param {Desk} desk @param {Record<string, any>} suggested */
export function askForNozzle(desk, suggested) {
  const { design, settings } = desk.train;
  const keys = ['nozzle_in', 'minutes_per_point'];
  askForNumbers(desk, {
    title: 'Nozzle and time at each point',
    above: (form) => design && nearestNozzles(form, design),
    keys,
    values: picked({ ...settings, ...suggested }, keys),
    extras: { nozzle_in: { hint: 'Its diameter as measured.' } },
    confirm: 'Use this nozzle',
    submit: (values) => addTo(desk, { type: 'setup', ...values }),
  });
}

/** @param {Form} form @param {Design} design */
function nearestNozzles(form, { nozzles, ideal_nozzle_in: ideal }) {
  const offered = nozzles
    .toSorted((a, b) => Math.abs(a.nozzle_in - ideal) - Math.abs(b.nozzle_in - ideal))
    .slice(0, NOZZLES_OFFERED)
    .sort((a, b) => a.nozzle_in - b.nozzle_in);
  const buttons = offered.map(({ nozzle_in, k_factor, dh_inh2o, least_minutes_per_point: minutes }) => {
    const onclick = () => {
      // A field that has the focus is not redrawn, and Safari does not move the focus to a button.
      if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
      form.set('nozzle_in', nozzle_in);
      form.set('minutes_per_point', minutes);
    };
    return h(
      'button',
      { type: 'button', 'aria-pressed': form.get('nozzle_in') === nozzle_in, onclick },
      `${nozzle_in} in.`,
      h('small', `K ${significant(k_factor, 3)}`),
      h('small', `ΔH ${fixed(dh_inh2o, 2)}`),
      h('small', `≥ ${minutes} min`),
    );
  });
  return [h('p', `The ideal nozzle is ${fixed(ideal, 3)} in.`), h('div.row.even.nozzles', buttons)];
}

/** The vacuum is never filled in: it has to be read off the gauge. @param {Desk} desk */
export function askForLeakCheck(desk) {
  const { command, text } = desk.train.next;
  const offered = command?.type === 'leak_check';
  askForNumbers(desk, {
    title: offered ? text : 'Leak-check the train',
    keys: ['rate_cfm', 'vacuum_inhg'],
    extras: { rate_cfm: { hint: 'At most 0.020, or 4 % of the sampling rate if that is less.' } },
    submit: (values) => step(desk, { type: 'leak_check', ...values }),
  });
}

/** @param {Form} form */
export const steadyField = (form) =>
  form.choice(
    'steady',
    'Did both sides hold 3 in. H₂O for 15 s?',
    [
      [true, 'Both held'],
      [false, 'One leaked'],
    ],
    { wide: true },
  );

/** @param {Desk} desk */
export const askForPitotCheck = (desk) =>
  askAbout(desk, {
    title: 'Leak-check the pitot lines',
    body: steadyField,
    confirm: 'Record',
    submit({ steady }) {
      if (steady === undefined) throw mistake('steady', 'Choose one.');
      return step(desk, { type: 'pitot_check', steady });
    },
  });

/** @param {Desk} desk */
export const askForPlantReading = (desk) =>
  askForNumbers(desk, {
    title: 'The plant’s stack temperature',
    above: () => h('p', 'An alarm sounds if the train’s own sensor disagrees with it.'),
    keys: ['stack_f'],
    submit: (values) => addTo(desk, { type: 'plant_reading', ...values }),
  });
