// For any screen that shows one test: which test that is.

import { planOf, resultsOf } from '../../link/fetched.js';
import { h } from '../../parts/dom.js';
import { empty, loading } from '../../parts/layout.js';
import { route } from '../../shell/route.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Plan, Results } from '../../link/shapes.js' */

/**
 * The test in the address, or else the latest.
 * @param {(results: Results, plan: Plan) => View} view
 * @returns {View}
 */
export function withTest(view) {
  const { test } = route();
  if (!test) return empty('There is no test yet', h('a.button', { href: '#setup' }, 'Go to Set-up'));
  const [results, plan] = [resultsOf(test), planOf(test)];
  return results && plan ? view(results, plan) : loading();
}

/** A test may have trains alone. @param {Results} results */
export const hasAnalytes = ({ analytes }) => Object.keys(analytes).length > 0;

export const sourceChip = (/** @type {string} */ source) =>
  source !== 'measured' && h('span.chip.caution', source === 'imported' ? 'Imported' : 'Simulated');

/** @param {Results} results @param {Plan} plan @param {View} [actions] */
export function testHeading({ id, opened, closed, source }, { job = {} }, actions) {
  const about = [job.name && `Test ${id}`, opened.slice(0, 10), job.client, job.site, job.source]
    .filter(Boolean)
    .join(' · ');
  return h(
    'div.heading',
    h('div', h('h2', job.name || `Test ${id}`), h('p.quiet', about)),
    h('div.row', sourceChip(source), source !== 'imported' && h('span.chip', closed ? 'Closed' : 'Open'), actions),
  );
}
