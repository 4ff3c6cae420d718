// The way from the gas test's screens to its trains.

import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { duration } from '../../parts/times.js';
import { linkTo } from './desk.js';
import { PAUSES } from './quantities.js';

/** @import { Train } from './shapes.js' */

/** @type {Record<Train['phase'], string>} */
const PHASES = {
  setup: 'Setting up',
  preliminary: 'Preliminary traverse',
  'pre-test': 'Before the run',
  sampling: 'Sampling',
  paused: 'Paused',
  'post-test': 'After the run',
  finished: 'Sampling is done',
};

/** @param {Train} train */
export const phaseOf = ({ phase, run }) =>
  run
    ? `Run ${run.number}: ${run.paused && run.paused !== 'other' ? PAUSES[run.paused] : PHASES[phase]}`
    : PHASES[phase];

/** Each train of the open test, with its next step. */
export const trainLinks = () =>
  Object.entries(present()?.trains ?? {}).map(([name, train]) =>
    h(
      'a.button.train-link',
      { key: name, ...linkTo(name) },
      h('small', `Train ${name} · ${phaseOf(train)}`),
      train.next.wait_s > 0 && `In ${duration(train.next.wait_s)}: `,
      train.next.text,
    ),
  );
