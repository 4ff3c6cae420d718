// Icons, verdicts and gauges. A verdict is always a shape and a word, and only then a colour.

import { h } from './dom.js';
import { clamp } from './numbers.js';

/** @import { View } from './dom.js' */

/** Strokes on a grid of 24. */
export const ICONS = {
  pass: 'M4.5 12.5l5 5 10-11',
  fail: 'M6 6l12 12M18 6L6 18',
  pending: 'M12 4a8 8 0 100 16 8 8 0 000-16zM12 8v4l3 2',
  warning: 'M12 4l9 16H3zM12 10v4M12 17v.1',
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 017 0v3',
  valve: 'M3 11v9l18-9v9zM12 15.5V5M8 5h8',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  rising: 'M6 18L18 6M9 6h9v9',
  falling: 'M6 6l12 12M9 18h9V9',
  steady: 'M4 12h15M14 7l5 5-5 5',
};

export const icon = (/** @type {string} */ path) =>
  h('svg.icon', { viewBox: '0 0 24 24', 'aria-hidden': true }, h('path', { d: path }));

/** @param {boolean | null | undefined} passed @param {string[]} words for true, for false, and for not yet known */
export function verdict(passed, words = ['Pass', 'Fail', 'Pending']) {
  const index = passed == null ? 2 : passed ? 0 : 1;
  const kind = /** @type {const} */ (['pass', 'fail', 'pending'])[index];
  return h(`span.verdict.${kind}`, icon(ICONS[kind]), words[index]);
}

/** @param {View} text @param {'warning' | 'fail' | 'pass'} kind */
export const notice = (text, kind = 'warning') => h(`p.notice.${kind}`, icon(ICONS[kind]), h('span', text));

/** A bar filled to a share from 0 to 1. It repeats a number that stands beside it. @param {number} share */
export const bar = (share, kind = '') =>
  h('span.bar', { class: kind, vars: { share: clamp(share).toFixed(3) }, 'aria-hidden': true });

/**
 * A needle on a scale with a pass band, each placed by its share of the scale.
 * @param {number | null} needle
 * @param {number} from
 * @param {number} to
 */
export const gauge = (needle, from, to) =>
  h(
    'span.gauge',
    { vars: { from: clamp(from), to: clamp(to), needle: clamp(needle ?? 0).toFixed(3) }, 'aria-hidden': true },
    needle !== null && h('span.needle'),
  );
