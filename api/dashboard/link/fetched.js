// Replies that a view asks for as it draws. They are kept, and fetched again when they may have changed.

import { redraw } from '../parts/dom.js';
import { get } from './http.js';
import { live, present, revisions } from './live.js';

/** @import { Plan, Results } from './shapes.js' */
/**
 * @typedef {{value?: any, version?: string, busy?: boolean, error?: string, failedAt: number, wantedAt: number}} Held
 */

const RETRY_MS = 2000;
const KEPT_MS = 60_000;

/** @type {Map<string, Held>} */
const replies = new Map();
/** @type {Set<string>} */
const troubles = new Set();
let changes = 0;

/**
 * Undefined until it first arrives. It is fetched again after a lost connection, after a command from this device,
 * and whenever `version` differs.
 * @param {string} path
 * @param {unknown} [version]
 * @returns {any}
 */
export function fetched(path, version) {
  const held = replies.get(path) ?? { failedAt: 0, wantedAt: 0 };
  const wanted = JSON.stringify([live.connection, changes, version]);
  replies.set(path, held);
  held.wantedAt = Date.now();
  if (held.version !== wanted && !held.busy && present() && Date.now() - held.failedAt > RETRY_MS)
    load(path, held, wanted);
  if (held.error) troubles.add(held.error);
  return held.value;
}

/** A version that changes every so often. @param {number} seconds */
export const every = (seconds) => Math.floor(Date.now() / 1000 / seconds);

/**
 * A version that changes with each step of the test. Another tablet can add to a closed one unannounced.
 * @param {number} id
 */
export const revisionOf = (id) => (live.status?.test?.id === id ? revisions(live.status) : `closed ${every(10)}`);

/** @param {number} id @returns {Plan | undefined} */
export const planOf = (id) => fetched(`/api/tests/${id}/plan`, revisionOf(id));

/** @param {number} id @returns {Results | undefined} */
export const resultsOf = (id) => fetched(`/api/tests/${id}/results`, [revisionOf(id), sampling() && every(3)]);

const sampling = () => live.status?.test?.run || Object.values(live.status?.trains ?? {}).some(({ run }) => run);

export function somethingChanged() {
  changes += 1;
}

/** Why replies that were asked for since the last call are missing or old. */
export function takeTroubles() {
  const taken = [...troubles];
  troubles.clear();
  return taken;
}

/** @param {string} path @param {Held} held @param {string} version */
async function load(path, held, version) {
  held.busy = true;
  try {
    Object.assign(held, { value: await get(path), version, error: undefined });
  } catch (error) {
    Object.assign(held, { error: /** @type {Error} */ (error).message, failedAt: Date.now() });
  }
  held.busy = false;
  for (const [each, { wantedAt }] of replies) if (Date.now() - wantedAt > KEPT_MS) replies.delete(each);
  redraw();
}
