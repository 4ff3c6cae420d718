// The readings that a chart holds. They always come from the record, never from the live stream,
// so a stretch that this tablet missed fills itself in, and a gap on the chart is a gap in the record.

import { get } from '../link/http.js';
import { stampOf } from '../parts/times.js';

/** @import { Chart, Envelope } from '../link/shapes.js' */
/** @typedef {{channels: string[], units: string[], imported: number | null}} Subject */
/** @typedef {Subject & {since: number, until: number, bucketS: number}} Wish */

// Fetched beyond each edge, as a share of the width, so that a short pan finds its readings there.
const MARGIN = 0.2;
const TAIL_EVERY_MS = 500;
const RETRY_MS = 1500;
const BUCKETS = { least: 10, most: 4000 };

export class Lines {
  /** @type {Record<string, Envelope>} */
  channels = {};
  bucketS = 1;
  since = 0;
  /** How far it has asked, and how far the record went then. */
  asked = 0;
  until = 0;
  /** The time of the record's first reading, and that after its last. */
  stored = [0, 0];
  error = '';
  #subject = '';
  #busy = false;
  #notBefore = 0;

  /** @param {() => void} arrived */
  constructor(arrived) {
    this.arrived = arrived;
  }

  /** Whether it has these readings, finely enough, apart from the newest. @param {Wish} wish */
  holds(wish) {
    const fine = this.bucketS <= 1.5 * wish.bucketS && this.bucketS >= wish.bucketS / 3;
    const reaches = wish.until <= this.asked || (this.asked >= this.stored[1] && wish.since < this.asked);
    return subjectOf(wish) === this.#subject && fine && wish.since >= this.since && reaches;
  }

  /**
   * Fetches whatever it lacks, one request at a time.
   * @param {Wish} wish
   * @param {number} now
   */
  async want(wish, now) {
    const whole = !this.holds(wish);
    const behind = !wish.imported && this.until < Math.min(wish.until + this.bucketS, now);
    if (this.#busy || !(whole || behind) || ((!whole || this.error) && Date.now() < this.#notBefore)) return;
    this.#busy = true;
    try {
      await (whole ? this.#fetchAll(wish) : this.#fetchTail(wish));
      this.error = '';
    } catch (error) {
      this.error = /** @type {Error} */ (error).message;
    }
    this.#notBefore = Date.now() + (this.error ? RETRY_MS : TAIL_EVERY_MS);
    this.#busy = false;
    this.arrived();
  }

  /** @param {Wish} wish */
  async #fetchAll(wish) {
    const chart = await fetchChart(wish, wish.since - marginOf(wish), wish.bucketS);
    [this.#subject, this.channels, this.bucketS, this.since] = [
      subjectOf(wish),
      chart.channels,
      chart.bucket_s,
      chart.since,
    ];
    this.#reached(chart);
  }

  /** From the last full bucket on. @param {Wish} wish */
  async #fetchTail(wish) {
    this.since = Math.max(this.since, wish.since - 2 * marginOf(wish));
    const chart = await fetchChart(wish, Math.max(this.since, this.until - 2 * this.bucketS), this.bucketS);
    for (const [name, tail] of Object.entries(chart.channels)) {
      this.channels[name] = joined(this.channels[name], this.since, chart.since, tail);
    }
    this.#reached(chart);
  }

  /** @param {Chart} chart */
  #reached({ stored, until }) {
    [this.stored, this.asked, this.until] = [stored, until, Math.min(until, stored[1])];
  }
}

const marginOf = (/** @type {Wish} */ wish) => MARGIN * (wish.until - wish.since);
const subjectOf = (/** @type {Wish} */ wish) => JSON.stringify([wish.channels, wish.units, wish.imported]);

/**
 * Whole buckets, so that two replies meet exactly.
 * @param {Wish} wish
 * @param {number} from
 * @param {number} bucketS
 * @returns {Promise<Chart>}
 */
function fetchChart(wish, from, bucketS) {
  const { channels, units, imported } = wish;
  const to = wish.until + marginOf(wish);
  const since = Math.floor(from / bucketS) * bucketS;
  const buckets = Math.min(BUCKETS.most, Math.max(BUCKETS.least, Math.ceil((to - since) / bucketS)));
  const query = new URLSearchParams({
    since: stampOf(since),
    until: stampOf(since + buckets * bucketS),
    buckets: `${buckets}`,
  });
  for (const name of channels) query.append('channel', name);
  for (const unit of units) query.append('unit', unit);
  if (imported) query.set('imported', `${imported}`);
  return get(`/api/chart?${query}`);
}

/**
 * `held` from `since` up to `seam`, and `tail` from there.
 * @param {Envelope} held
 * @param {number} since
 * @param {number} seam
 * @param {Envelope} tail
 * @returns {Envelope}
 */
export function joined(held, since, seam, tail) {
  const kept = (/** @type {unknown} */ _, /** @type {number} */ index) =>
    held.times[index] >= since && held.times[index] < seam;
  const [times, lowest, highest] = [held.times.filter(kept), held.lowest.filter(kept), held.highest.filter(kept)];
  // Neither reply knows of a gap that lies on the seam.
  if (tail.times[0] !== seam && times.length && lowest.at(-1) !== null) {
    times.push(seam);
    lowest.push(null);
    highest.push(null);
  }
  return { times: times.concat(tail.times), lowest: lowest.concat(tail.lowest), highest: highest.concat(tail.highest) };
}
