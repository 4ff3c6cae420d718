// The plan that is being written. It is kept on this device as it is typed, and the daemon checks it meanwhile.
// It is the plan itself, not a copy of its known keys, so a key that has no field passes through untouched.

import { post } from '../../link/http.js';
import { live, present } from '../../link/live.js';
import { ask } from '../../parts/dialog.js';
import { h, redraw } from '../../parts/dom.js';
import { recall, remember } from '../../parts/stored.js';

/** @import { Mistake } from '../../link/shapes.js' */
/** @typedef {Record<string, any>} Draft */

const PAUSE_MS = 250;
const RETRY_MS = 2000;

export const blank = () => ({ analyte: {}, cylinder: {} });

/** @type {Draft} */
let unsaved = blank();
/** Changes when the whole draft does, so that every field is filled afresh. */
export let edition = 0;
/** @type {{of: string, mistakes: Mistake[], warnings: string[]}} */
let checked = { of: '', mistakes: [], warnings: [] };
let asking = '';
let timer = 0;

export const draft = () => recall('draft', unsaved);
export const save = () => remember('draft', draft());

/**
 * Asks first, if there is work to lose.
 * @param {Draft} plan
 * @param {string} source
 */
export function startFrom(plan, source) {
  const replace = () => {
    unsaved = blank();
    remember('draft', plan);
    edition += 1;
    location.hash = '#setup/plan';
    redraw();
  };
  if ([blank(), plan].some((each) => JSON.stringify(each) === JSON.stringify(draft()))) return replace();
  ask({
    title: 'Replace the plan',
    body: () => h('p', `The plan on this device gives way to ${source}.`),
    confirm: 'Replace',
    danger: true,
    submit: replace,
  });
}

/** The daemon's last word on the draft, and whether that was said of the draft as it now stands. */
export function check() {
  const of = JSON.stringify([live.connection, draft()]);
  if (of !== checked.of && of !== asking && present()) {
    asking = of;
    clearTimeout(timer);
    timer = setTimeout(() => askDaemon(of), PAUSE_MS);
  }
  return { ...checked, current: of === checked.of };
}

/** @param {string} of */
async function askDaemon(of) {
  try {
    const reply = await post('/api/plans/check', JSON.parse(of)[1]);
    if (asking === of) [checked, asking] = [{ of, ...reply }, ''];
  } catch (error) {
    if (asking === of)
      checked = { of: '', mistakes: [{ key: '', detail: /** @type {Error} */ (error).message }], warnings: [] };
    setTimeout(() => asking === of && (asking = ''), RETRY_MS);
  }
  redraw();
}
