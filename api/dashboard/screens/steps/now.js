// What now: the one next action, what it is waiting for, and the autopilot.

import { commandButton, hindrance, isOperator, send, step } from '../../link/commands.js';
import { planOf } from '../../link/fetched.js';
import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { ICONS, icon, notice } from '../../parts/marks.js';
import { duration } from '../../parts/times.js';
import { trainLinks } from '../train/links.js';
import { askForSpike, bagButtons } from './alternatives.js';
import { askForNote, askToClose } from './questions.js';
import { injectionProgress, purgeProgress, runProgress } from './progress.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Command, Outlook, Status } from '../../link/shapes.js' */

/** @type {Record<string, string>} */
const PHASES = {
  'calibration-error': 'Calibration error test',
  converter: 'Converter test',
  bias: 'System bias check',
  'post-run-bias': 'Post-run bias check',
  spike: 'Dynamic spike',
  bag: 'Bag analysis',
  purge: 'Purge',
  stratification: 'Stratification test',
  run: 'Sampling',
  finished: 'All runs are done',
};

export function nowPanel() {
  const status = present();
  if (!status)
    return shell(
      'Connection lost',
      h('p.quiet', 'Where the test stands is not known. Gas, a run or the autopilot may be going on.'),
    );
  const { test } = status;
  if (!test) {
    return shell(
      'No test is open',
      h('p.quiet', 'Readings are being recorded. A test starts from a plan.'),
      isOperator() && h('a.button.primary.next', { href: '#setup' }, 'Set up a test'),
      status.latest_test && h('a.button', { href: '#qa' }, 'Results of the last test'),
    );
  }
  const plan = planOf(test.id);
  if (plan && !Object.keys(plan.analyte ?? {}).length) return trainsAlone(status, test);
  return shell(
    PHASES[test.phase] ?? test.phase,
    nextAction(status, test),
    h(
      'div.stack.progress',
      test.setbacks.map((text) => notice(`${text}.`, 'fail')),
      test.injection && injectionProgress(test.injection),
      test.purge_left_s !== null && purgeProgress(test.purge_left_s, test.purge_s),
      test.point && h('p', 'The probe is at point ', h('strong', test.point), '.'),
      test.run && runProgress(test.run),
      bagButtons(test, plan),
      trainLinks(),
    ),
    autopilot(status, test),
  );
}

/** With no analytes there is nothing for the autopilot to do. @param {Status} status @param {Outlook} test */
function trainsAlone({ trains }, test) {
  const done = Object.values(trains).every(({ phase }) => phase === 'finished');
  return shell(
    done ? PHASES.finished : 'Isokinetic sampling',
    done &&
      h(
        'div.next-action',
        commandButton('Close the test', () => askToClose(test), {
          kind: 'primary next',
          barred: barTo(test, { type: 'close_test' }),
        }),
      ),
    h('div.stack.progress', trainLinks()),
    h('div.row.even', noteButton(test)),
  );
}

const noteButton = (/** @type {Outlook} */ { id }) =>
  commandButton('Note', () => askForNote(id), { label: 'Add a note' });

/** @param {string} title @param {...View} body */
const shell = (title, ...body) => h('section.panel.now', { 'aria-label': 'What now' }, h('h2', title), body);

/**
 * Why a step would be refused now.
 * @param {Outlook} test
 * @param {Command} command
 */
export const barTo = (test, command) =>
  test.barred[command.type === 'gas' ? `gas ${command.cylinder}` : command.type]?.detail;

/** @param {string} text */
export const heldBy = (text) => h('p.held', icon(ICONS.lock), h('span', text));

/** @param {Status} status @param {Outlook} test */
function nextAction(status, test) {
  const { text, command, wait_s, settling, due, by_hand } = test.next;
  const automatic = status.autopilot.state === 'running' && !by_hand;
  const rule = command && barTo(test, command);
  const when =
    wait_s > 0
      ? `in ${duration(wait_s)}`
      : due && !automatic && by_hand && command?.type !== 'close_test' && handHint(command);
  const words = [h('span', text), h('small', automatic && !settling ? `Autopilot, ${when || 'now'}` : when)];
  const act = () => {
    if (command?.type === 'close_test') return askToClose(test);
    if (command?.type === 'spike') return askForSpike(test, planOf(test.id), command);
    return command && step(test, command);
  };
  const held = rule || (!isOperator() && hindrance()) || (settling && 'A response counts only once it is stable.');
  return h(
    'div.next-action',
    commandButton(words, act, {
      kind: `primary next ${by_hand && due ? 'by-hand' : ''}`,
      barred: !due || automatic || rule,
    }),
    held && heldBy(held),
  );
}

/** The record takes its time from the tap. @param {Command | null} command */
const handHint = (command) =>
  command?.type === 'gas' || present()?.test?.injection
    ? 'By hand: tap as you turn the valve'
    : 'By hand: tap when it is done';

/** @param {Status} status @param {Outlook} test */
function autopilot({ autopilot: { state, reason } }, test) {
  /** @param {string} words @param {string} action */
  const order = (words, action) =>
    commandButton(words, () => send('/api/autopilot', { action }), { label: `${words} autopilot` });
  return h(
    'div.autopilot',
    h('p', { class: state }, h('strong', `Autopilot ${state}`), reason && `: ${reason}`),
    h(
      'div.row.even',
      state === 'running' ? order('Pause', 'pause') : order(state === 'off' ? 'Start' : 'Resume', 'start'),
      state !== 'off' && order('Abort', 'abort'),
      noteButton(test),
    ),
  );
}
