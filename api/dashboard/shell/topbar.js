// What stands above every screen: the job, the clock, "Close all gas", and anything that cannot wait.

import { commandButton, isOperator, send } from '../link/commands.js';
import { planOf } from '../link/fetched.js';
import { Refusal } from '../link/http.js';
import { live, present } from '../link/live.js';
import { ask, toast } from '../parts/dialog.js';
import { h } from '../parts/dom.js';
import { ICONS, icon } from '../parts/marks.js';
import { clock, duration, secondsOf } from '../parts/times.js';
import { phaseOf } from '../screens/train/links.js';
import { soundIsBlocked } from './sound.js';
import { themeButton } from './theme.js';

/** @import { Alarm, Status } from '../link/shapes.js' */

const NO_SIGNAL = 'M3 9a13 13 0 0118 0M6.5 12.5a8 8 0 0111 0M12 18v.1M4 3l16 18';

/** @param {Status} status the last that was heard */
export function topbar(status) {
  const job = status.test ? planOf(status.test.id)?.job?.name || `Test ${status.test.id}` : 'No test is open';
  const fresh = present();
  return h(
    'div.topbar',
    h('img.logo', { src: 'icon.svg', alt: 'stackdaq' }),
    h(
      'div.job',
      h('strong', job),
      h(
        'span.job-line',
        status.source === 'simulated' && h('span.chip.caution', 'Simulated'),
        !isOperator() && h('span.chip', 'Observer'),
        h('span.doing', fresh ? doing(fresh) : 'Unknown'),
      ),
    ),
    h(
      'span.clock',
      { class: fresh && 'ticking' },
      fresh ? clock(secondsOf(fresh.time), fresh.utc_offset_s) : 'Offline',
    ),
    themeButton(),
    // It never rests and needs no live stream: a request may get through where the stream does not.
    h('button.danger.close-gas', { disabled: !isOperator(), onclick: closeAllGas }, icon(ICONS.valve), 'Close all gas'),
  );
}

/** @param {Status} status the last that was heard @param {string[]} troubles */
export function banners(status, troubles) {
  if (!present()) {
    const since = clock(secondsOf(status.time), status.utc_offset_s);
    const age = h('span.figure', { 'aria-hidden': true }, duration((Date.now() - live.heardAt) / 1000));
    const text = h('p', h('strong', 'Connection lost. '), `Nothing here is live. Last heard at ${since}.`);
    return h('div.banner.lost', { key: 'lost', role: 'alert' }, icon(NO_SIGNAL), text, age);
  }
  const waiting = status.alarms.filter((alarm) => !alarm.acknowledged_by);
  const warnings = [
    ...(live.revoked
      ? ['This device is no longer paired, so it can only look. Pair it again with stackdaq pair.']
      : []),
    ...troubles.map((trouble) => `Part of this screen is missing or old. ${trouble}`),
  ];
  return [
    waiting.length > 0 && alarmBanner(waiting[waiting.length - 1], waiting.length - 1),
    warnings.map((text) => h('div.banner.caution', { role: 'status' }, icon(ICONS.warning), h('p', text))),
  ];
}

export const acknowledgeButton = (/** @type {Alarm} */ alarm) =>
  commandButton('Acknowledge', () => send(`/api/alarms/${alarm.id}/acknowledge`));

/** @param {Alarm} alarm @param {number} others */
const alarmBanner = (alarm, others) =>
  h(
    'div.banner.alarm',
    { key: alarm.id, role: 'alert' },
    icon(ICONS.warning),
    h('p', h('strong', 'Alarm. '), alarm.text, soundIsBlocked() && ' (Tap anywhere to allow sound.)'),
    others > 0 && h('a.button', { href: '#alarms' }, `${others} more`),
    acknowledgeButton(alarm),
  );

/** @param {Status} status */
function doing({ test, manifold, trains }) {
  if (test?.injection) return `${test.injection.cylinder} is flowing, ${test.injection.path}`;
  if (manifold?.open_valves?.length) return `Valve ${manifold.open_valves.join(', ')} is open`;
  if (test?.run) return `Run ${test.run.number}${test.run.paused ? ' is paused' : ' is under way'}`;
  const plan = test && planOf(test.id);
  if (plan && !Object.keys(plan.analyte ?? {}).length) {
    const all = Object.values(trains);
    const foremost = all.find(({ run }) => run) ?? all.find(({ phase }) => phase !== 'finished') ?? all[0];
    if (foremost) return phaseOf(foremost);
  }
  return test?.purge_left_s ? 'Purging' : 'On sample';
}

let closing = false;

async function closeAllGas() {
  const cylinder = live.status?.test?.injection?.cylinder;
  if (cylinder && live.status?.hand_switched.includes(cylinder)) {
    const body = () => h('p', 'The daemon has no valve for this cylinder. The record will say that it is shut.');
    return ask({
      title: `Shut ${cylinder} by hand`,
      body,
      confirm: 'It is shut',
      danger: true,
      submit: () => send('/api/gas/close'),
    });
  }
  if (closing) return;
  closing = true;
  try {
    await send('/api/gas/close');
    toast(
      live.status?.manifold
        ? 'Every valve of the manifold is shut.'
        : 'No gas is on record as flowing. Check the cylinders by hand.',
      'pass',
    );
  } catch (error) {
    const why = error instanceof Refusal ? error.message : 'The daemon did not answer.';
    ask({ title: 'Shut the cylinders by hand', body: () => h('p', `Gas may still be flowing. ${why}`) });
  }
  closing = false;
}
