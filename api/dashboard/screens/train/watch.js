// A train as it shows, and sounds, away from its own screen. No acknowledgement takes a running train out of sight.

import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { ICONS, icon } from '../../parts/marks.js';
import { fixed } from '../../parts/numbers.js';
import { play } from '../../shell/sound.js';
import { linkTo } from './desk.js';
import { shown } from './quantities.js';
import { isOffCourse, toHold } from './run/instruments.js';
import { timeLeft } from './run/now.js';

/** @import { RunUnderWay, Train } from './shapes.js' */

const CUE_EVERY_MS = 4000;
const CUES = { move: 'Move the probe', 'port-change': 'Change ports', end: 'End the run' };

const trainsNow = () => Object.entries(present()?.trains ?? {});

/** A strip for each run in progress, above every screen and dialog. */
export function trainStrips() {
  const strips = trainsNow().flatMap(([name, train]) => (train.run ? [strip(name, train, train.run)] : []));
  return strips.length > 0 && h('div.train-strips', strips);
}

/** @param {string} name @param {Train} train @param {RunUnderWay} run */
function strip(name, train, run) {
  const { cue, next } = train;
  const off = isOffCourse(train) && run.so_far;
  const { dh_inh2o } = toHold(train);
  const pct = (/** @type {number} */ value) => `${fixed(value, 0)}\u00a0%`;
  const pace = off
    ? `Heading for ${pct(off.final_pct)}`
    : run.so_far
      ? pct(run.so_far.isokinetic_pct)
      : `Run ${run.number}`;
  const rest = [
    name,
    off && `now ${pct(off.isokinetic_pct)}`,
    dh_inh2o !== undefined && `hold ΔH\u00a0${shown('dh_inh2o', dh_inh2o)}`,
  ];
  const task = cue ? CUES[cue.kind] : run.paused ? 'Paused' : next.command?.type === 'readings' && 'Readings due';
  return h(
    'a.train-strip',
    { key: name, ...linkTo(name), class: off && 'off-course' },
    off && icon(ICONS.warning),
    h(
      'span.pace',
      h('strong', pace, run.so_far && h('span.of-what', ' isokinetic')),
      ' ',
      h('span', rest.filter(Boolean).join(' · ')),
    ),
    h(
      'span.place',
      { class: cue && (cue.due ? 'due' : 'soon') },
      h('strong', `${run.point.name} ${timeLeft(run)}`),
      task && h('span', task),
    ),
  );
}

/** One chime to get a hand on the probe, and then a call that repeats until it has been moved. */
export function watchForCues() {
  let [warned, calledAt] = [new Set(), 0];
  setInterval(() => {
    const cued = trainsNow().filter(([, { cue }]) => cue);
    if (cued.some(([, { cue }]) => cue?.due)) {
      if (Date.now() - calledAt >= CUE_EVERY_MS) {
        calledAt = Date.now();
        play('move');
      }
    } else if (cued.some(([name]) => !warned.has(name))) {
      play('prompt');
    }
    warned = new Set(cued.map(([name]) => name));
  }, 250);
}
