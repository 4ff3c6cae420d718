// The 1-minute averages of a test, an hour at a time.

import { fetched } from '../../link/fetched.js';
import { h } from '../../parts/dom.js';
import { flagWords } from '../../parts/flags.js';
import { loading, panel, table } from '../../parts/layout.js';
import { fixed } from '../../parts/numbers.js';
import { clock, secondsOf, stampOf } from '../../parts/times.js';
import { hasAnalytes } from './heading.js';
import { extentOf } from './whole_chart.js';

/** @import { Column } from '../../parts/layout.js' */
/** @import { Minute, Plan, Results, Status } from '../../link/shapes.js' */

const HOUR_S = 3600;

/** Hours count from the start of the test. Until one is chosen, the last is shown. */
let chosen = { test: 0, hour: 0 };

/** @param {Results} results @param {Plan} plan @param {Status} status */
export function minutes(results, plan, status) {
  const extent = extentOf(results, plan, status);
  if (!extent) return loading();
  const { lanes, now, utcOffsetS, test, imported } = extent;
  const start = Math.floor(extent.start / 60) * 60;
  const last = Math.max(0, Math.floor((now - start - 60) / HOUR_S));
  const hour = chosen.test === test ? chosen.hour : last;
  const since = start + hour * HOUR_S;
  const until = Math.min(since + HOUR_S, Math.ceil(now / 60) * 60);

  const replies = lanes.map(({ name: channel, unitCode: unit }) => {
    const query = new URLSearchParams({ channel, unit, since: stampOf(since), until: stampOf(since + HOUR_S) });
    if (imported) query.set('imported', `${test}`);
    /** @type {Minute[] | undefined} */
    const found = fetched(`/api/averages?${query}`, hour === last && Math.floor((now - 2) / 60));
    return found && new Map(found.map((minute) => [secondsOf(minute.time), minute]));
  });
  // A minute that is missing from the record still gets its row.
  const newest = Math.max(hour === last ? 0 : until - 60, ...replies.flatMap((each) => [...(each?.keys() ?? [])]));
  const times = Array.from({ length: 60 }, (_, index) => since + (59 - index) * 60).filter(
    (time) => time <= newest && time < until,
  );

  const runs = hasAnalytes(results)
    ? results.runs.map((run) => ({ ...run, name: `${run.number}` }))
    : Object.entries(results.trains ?? {}).flatMap(([train, { runs }]) =>
        runs.map((run) => ({ ...run, name: `${train}\u00a0${run.number}` })),
      );
  /** @type {Column<number>[]} */
  const columns = [
    { title: 'Minute', cell: (time) => clock(time, utcOffsetS).slice(0, 5) },
    {
      title: 'Run',
      cell: (time) =>
        runs
          .filter((run) => secondsOf(run.start) < time + 60 && (!run.end || secondsOf(run.end) > time))
          .map(({ name }) => name)
          .join(', '),
    },
    ...lanes.map(({ title, unit, places }, index) => ({
      title: `${title} (${unit})`,
      number: true,
      cell: (/** @type {number} */ time) => fixed(replies[index]?.get(time)?.value, places),
    })),
    {
      title: 'Flags',
      prose: true,
      cell: (time) =>
        flags(
          replies.map((each) => each?.get(time)),
          lanes,
        ),
    },
  ];
  /** @param {string} words @param {number} to */
  const turn = (words, to) =>
    h(
      'button',
      { disabled: to < 0 || to > last, onclick: () => (chosen = { test: to === last ? 0 : test, hour: to }) },
      words,
    );
  return panel(
    hasAnalytes(results) ? '1-minute averages of stack gas' : '1-minute averages',
    replies.every(Boolean)
      ? table('1-minute averages', columns, times, { none: 'No minute is complete yet.' })
      : loading(),
    last > 0 && h('div.segments', turn('Earlier', hour - 1), turn('Later', hour + 1)),
  );
}

/**
 * Each flag once, with its channels unless it is on them all.
 * @param {(Minute | undefined)[]} row
 * @param {{title: string}[]} lanes
 */
function flags(row, lanes) {
  if (!row.some(Boolean)) return 'Not recorded';
  const words = [...new Set(row.flatMap((minute) => minute?.flags ?? []))].map((flag) => {
    const on = lanes.filter((_, index) => row[index]?.flags.includes(flag)).map(({ title }) => title);
    return flagWords(flag) + (on.length < lanes.length ? ` (${on.join(', ')})` : '');
  });
  return words.join(' · ');
}
