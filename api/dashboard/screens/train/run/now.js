// What now: the one next step of a train, and the time left at the point.

import { commandButton, hindrance } from '../../../link/commands.js';
import { h } from '../../../parts/dom.js';
import { bar } from '../../../parts/marks.js';
import { duration } from '../../../parts/times.js';
import { heldBy } from '../../steps/now.js';
import { step } from '../desk.js';
import { phaseOf } from '../links.js';
import {
  askForLeakCheck,
  askForNozzle,
  askForPitotCheck,
  askForPreliminary,
  askForPressures,
} from '../questions/preparing.js';
import { askForGases, askForWater, askToCorrectForLeak, askToVoid } from '../questions/recovering.js';
import { askForDial, askForPointReadings, askToStart } from '../questions/sampling.js';

/** @import { Command } from '../../../link/shapes.js' */
/** @import { Desk, RunUnderWay } from '../shapes.js' */

/** @type {Record<string, string>} */
const WHEN_TO_TAP = {
  move: 'Tap as you move it',
  'port-change': 'Tap as the pump stops',
  end: 'Tap as the pump stops',
};

/** Past its time, it counts up. @param {RunUnderWay} run */
export const timeLeft = ({ point }) => (point.left_s <= -1 ? `+${duration(-point.left_s)}` : duration(point.left_s));

/** @param {Desk} desk */
export function nowPanel(desk) {
  const { next, cue, run } = desk.train;
  const { command, text, ask, wait_s, held_by } = next;
  const when = wait_s > 0 ? `in ${duration(wait_s)}` : cue && WHEN_TO_TAP[cue.kind];
  // A question starts from the record, so it waits until this tablet has the latest.
  const behind = ask.length > 0 && (desk.results?.revision ?? -1) < desk.train.revision;
  const held = held_by?.detail ?? hindrance();
  return h(
    'section.panel.now',
    { 'aria-label': 'What now', class: cue && 'cued' },
    h('h2', phaseOf(desk.train)),
    run && pointTimer(run),
    h(
      'div.next-action',
      commandButton([h('span', text), h('small', when)], () => command && take(desk, command), {
        kind: `primary next ${cue ? 'by-hand' : ''}`,
        barred: !command || held_by || behind,
      }),
      held && heldBy(held),
      command?.type === 'correct_for_leak' && commandButton('Void the run', () => askToVoid(desk, Number(command.run))),
    ),
  );
}

/** @param {RunUnderWay} run */
function pointTimer(run) {
  const { point, points_reached, points_required, sampled_s, required_s } = run;
  return h(
    'div.point-timer',
    { role: 'timer' },
    h('div.between', h('strong', point.name), h('strong', run.paused ? 'Paused' : timeLeft(run))),
    bar(1 - point.left_s / point.required_s),
    h(
      'div.between',
      h('small', `Point ${points_reached} of ${points_required}`),
      h('small', `${duration(sampled_s)} of ${duration(required_s)}`),
    ),
  );
}

/** A move or a stop takes its time from the tap, so it asks nothing. @param {Desk} desk @param {Command} command */
function take(desk, command) {
  const run = desk.results?.runs.find(({ number }) => number === command.run);
  const { ask } = desk.train.next;
  switch (command.type) {
    case 'setup':
      return ask.includes('nozzle_in') ? askForNozzle(desk, command) : askForPressures(desk, ask);
    case 'preliminary':
      return askForPreliminary(desk, String(command.point));
    case 'leak_check':
      return askForLeakCheck(desk);
    case 'pitot_check':
      return askForPitotCheck(desk);
    case 'start_run':
    case 'resume':
      return askToStart(desk, command);
    case 'readings':
      return askForPointReadings(desk);
    case 'dial': {
      const mark = run?.log.marks.find(({ number }) => number === command.mark);
      return run && mark && askForDial(desk, run.number, mark);
    }
    case 'impingers':
      return command.run ? run?.end && askForWater(desk, run) : askForWater(desk);
    case 'composition':
      return run && askForGases(desk, run);
    case 'correct_for_leak':
      return run && askToCorrectForLeak(desk, run);
    case 'lab':
      return (location.hash = `#train/lab${desk.open ? '' : `?test=${desk.test}`}`);
    default:
      return step(desk, command);
  }
}
