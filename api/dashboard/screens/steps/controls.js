// Every step, for a tester who goes another way than the one that is offered. Each says what holds it.

import { commandButton, step } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { panel } from '../../parts/layout.js';
import { barTo, heldBy } from './now.js';
import { askForAdjustment, askForPoint, askToClose, askToPause, askToVoid } from './questions.js';

/** @import { Command, Outlook, Plan, Status } from '../../link/shapes.js' */

/** @param {Status} status @param {Outlook} test @param {Plan} plan */
export function gasControls(status, test, plan) {
  const cylinders = Object.entries(plan.cylinder ?? {});
  const bars = cylinders.map(([cylinder]) => barTo(test, { type: 'gas', cylinder }));
  const shared = bars.every((bar) => bar === bars[0]) && bars[0];
  const rows = cylinders.map(([cylinder, { certified = {} }], index) => {
    const holds =
      Object.entries(certified)
        .map(([component, value]) => `${component} ${value}`)
        .join(' · ') || 'Zero gas';
    const buttons = ['direct', 'system'].map((path) => {
      const flowing = test.injection?.cylinder === cylinder && test.injection.path === path;
      const options = {
        barred: bars[index] || flowing,
        kind: flowing ? 'flowing' : '',
        label: `${cylinder} ${flowing ? 'flowing' : path}`,
      };
      return commandButton(
        flowing ? 'Flowing' : path === 'direct' ? 'Direct' : 'System',
        () => step(test, { type: 'gas', cylinder, path }),
        options,
      );
    });
    const about = h(
      'div',
      h('strong', cylinder),
      h('small', holds, status.hand_switched.includes(cylinder) && ' · by hand'),
    );
    return h('li.cylinder', about, buttons, !shared && bars[index] && heldBy(bars[index]));
  });
  const sample = commandButton(
    test.run?.paused ? 'The probe is back in' : 'Sample',
    () => step(test, { type: 'sample' }),
    {
      barred: test.run && !test.run.paused && !test.injection,
    },
  );
  return cylinders.length > 0 && panel('Gas', [shared && heldBy(shared), h('ul.rows', rows)], sample);
}

/** @param {Outlook} test @param {Plan} plan @param {number} lastRun */
export function runControls(test, plan, lastRun) {
  const analytes = Object.keys(plan.analyte ?? {});
  /** @param {string} words @param {Command} command @param {() => unknown} [action] */
  const row = (words, command, action = () => step(test, command), bar = barTo(test, command)) =>
    h('li.control', { key: words }, commandButton(words, action, { barred: bar }), bar && heldBy(bar));
  const close = row('Close test', { type: 'close_test' }, () => askToClose(test));
  if (!analytes.length) return panel('Test', h('ul.rows', close));
  const { run, ready } = test;
  const some = { type: 'start_run', analytes: ready };
  return panel(
    'Runs',
    h(
      'ul.rows',
      run ? row('End run', { type: 'end_run' }) : row('Start run', { type: 'start_run' }),
      !run &&
        ready.length > 0 &&
        ready.length < analytes.length &&
        row(`Start for ${ready.join(', ')} only`, some, undefined, ''),
      run &&
        (run.paused
          ? row('Resume run', { type: 'resume_run' })
          : row('Pause run', { type: 'pause_run' }, () => askToPause(test))),
      row('Probe at point', { type: 'point' }, () => askForPoint(test)),
      lastRun > 0 && row(`Void run ${lastRun}`, { type: 'void_run' }, () => askToVoid(test.id, lastRun)),
      row('Analyzer adjusted', { type: 'adjust' }, () => askForAdjustment(test.id, analytes)),
      close,
    ),
  );
}
