// Live: the readings, the strip chart, and what to do now.

import { StripChart } from '../../chart/strip.js';
import { planOf } from '../../link/fetched.js';
import { toast } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { recall, remember } from '../../parts/stored.js';
import { secondsOf } from '../../parts/times.js';
import { nowPanel } from '../steps/now.js';
import { channelsOf } from './channels.js';
import { tile } from './tile.js';

/** @import { Channel } from './channels.js' */

const MOST_LANES = 12;
const chart = new StripChart(900);

/** @type {import('../list.js').Screen} */
export default {
  id: 'live',
  title: 'Live',
  icon: 'M2.5 13h4l3-8 5 14 3-8 1 2h3',
  view(status) {
    const channels = channelsOf(status, status.test ? planOf(status.test.id) : undefined);
    const large = channels.filter(({ analyte }) => analyte);
    const usual = large.length ? large : channels.slice(0, 4);
    /** What the tester has chosen otherwise. @type {Record<string, boolean>} */
    const chosen = recall('charted', {});
    const lanes = channels.filter((each) => chosen[each.name] ?? usual.includes(each)).slice(0, MOST_LANES);

    /** @param {Channel} channel */
    const tileOf = (channel) =>
      tile(channel, lanes.includes(channel), () => {
        if (lanes.length === MOST_LANES && !lanes.includes(channel))
          toast(`The chart holds ${MOST_LANES} channels. Take one off first.`);
        else remember('charted', { ...chosen, [channel.name]: !lanes.includes(channel) });
      });
    const subject = { lanes, now: secondsOf(status.time), utcOffsetS: status.utc_offset_s, test: status.latest_test };
    return h(
      'div.live',
      h('div.tiles.analytes', { role: 'group', 'aria-label': 'Analytes' }, large.map(tileOf)),
      nowPanel(),
      chart.view(subject),
      h(
        'div.tiles.others',
        { role: 'group', 'aria-label': 'Other readings' },
        channels.filter(({ analyte }) => !analyte).map(tileOf),
      ),
    );
  },
};
