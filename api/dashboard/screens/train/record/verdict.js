// Where a run stands, and why.

import { h } from '../../../parts/dom.js';
import { notice, verdict } from '../../../parts/marks.js';
import { labelOf } from '../quantities.js';

/** @import { Run } from '../shapes.js' */

/** @type {Record<string, string>} */
const AWAITED = {
  end: 'its end',
  dial: 'the meter’s dial',
  'leak-check': 'the leak check',
  'pitot-check': 'the pitot check',
  'leak-decision': 'a decision on its leak',
  impingers: 'the impinger weights',
  composition: 'O₂ and CO₂',
  'bias-check': 'the analyzers’ bias check',
  lab: 'the laboratory’s weights',
  correction: 'a correction',
};

export const listed = (/** @type {string[]} */ words) => new Intl.ListFormat('en-GB').format(words);

export const validity = (/** @type {boolean | null} */ valid) => verdict(valid, ['Valid', 'Invalid', 'Pending']);

/** What its results take from an estimate. @param {Run} run */
export const estimatedIn = ({ results, sources }) =>
  results ? Object.keys(sources).filter((key) => sources[key] === 'estimate') : [];

/** @param {Pick<Run, 'reasons' | 'awaiting'>} run @param {string[]} estimated */
export const standing = ({ reasons, awaiting }, estimated) => [
  reasons.map(({ detail }) => notice(detail, 'fail')),
  awaiting.length > 0 && h('p.quiet', `It awaits ${listed(awaiting.map((code) => AWAITED[code] ?? code))}.`),
  estimated.length > 0 &&
    notice(`Provisional: these figures rest on estimates (${estimated.map(labelOf).join(', ')}).`),
];
