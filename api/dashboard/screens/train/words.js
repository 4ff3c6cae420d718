// A train's events, as the timeline says them.

import { PAUSES, isQuantity, labelOf, unitOf } from './quantities.js';

/** @typedef {Record<string, any>} Body */

/** The numbers as they were typed. @param {Body} body */
const numbers = (body) =>
  Object.entries(body)
    .filter(([key]) => isQuantity(key))
    .map(([key, value]) => `${labelOf(key)} ${Number(value.toPrecision(9))} ${unitOf(key)}`.trim())
    .join(', ');

const runOf = (/** @type {Body} */ { run }) => (run ? `run ${run}` : 'the run');

/** Each is followed by the event's numbers and its reason. @type {Record<string, (body: Body) => string>} */
const WORDS = {
  wired: ({ wiring }) => (Object.keys(wiring?.taps ?? {}).length ? 'meter box connected' : 'readings are to be typed'),
  setup: () => 'set up',
  preliminary: ({ point }) => `preliminary traverse at ${point}`,
  plant_reading: () => 'the plant’s reading',
  leak_check: () => 'leak check',
  pitot_check: ({ steady }) => `pitot lines ${steady ? 'held' : 'leaked'}`,
  start_run: ({ point }) => `run started${point ? ` at ${point}` : ''}`,
  readings: ({ additional }) => (additional ? 'further readings' : 'readings'),
  next_point: ({ point }) => `probe moved to ${point ?? 'the next point'}`,
  pause: ({ why }) => `run paused${why === 'other' ? '' : ` for a ${PAUSES[why].toLowerCase()}`}`,
  resume: ({ point }) => `run resumed${point ? ` at ${point}` : ''}`,
  end_run: () => 'run ended',
  dial: (body) => `dial typed for ${runOf(body)}`,
  void_run: (body) => `${runOf(body)} voided`,
  correct_for_leak: (body) => `${runOf(body)} kept, with its volume corrected for the leak`,
  impingers: (body) =>
    (body.final_g ?? body.water_g ?? body.water_ml) === undefined
      ? 'initial impinger weights'
      : `water of ${runOf(body)} weighed`,
  composition: (body) => `gases of ${runOf(body)}`,
  lab(body) {
    const entered = (body.catch ?? []).map((/** @type {Body} */ { name }) => name);
    const removed = (body.remove ?? []).map((/** @type {string} */ name) => `${name} removed`);
    return `laboratory weights of ${runOf(body)}: ${[...entered, ...removed, ...(body.complete ? ['all are in'] : [])].join(', ')}`;
  },
  post_test_y: () => 'meter calibrated after the test',
  correct_run: (body) => `set-up of ${runOf(body)} corrected`,
  correct_point: (body) => `${body.point} of ${runOf(body)} corrected`,
  correct_check: (body) => `check ${body.check} of ${runOf(body)} corrected`,
};

/** By the journal's type. @type {Record<string, (body: Body) => string>} */
export const TRAIN_WORDS = Object.fromEntries(
  Object.entries(WORDS).map(([type, words]) => [
    `train.${type}`,
    (body) => [`${body.train}: ${words(body)}`, numbers(body), body.reason].filter(Boolean).join(' · '),
  ]),
);
