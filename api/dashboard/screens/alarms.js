// Alarms: those that stand, and those that have been.

import { every, fetched } from '../link/fetched.js';
import { live, present } from '../link/live.js';
import { h } from '../parts/dom.js';
import { loading, panel, table } from '../parts/layout.js';
import { notice, verdict } from '../parts/marks.js';
import { MISSING } from '../parts/numbers.js';
import { remember } from '../parts/stored.js';
import { clock, dayAndMinute, secondsOf } from '../parts/times.js';
import { play, soundIsOn } from '../shell/sound.js';
import { acknowledgeButton } from '../shell/topbar.js';

/** @import { Column } from '../parts/layout.js' */
/** @import { Alarm } from '../link/shapes.js' */

/** @type {import('./list.js').Screen} */
export default {
  id: 'alarms',
  title: 'Alarms',
  icon: 'M4.5 17.5h15L18 15v-4.5a6 6 0 00-12 0V15zM10 20.5h4',
  badge: () => live.status?.alarms.length ?? 0,
  view({ alarms, utc_offset_s: offset }) {
    const item = (/** @type {Alarm} */ alarm) =>
      h(
        'li.row',
        { key: alarm.id },
        h(
          'div.grow',
          verdict(alarm.active ? false : null, ['', 'Active', 'Past']),
          h('p', alarm.text),
          h('small', clock(secondsOf(alarm.time), offset)),
        ),
        alarm.acknowledged_by ? h('small', `Acknowledged by ${alarm.acknowledged_by}`) : acknowledgeButton(alarm),
      );
    /** @type {Column<Alarm & {cleared: string | null}>[]} */
    const columns = [
      { title: 'Raised', cell: ({ time }) => dayAndMinute(time, offset) },
      { title: 'Alarm', prose: true, cell: ({ text }) => text },
      {
        title: 'Cleared',
        cell: ({ cleared, active }) => (cleared ? clock(secondsOf(cleared), offset) : active ? 'Not yet' : MISSING),
      },
      { title: 'Acknowledged by', cell: ({ acknowledged_by }) => acknowledged_by ?? MISSING },
    ];
    const history = fetched('/api/alarms', [alarms, every(60)]);
    const sound = h(
      'div.row',
      h(
        'button',
        { 'aria-pressed': soundIsOn(), onclick: () => remember('sound', !soundIsOn()) },
        soundIsOn() ? 'Sound is on' : 'Sound is off',
      ),
      h('button', { disabled: !soundIsOn(), onclick: () => play('alarm') }, 'Test'),
    );
    const standing = alarms.length ? h('ul.rows', [...alarms].reverse().map(item)) : notice('No alarm stands.', 'pass');
    return h(
      'div.stack',
      panel('Now', present() ? standing : h('p.quiet', 'Not known without a connection.'), sound),
      panel(
        'History',
        history ? table('Alarms of the record', columns, history, { none: 'There has been no alarm.' }) : loading(),
      ),
    );
  },
};
