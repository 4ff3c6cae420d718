// Commands. None is ever carried out twice, for three reasons:
// a retry bears the key of the first try; a step bears the revision of the test that the tester was looking at;
// and buttons rest for a moment after a command, or after the test has moved on under the finger.

import { toast } from '../parts/dialog.js';
import { h, redraw } from '../parts/dom.js';
import { somethingChanged } from './fetched.js';
import { Refusal, request, sleep } from './http.js';
import { live, present } from './live.js';

/** @import { View } from '../parts/dom.js' */
/** @import { Command, Outlook } from './shapes.js' */

const TRIES = 3;
const TRY_MS = 4000;
const REST_MS = 500;

let sent = 0;
let underWay = 0;
let answeredAt = 0;
/** The last command, if it got no answer. Sent again by hand, it is still the same command. */
let unanswered = { words: '', key: '' };

/**
 * Throws a Refusal, or an Error if nothing came back.
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function send(path, body, method = 'POST') {
  const words = JSON.stringify([method, path, body]);
  const key = unanswered.words === words ? unanswered.key : crypto.getRandomValues(new Uint32Array(4)).join('-');
  unanswered = { words: '', key: '' };
  underWay += 1;
  const turn = ++sent;
  try {
    for (let tried = 0; tried < TRIES; tried++) {
      if (tried) await sleep(tried * REST_MS);
      // A retry must never open what "Close all gas" has shut in the meantime.
      if (turn !== sent) break;
      try {
        return await (await request(method, path, { body, key, timeoutMs: TRY_MS })).json();
      } catch (error) {
        if (error instanceof Refusal) throw error;
      }
    }
    unanswered = { words, key };
    throw new Error('The daemon did not answer, so this may or may not have been done. Trying again is safe.');
  } finally {
    underWay -= 1;
    answeredAt = Date.now();
    somethingChanged();
    redraw();
  }
}

/**
 * A step, refused if the test has moved on from `seen`.
 * @param {Outlook} seen
 * @param {Command} command
 */
export const step = (seen, command) => send(`/api/tests/${seen.id}/commands?revision=${seen.revision}`, command);

/**
 * A note, a void or a correction, which holds wherever the test stands.
 * @param {number} id
 * @param {Command} command
 */
export const addTo = (id, command) => send(`/api/tests/${id}/commands`, command);

/** Says why, if it fails. @param {() => unknown} action */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    toast(/** @type {Error} */ (error).message);
  }
}

export const isOperator = () => live.you?.role === 'operator';

/** Why this device can change nothing just now. */
export const hindrance = () =>
  !isOperator() ? 'An observer can change nothing.' : present() ? null : 'There is no connection.';

/**
 * A button for anything that changes something. It is disabled for an observer and without a connection.
 * @param {View} words
 * @param {() => unknown} action
 * @param {{kind?: string, barred?: unknown, label?: string}} [options] `kind` is a class, and `label` a fuller name
 */
export function commandButton(words, action, { kind, barred, label } = {}) {
  const restMs = () => Math.max(answeredAt, live.movedAt) + REST_MS - Date.now();
  const resting = () => underWay > 0 || (restMs() > 0 && restMs() <= REST_MS);
  if (resting()) wakeIn(restMs());
  const disabled = Boolean(barred || hindrance());
  const onclick = () => resting() || attempt(action);
  // So that it is never reused for another command while a finger is on it.
  const key = label ?? (typeof words === 'string' ? words : undefined);
  return h(
    'button',
    { key, type: 'button', class: kind, disabled, 'aria-disabled': resting() || null, 'aria-label': label, onclick },
    words,
  );
}

let waking = 0;

/** @param {number} ms */
function wakeIn(ms) {
  clearTimeout(waking);
  if (ms > 0) waking = setTimeout(redraw, ms);
}
