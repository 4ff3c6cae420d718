// The strip chart: which stretch of time is in view, and the controls that change it.

import { fetched, revisionOf } from '../link/fetched.js';
import { present } from '../link/live.js';
import { h, redraw } from '../parts/dom.js';
import { ICONS, icon, notice } from '../parts/marks.js';
import { clamp } from '../parts/numbers.js';
import { clock } from '../parts/times.js';
import { followGestures } from './gestures.js';
import { Lines } from './lines.js';
import { EDGE, paint } from './paint.js';

/** @import { Lane, Picture } from './paint.js' */

/**
 * @typedef {object} Subject
 * @property {Lane[]} lanes
 * @property {number} now the latest time that can be shown
 * @property {number} [start] the earliest. By default, that of the record
 * @property {number} utcOffsetS
 * @property {number | null} test whose bands to draw
 * @property {boolean} [imported]
 */

const [SHORTEST_S, LONGEST_S] = [60, 24 * 3600];
/** @type {[string, number][]} */
const SPANS = [
  ['1 min', 60],
  ['15 min', 900],
  ['1 h', 3600],
  ['Day', Infinity],
];

export class StripChart {
  /** Infinity is the whole day, however long that has become. */
  #spanS;
  /** The right edge, or null to follow the newest reading. @type {number | null} */
  #until = null;
  /** @type {number | null} */
  #cursor = null;
  #lines = new Lines(redraw);
  #canvas = Object.assign(document.createElement('canvas'), { tabIndex: 0, role: 'img' });
  /** @type {Subject} */
  #subject = { lanes: [], now: 0, utcOffsetS: 0, test: null };
  /** @type {Picture | undefined} */
  #picture;

  /** @param {number} spanS */
  constructor(spanS) {
    this.#spanS = spanS;
    new ResizeObserver(redraw).observe(this.#canvas);
    followGestures(this.#canvas, {
      place: (x) => (x - this.#canvas.getBoundingClientRect().left - EDGE.left) / this.#width,
      pan: (by) => this.#show(this.#spanS, this.#window.until + by * this.#window.spanS),
      zoom: (factor, about) => this.#zoom(factor, about),
      tap: (place) => {
        const { since, spanS } = this.#window;
        this.#cursor = this.#cursor === null ? Math.round(since + clamp(place) * spanS) : null;
        redraw();
      },
    });
  }

  /** @param {Subject} subject */
  view(subject) {
    this.#subject = subject;
    const { lanes, now, test, utcOffsetS } = subject;
    const { since, until, spanS } = this.#window;
    const [lines, channels] = [this.#lines, lanes.map(({ name }) => name)];
    const wish = {
      channels,
      units: lanes.map(({ unitCode }) => unitCode),
      imported: subject.imported ? test : null,
      since,
      until,
      bucketS: Math.ceil(spanS / this.#width),
    };
    if (present() && lanes.length && this.#canvas.clientWidth) lines.want(wish, now);
    const bands = (test && fetched(`/api/tests/${test}/bands`, revisionOf(test))) || [];
    this.#picture = {
      since,
      until,
      now,
      utcOffsetS,
      lanes,
      bands,
      cursor: this.#cursor,
      bucketS: lines.bucketS,
      lines: lines.channels,
    };
    // Once the page has been patched, and the canvas has its size.
    queueMicrotask(() => this.#paint(lines.holds(wish)));

    /** @param {string} label @param {string} path @param {number} factor */
    const zoomButton = (label, path, factor) =>
      h('button', { 'aria-label': label, onclick: () => this.#zoom(factor, 0.5) }, icon(path));
    const spans = SPANS.map(([words, seconds]) =>
      h(
        'button',
        {
          'aria-pressed': seconds === this.#spanS,
          onclick: () => this.#show(seconds, seconds === Infinity ? now : until),
        },
        words,
      ),
    );
    return h(
      'section.panel.chart',
      { 'aria-label': 'Strip chart', vars: { lanes: lanes.length } },
      h(
        'div.plot',
        this.#canvas,
        !lanes.length && h('p.quiet', 'Tap a reading to chart it.'),
        present() && lines.error && notice(lines.error),
      ),
      h(
        'div.chart-controls',
        h('div.segments', spans),
        h('div.segments.zoom', zoomButton('Zoom out', ICONS.minus, 2), zoomButton('Zoom in', ICONS.plus, 0.5)),
        this.#until !== null &&
          h(
            'button.primary',
            { onclick: () => this.#show(this.#spanS, Infinity) },
            subject.start ? 'To end' : 'To now',
          ),
      ),
    );
  }

  get #width() {
    return Math.max(this.#canvas.clientWidth - EDGE.left - EDGE.right, 100);
  }

  get #dayS() {
    const { now, start } = this.#subject;
    return clamp(now - (start ?? (this.#lines.stored[0] || now)), SHORTEST_S, LONGEST_S);
  }

  get #window() {
    const spanS = this.#spanS === Infinity ? this.#dayS : this.#spanS;
    const until = this.#until ?? this.#subject.now;
    return { since: until - spanS, until, spanS };
  }

  /**
   * While it follows the newest reading, it keeps doing so.
   * @param {number} factor
   * @param {number} about
   */
  #zoom(factor, about) {
    const { until, spanS } = this.#window;
    const next = clamp(spanS * factor, SHORTEST_S, LONGEST_S);
    this.#show(next, this.#until === null ? Infinity : until + (1 - about) * (next - spanS));
  }

  /** @param {number} spanS @param {number} until */
  #show(spanS, until) {
    const { now, start } = this.#subject;
    const reached = Math.max(until, (start ?? this.#lines.stored[0]) + SHORTEST_S);
    [this.#spanS, this.#until] = [spanS, reached < now ? reached : null];
    redraw();
  }

  /** @param {boolean} complete */
  #paint(complete) {
    if (!this.#picture || !this.#canvas.clientWidth) return;
    const { lanes, since, until, utcOffsetS } = this.#picture;
    paint(this.#canvas, this.#picture);
    const names = lanes.map(({ title }) => title).join(', ');
    this.#canvas.ariaLabel = `${names || 'Nothing'} from ${clock(since, utcOffsetS)} to ${clock(until, utcOffsetS)}`;
    this.#canvas.ariaBusy = `${!complete && lanes.length > 0}`;
  }
}
