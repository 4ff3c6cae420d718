// The screens, in the order of the navigation. To add one, write its module and list it here.

import access from './access.js';
import alarms from './alarms.js';
import live from './live/screen.js';
import qa from './qa/screen.js';
import rack from './rack.js';
import rata from './rata/screen.js';
import setup from './setup/screen.js';
import steps from './steps/screen.js';
import train from './train/screen.js';
import worksheets from './worksheets/screen.js';

/**
 * @typedef {object} Screen
 * @property {string} id its address, as in `#id`
 * @property {string} title one short word
 * @property {string} icon an SVG path, stroked on a grid of 24
 * @property {(status: import('../link/shapes.js').Status) => import('../parts/dom.js').View} view
 *   called at every change, with the last status that was heard. `present()` says whether that is still fresh
 * @property {() => number} [badge] how many things there want attention
 */

/** @type {Screen[]} */
export const SCREENS = [live, steps, train, qa, rata, worksheets, setup, alarms, rack, access];
