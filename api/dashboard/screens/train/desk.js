// Commands to one train, and which train this device is looking at.

import { send } from '../../link/commands.js';
import { present } from '../../link/live.js';
import { ask, closeDialog } from '../../parts/dialog.js';
import { recall, remember } from '../../parts/stored.js';

/** @import { Command } from '../../link/shapes.js' */
/** @import { Question } from '../../parts/dialog.js' */
/** @import { Desk } from './shapes.js' */

/** @param {string[]} names */
export const chosenTrain = (names) => names.find((name) => name === recall('train', '')) ?? names[0];

/** The props of a link to a train. @param {string} name */
export const linkTo = (name, href = '#train') => ({
  href,
  onclick() {
    // The address may stay as it is, and one train's question must not stand over another's screen.
    if (name !== chosenTrain(Object.keys(present()?.trains ?? {}))) closeDialog();
    remember('train', name);
  },
});

/** A dialog that says which train it is for. @param {Desk} desk @param {Question} question */
export const askAbout = ({ name }, question) => ask({ ...question, subject: `Train ${name}` });

/**
 * A step, refused if the train has moved on from what the tester was looking at.
 * @param {Desk} desk
 * @param {Command} command
 * @returns {Promise<{revision: number}>}
 */
export const step = ({ test, name, train }, command, revision = train.revision) =>
  send(`/api/tests/${test}/trains/commands?revision=${revision}`, { ...command, train: name });

/**
 * A weight, a void or a correction. It names its run, and so holds wherever the train stands.
 * @param {Desk} desk
 * @param {Command} command
 * @returns {Promise<{revision: number}>}
 */
export const addTo = ({ test, name }, command) =>
  send(`/api/tests/${test}/trains/commands`, { ...command, train: name });

/** The train this second, for a dialog that stays open. @param {Desk} desk */
export const trainNow = ({ test, name }) => (present()?.test?.id === test ? present()?.trains[name] : undefined);

/** Whether a channel gives this reading, so that it need not be typed. @param {Desk} desk @param {string} key */
export const isWired = ({ train }, key) => train.gauges[key].source === 'channel';
