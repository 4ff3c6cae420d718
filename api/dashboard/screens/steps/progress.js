// How an injection, a purge or a run is coming along.

import { h } from '../../parts/dom.js';
import { bar, gauge, notice, verdict } from '../../parts/marks.js';
import { figureName, fixed, placesFor, signed, significant } from '../../parts/numbers.js';
import { duration } from '../../parts/times.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Approach, Outlook, RunUnderWay } from '../../link/shapes.js' */

// The pass band takes the middle two fifths of its gauge.
const BAND = [0.3, 0.7];

/** @param {...View} sides */
const between = (...sides) => h('div.between', sides);

/** @param {NonNullable<Outlook['injection']>} injection */
export function injectionProgress({ cylinder, path, elapsed_s, analytes }) {
  const counted = Object.entries(analytes);
  return [
    between(h('strong', `${cylinder}, ${path}`), h('span.figure', duration(elapsed_s))),
    counted.map(([name, each]) => approach(name, each)),
    !counted.length && notice('This gas, by this path, counts for no check now.'),
  ];
}

/** @param {string} name @param {Approach} approach */
function approach(name, { certified, pass_from, pass_to, reference, reading, error_pct, within, progress }) {
  const places = placesFor('', Math.max(certified, 10));
  const allowed = reference - pass_from;
  const needle = reading === null ? null : 0.5 + ((reading - reference) / allowed) * (0.5 - BAND[0]);
  const band =
    pass_to === null
      ? `${fixed(pass_from, places)} or more`
      : `${fixed(pass_from, places)} to ${fixed(pass_to, places)}`;
  return h(
    'div.approach',
    { role: 'group', 'aria-label': name },
    between(
      h('span.figure', h('strong', name), ` ${fixed(reading, places)} `, h('small', `error ${signed(error_pct, 2)} %`)),
      progress < 1
        ? h('span.settling', `${Math.floor(progress * 100)} % stable`, bar(progress))
        : verdict(within, ['In band', 'Out of band', 'No reading']),
    ),
    gauge(needle, BAND[0], pass_to === null ? 1 : BAND[1]),
    between(h('small', `Certified ${certified}`), h('small', `Pass ${band}`)),
  );
}

/** @param {number} leftS @param {number} wholeS */
export const purgeProgress = (leftS, wholeS) => countdown('Purge', leftS, wholeS);

/** @param {string} title @param {number} leftS @param {number} wholeS */
const countdown = (title, leftS, wholeS) =>
  h(
    'div.countdown',
    between(h('strong', title), h('span', h('span.timer', duration(leftS)), h('small', ' left'))),
    bar(1 - leftS / wholeS),
  );

/** @param {RunUnderWay} run */
export function runProgress(run) {
  const { number, paused, sampled_s, required_s, point, point_s, points_required, points_sampled } = run;
  const count = points_required > 1 && h('small', `${points_sampled} of ${points_required} points`);
  return [
    countdown(`Run ${number}${paused ? ', paused' : ''}`, required_s - sampled_s, required_s),
    (point || count) &&
      between(
        h('span', point ? [h('strong', `Point ${point}`), ` for ${duration(point_s ?? 0)}`] : 'No point named'),
        count,
      ),
    Object.entries(run.analytes).map(([name, { average, span, forecast, reasons }]) =>
      h(
        'div.tally',
        { role: 'group', 'aria-label': name },
        against([h('strong', name), ` average ${fixed(average, placesFor('', span))}`], average, span, 'span'),
        Object.entries(forecast).map(([figure, { value, limit }]) =>
          against([`${significant(value, 3)} `, h('small', figureName(figure))], value, limit, 'limit'),
        ),
        reasons.map(({ detail }) => notice(detail, 'fail')),
      ),
    ),
  ];
}

/** @param {View} words @param {number | null} value @param {number} limit @param {string} kind */
function against(words, value, limit, kind) {
  const over = value !== null && value > limit;
  const bound = over ? verdict(false, ['', `Over ${kind} ${limit}`]) : h('small', `${kind} ${limit}`);
  return h('div', between(h('span.figure', words), bound), bar((value ?? 0) / limit, over ? 'thin over' : 'thin'));
}
