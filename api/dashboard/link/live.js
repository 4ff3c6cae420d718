// The live stream, and whether what it last said may still be believed.

import { redraw } from '../parts/dom.js';
import { recall, remember } from '../parts/stored.js';
import { Refusal, request, sleep } from './http.js';

/** @import { Caller, Status } from './shapes.js' */

// The daemon speaks at least every 1.2 s, so this forgives one lost beat and still tells within 3 s.
const SILENCE_MS = 2600;
const FIRST_WORD_MS = 5000;
const RETRY_MS = 500;
// More than two clocks drift apart, so that drift is never taken for delay.
const DRIFT = 0.001;

export const live = {
  /** The last that was heard, however old. For anything shown as the present, use `present()`. @type {Status | null} */
  status: null,
  /** @type {Caller | null} */
  you: null,
  /** Counts the connections, so that whatever was fetched before a break is fetched again. */
  connection: 0,
  /** When the status was sent, by this device's clock. */
  heardAt: 0,
  /** When the test last moved a step, or an alarm's banner moved the page. */
  movedAt: 0,
  /** Whether the daemon wants a token that this device does not have. */
  unpaired: false,
  /** Whether it had one, and the daemon no longer takes it. */
  revoked: false,
  failed: false,
};

let line = new AbortController();

/** The status, or null if it is not fresh. */
export const present = () => (!live.failed && Date.now() - live.heardAt < SILENCE_MS ? live.status : null);

/** Changes with each step of the test or of one of its trains. @param {Status} status */
export const revisions = ({ test, trains }) => [test, ...Object.values(trains)].map((each) => each?.revision).join();

export const reconnect = () => line.abort();

export async function connect() {
  // Nothing is drawn while the page is hidden, so what it shows on its return is old.
  document.addEventListener('visibilitychange', redraw);
  for (;;) {
    const token = recall('token', '');
    line = new AbortController();
    try {
      await listen(line);
    } catch (error) {
      if (error instanceof Refusal && error.status === 401 && token === recall('token', '')) turnedAway(token);
    }
    line.abort();
    live.failed = true;
    redraw();
    await sleep(live.unpaired ? 2 * RETRY_MS : RETRY_MS);
  }
}

/** @param {string} token */
function turnedAway(token) {
  Object.assign(live, { you: null, status: null, unpaired: !token, revoked: live.revoked || Boolean(token) });
  if (token) remember('token', null);
}

/** EventSource cannot send a token, so the stream is read by hand. @param {AbortController} controller */
async function listen(controller) {
  const hangUp = () => controller.abort();
  let watchdog = setTimeout(hangUp, FIRST_WORD_MS);
  try {
    const { signal } = controller;
    live.you = (await (await request('GET', '/api/access', { signal })).json()).you;
    const reply = await request('GET', '/api/stream', { signal });
    const reader = /** @type {ReadableStream} */ (reply.body).pipeThrough(new TextDecoderStream()).getReader();
    const delayOf = delayMeter();
    live.connection += 1;
    for (let rest = ''; ;) {
      const { value, done } = await reader.read();
      if (done) return;
      const messages = (rest + value).split('\n\n');
      rest = messages.pop() ?? '';
      if (!messages.length) continue;
      /** @type {Status} */
      const status = JSON.parse(messages[messages.length - 1].slice('data: '.length));
      const delayMs = delayOf(status.sent_s * 1000);
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS - delayMs);
      hear(status, delayMs);
    }
  } finally {
    clearTimeout(watchdog);
  }
}

/** Tells how much longer a message took than the quickest one did. A backlog that trickles in is not live. */
export function delayMeter() {
  let quickest = Infinity;
  let lastArrival = Date.now();
  return (/** @type {number} */ sentMs) => {
    const now = Date.now();
    quickest = Math.min(quickest + DRIFT * (now - lastArrival), now - sentMs);
    lastArrival = now;
    return now - sentMs - quickest;
  };
}

/** @param {Status} status @param {number} delayMs */
function hear(status, delayMs) {
  const layout = (/** @type {Status} */ heard) =>
    `${revisions(heard)} ${heard.alarms.findLast((each) => !each.acknowledged_by)?.id}`;
  if (live.status && layout(status) !== layout(live.status)) live.movedAt = Date.now();
  Object.assign(live, { status, heardAt: Date.now() - delayMs, failed: false, unpaired: false });
  redraw();
}
