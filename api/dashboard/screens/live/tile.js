import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { flagKind, flagWords } from '../../parts/flags.js';
import { ICONS, bar, icon } from '../../parts/marks.js';
import { fixed, signed } from '../../parts/numbers.js';

/** @import { Channel } from './channels.js' */

/**
 * A channel's present reading. A tap puts it on the chart, or takes it off.
 * @param {Channel} channel
 * @param {boolean} charted
 * @param {() => void} onclick
 */
export function tile({ name, title, unit, places, span, pen, analyte }, charted, onclick) {
  const status = present();
  const { value = null, flags = [] } = status?.channels[name] ?? {};
  const text = fixed(value, places);
  const flag = flags.find((each) => flagKind(each) === 'fail') ?? flags[0];
  const chip = status ? flag && h('span.chip', { class: flagKind(flag) }, flagWords(flag)) : h('span.chip', 'Not live');
  const heading = value !== null && trend(status?.trends_per_minute[name], places);
  return h(
    'button.tile',
    {
      key: name,
      class: analyte && 'large',
      'data-channel': name,
      'aria-pressed': charted,
      vars: { pen: `var(--pen-${pen})` },
      onclick,
    },
    h('span.tile-head', h('span.tile-name', title), analyte && chip),
    h(
      'span.tile-reading',
      { vars: { figures: Math.max(5, text.length) } },
      h('span.value', text),
      h('span.unit', unit),
    ),
    span !== undefined && bar((value ?? 0) / span, 'scale'),
    h('span.tile-foot', (!analyte && chip) || heading, span !== undefined && h('span.span', `span ${span}`)),
  );
}

/** @param {number | undefined} perMinute @param {number} places */
function trend(perMinute, places) {
  if (perMinute === undefined) return null;
  const rate = signed(perMinute, Math.abs(perMinute) >= 10 ? 0 : places);
  if (!/[1-9]/.test(rate)) return h('span.trend', icon(ICONS.steady), 'steady');
  return h('span.trend.moving', icon(perMinute > 0 ? ICONS.rising : ICONS.falling), `${rate}/min`);
}
