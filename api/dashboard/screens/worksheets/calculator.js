// The daemon works a sheet out at each change. No arithmetic of a method is done on the tablet.

import { Refusal, post } from '../../link/http.js';
import { present } from '../../link/live.js';
import { redraw } from '../../parts/dom.js';

/** @import { Mistake } from '../../link/shapes.js' */
/** @import { Sheet, Worked } from './shapes.js' */
/** @typedef {{worked: Worked | null, mistakes: Mistake[], current: boolean}} Answer */

const PAUSE_MS = 250;
const RETRY_MS = 2000;

/**
 * Gives a function for a view to call. That has the daemon's last word, and whether it was of the sheet as it stands.
 * @returns {(sheet: Sheet) => Answer}
 */
export function calculator() {
  /** @type {{of: string, worked: Worked | null, mistakes: Mistake[]}} */
  let last = { of: '', worked: null, mistakes: [] };
  let [asking, timer] = ['', 0];

  /** @param {string} of */
  async function askDaemon(of) {
    const answer = await post('/api/worksheets/calculate', JSON.parse(of)).then(
      (worked) => ({ worked, mistakes: [] }),
      (error) =>
        error instanceof Refusal && {
          worked: null,
          mistakes: error.mistakes.length ? error.mistakes : [{ key: '', detail: error.message }],
        },
    );
    if (asking !== of) return;
    if (answer) [last, asking] = [{ of, ...answer }, ''];
    else timer = setTimeout(() => (asking = ''), RETRY_MS);
    redraw();
  }

  return (sheet) => {
    const of = JSON.stringify(sheet);
    if (of !== last.of && of !== asking && present()) {
      asking = of;
      clearTimeout(timer);
      timer = setTimeout(() => askDaemon(of), PAUSE_MS);
    }
    return { worked: last.worked, mistakes: last.mistakes, current: of === last.of };
  };
}
