// Every test in the record, to open or to start the next plan from.

import { commandButton, isOperator } from '../../link/commands.js';
import { every, fetched } from '../../link/fetched.js';
import { get } from '../../link/http.js';
import { h } from '../../parts/dom.js';
import { empty, loading, panel } from '../../parts/layout.js';
import { dayAndMinute } from '../../parts/times.js';
import { sourceChip } from '../qa/heading.js';
import { startFrom } from './draft.js';

/** @import { ListedTest, Status } from '../../link/shapes.js' */

/** @param {Status} status */
export function earlierTests(status) {
  /** @type {ListedTest[] | undefined} */
  const tests = fetched('/api/tests', [status.latest_test, status.test?.id, every(30)]);
  if (!tests) return loading();
  if (!tests.length) return empty('There is no test yet');
  const item = (/** @type {ListedTest} */ { id, opened, closed, source, job, analytes }) => {
    const about = [`Test ${id}`, dayAndMinute(opened, status.utc_offset_s), job.client, job.site, analytes.join(', ')];
    const copy = async () => startFrom(await get(`/api/tests/${id}/plan`), `that of test ${id}`);
    return h(
      'li.row',
      h(
        'div.grow',
        h('strong', job.name || `Test ${id}`),
        ' ',
        sourceChip(source),
        ' ',
        !closed && h('span.chip', 'Open'),
        h('small.line', about.filter(Boolean).join(' · ')),
      ),
      h(
        'div.row',
        isOperator() && commandButton('Copy plan', copy, { label: `Copy plan of test ${id}` }),
        h('a.button', { href: `#qa?test=${id}`, 'aria-label': `Results of test ${id}` }, 'Results'),
      ),
    );
  };
  return panel('Tests', h('ul.rows', tests.map(item)));
}
