// Every step, for a tester who goes another way than the one that is offered. Each says what holds it.

import { commandButton } from '../../../link/commands.js';
import { h } from '../../../parts/dom.js';
import { panel } from '../../../parts/layout.js';
import { heldBy } from '../../steps/now.js';
import { askForNote } from '../../steps/questions.js';
import { step } from '../desk.js';
import {
  askForEstimates,
  askForLeakCheck,
  askForNozzle,
  askForPitotCheck,
  askForPlantReading,
} from '../questions/preparing.js';
import { askForWater, askToVoid } from '../questions/recovering.js';
import { askForNewReadings, askForOtherPoint, askToPause, askToStart } from '../questions/sampling.js';

/** @import { Desk } from '../shapes.js' */

/** @param {Desk} desk */
export function controls(desk) {
  const { run, runs, barred } = desk.train;
  /** @type {[string, () => unknown, string?][]} */
  const checks = [
    ['Leak check', () => askForLeakCheck(desk), 'leak_check'],
    ['Pitot check', () => askForPitotCheck(desk), 'pitot_check'],
  ];
  /** The words, the action, and the command whose bar holds it. @type {typeof checks} */
  const steps = run
    ? [
        run.paused
          ? ['Resume', () => askToStart(desk, { type: 'resume' }), 'resume']
          : ['Pause', () => askToPause(desk), 'pause'],
        ['Type readings', () => askForNewReadings(desk), 'readings'],
        ['Estimates', () => askForEstimates(desk)],
        ['Void the run', () => askToVoid(desk, run.number)],
        ['Another point', () => askForOtherPoint(desk), 'next_point'],
        ['End the run', () => step(desk, { type: 'end_run' }), 'end_run'],
      ]
    : [
        ['Choose nozzle', () => askForNozzle(desk, { nozzle_in: desk.train.design?.nozzle_in })],
        ['Initial weights', () => askForWater(desk)],
        [`Start run ${runs.length + 1}`, () => askToStart(desk, { type: 'start_run' }), 'start_run'],
      ];
  /** @type {typeof checks} */
  const all = [
    ...steps,
    ...checks,
    ['Plant’s reading', () => askForPlantReading(desk)],
    ['Note', () => askForNote(desk.test)],
  ];
  const item = (/** @type {typeof all[number]} */ [words, action, type]) => {
    const bar = type && barred[type]?.detail;
    return h('li', { key: words }, commandButton(words, action, { barred: bar }), bar && heldBy(bar));
  };
  return panel('Other steps', h('ul.other-steps', all.map(item)));
}
