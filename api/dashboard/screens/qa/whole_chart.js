// The strip chart of one test, from its opening to its close.

import { StripChart } from '../../chart/strip.js';
import { fetched, revisionOf } from '../../link/fetched.js';
import { h } from '../../parts/dom.js';
import { loading } from '../../parts/layout.js';
import { secondsOf, utcOffsetOf } from '../../parts/times.js';
import { analyteChannels, channelsOf } from '../live/channels.js';

/** @import { ListedTest, Plan, Results, Status } from '../../link/shapes.js' */

let shown = { id: 0, chart: new StripChart(Infinity) };

/**
 * When a test ran, and on which channels. With no analytes, they are the rack's first few.
 * @param {Results} results
 * @param {Plan} plan
 * @param {Status} status
 */
export function extentOf({ id, opened, source }, plan, status) {
  /** @type {ListedTest | undefined} */
  const listed = fetched('/api/tests', revisionOf(id))?.find((/** @type {ListedTest} */ each) => each.id === id);
  const analytes = analyteChannels(plan);
  return (
    listed && {
      lanes: analytes.length ? analytes : channelsOf(status, plan).slice(0, 6),
      start: secondsOf(opened),
      now: secondsOf(listed.closed ?? status.time),
      utcOffsetS: utcOffsetOf(opened),
      test: id,
      imported: source === 'imported',
    }
  );
}

/** @param {Results} results @param {Plan} plan @param {Status} status */
export function wholeChart(results, plan, status) {
  if (shown.id !== results.id) shown = { id: results.id, chart: new StripChart(Infinity) };
  const subject = extentOf(results, plan, status);
  return subject ? h('div.whole-chart', shown.chart.view(subject)) : loading();
}
