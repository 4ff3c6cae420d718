// A Method 9 observation. Reading n is due 15 n seconds after the start, by the tablet's own clock, so no timer has
// to survive a sleep or a reload, and nothing here needs the daemon. Each tap is stored before it is shown.

import { live } from '../../link/live.js';
import { redraw } from '../../parts/dom.js';
import { recall, remember } from '../../parts/stored.js';
import { secondsOf, stampOf } from '../../parts/times.js';
import { play } from '../../shell/sound.js';

/** @import { Status } from '../../link/shapes.js' */
/** @import { Sheet } from './shapes.js' */
/**
 * @typedef {object} Observation
 * @property {Sheet} details the sheet's other keys
 * @property {(number | null)[]} readings null where one was missed
 * @property {number} [startedAt] by this device's clock
 * @property {string} [started] the same moment by the daemon's clock, in the test's zone
 * @property {boolean} [stopped]
 * @property {string} [title]
 * @property {boolean} [confidential]
 */

export const READING_MS = 15_000; // Method 9, 2.4
const IN_A_DAY = 5760;
// After an hour with no reading, it was left running by mistake.
const MOST_MISSED = 240;
// So near the next cue, a second tap may be an early reading, and must not overwrite the last one.
const GET_READY_MS = 3000;
// A cue that the page slept through is not sounded late.
const LATEST_CUE_MS = 2000;
// Stop appears where Start was, under the second half of a double tap.
const BOUNCE_MS = 600;
const TICK_MS = 100;

/** @type {Observation} */
const unbegun = { details: {}, readings: [] };

export const observation = () => recall('method9', unbegun);
export const save = () => remember('method9', observation());

/** Which reading is due, counting from 0, or null once the observation is too old to go on. */
export function moment() {
  const { startedAt, readings } = observation();
  if (startedAt === undefined) return null;
  const elapsedMs = Date.now() - startedAt;
  const index = Math.floor(elapsedMs / READING_MS);
  // Before the last reading, the clock has been set back while the page was closed.
  if (index < Math.max(0, readings.length - 1) || index >= Math.min(IN_A_DAY, readings.length + MOST_MISSED))
    return null;
  const leftMs = READING_MS - (elapsedMs % READING_MS);
  const reading = readings[index] ?? null;
  return { index, leftMs, reading, resting: reading !== null && leftMs <= GET_READY_MS };
}

/** The same, while it is running. */
export const cue = () => (observation().stopped ? null : moment());

export const readingIsDue = () => cue()?.reading === null;

/** @param {Status} status the last that was heard */
export function start({ time, utc_offset_s }) {
  const now = Date.now();
  const started = stampOf(secondsOf(time) + (now - live.heardAt) / 1000 + utc_offset_s).slice(0, 19);
  remember('method9', { details: observation().details, readings: [], startedAt: now, started });
}

/** The time goes on, so readings are missed until it is started again. @param {boolean} stopped */
export function setStopped(stopped) {
  if (Math.abs(Date.now() - (observation().startedAt ?? 0)) > BOUNCE_MS)
    remember('method9', { ...observation(), stopped });
}

/** The observer and the limit stay for the next. The sun will have moved. */
export function clear() {
  const { sun_off_back_deg, ...details } = observation().details;
  remember('method9', { details, readings: [] });
}

/** For the reading that is due now, which may be later than the one on the screen. @param {number} percent */
export function read(percent) {
  const now = cue();
  if (now && !now.resting) put(now.index, percent);
}

/** @param {number} index @param {number | null} percent */
export function put(index, percent) {
  const { readings } = observation();
  while (readings.length < index) readings.push(null);
  readings[index] = percent;
  save();
}

/** @returns {Sheet} */
export function sheet() {
  const { details, readings, started = '' } = observation();
  const [observed_on, start_time] = started.split('T');
  return { kind: 'opacity', ...details, observed_on, start_time, readings_pct: readings };
}

/** The time of day of a reading. @param {number} index */
export const timeOf = (index) =>
  stampOf(secondsOf(`${observation().started}Z`) + (index * READING_MS) / 1000).slice(11, 19);

const ticked = { cue: '', second: 0, wallMs: Date.now(), steadyMs: performance.now() };

/** On whatever screen is showing. */
function tick() {
  followClock();
  const now = cue();
  const [due, second] = now ? [`${observation().startedAt} ${now.index}`, Math.ceil(now.leftMs / 1000)] : ['', 0];
  if (now && due !== ticked.cue && now.reading === null && READING_MS - now.leftMs < LATEST_CUE_MS) {
    play('reading');
    navigator.vibrate?.(200);
  }
  if (due !== ticked.cue || second !== ticked.second) redraw();
  Object.assign(ticked, { cue: due, second });
}

/** A clock that is set back takes the start with it. One set ahead cannot be told from a sleep, and leaves a gap. */
function followClock() {
  const [wallMs, steadyMs] = [Date.now(), performance.now()];
  const { startedAt } = observation();
  if (startedAt !== undefined && wallMs < ticked.wallMs) {
    const stepMs = wallMs - ticked.wallMs - (steadyMs - ticked.steadyMs);
    remember('method9', { ...observation(), startedAt: startedAt + stepMs });
  }
  Object.assign(ticked, { wallMs, steadyMs });
}

setInterval(tick, TICK_MS);
