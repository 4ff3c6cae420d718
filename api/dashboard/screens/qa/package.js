// The data package, which the daemon takes some seconds to write.

import { isOperator } from '../../link/commands.js';
import { planOf } from '../../link/fetched.js';
import { download } from '../../link/http.js';
import { present } from '../../link/live.js';
import { ask, toast } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { notice } from '../../parts/marks.js';

/** @import { Results } from '../../link/shapes.js' */

// A long test on a slow PC, behind another tablet's package.
const PATIENCE_MS = 600_000;

let writing = false;

/** @param {Results} results */
export const packageButton = (results) =>
  isOperator() &&
  h(
    'button',
    { disabled: writing || !present(), onclick: () => askForPackage(results) },
    writing ? 'Writing…' : 'Package',
  );

/** @param {Results} results */
function askForPackage({ id, opened, closed, source, worksheets }) {
  const plan = planOf(id);
  const job = (plan?.job?.name ?? '')
    .replace(/[^A-Za-z0-9]+/g, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 60);
  const sheets = worksheets.filter((each) => each.confidential).map(({ title }) => `the worksheet “${title}”`);
  const marked = [...new Set([...(plan?.confidential ?? []), ...sheets]), 'notes marked confidential'];
  const leftOut = new Intl.ListFormat('en').format(marked);
  ask({
    title: `Data package of test ${id}`,
    values: { public: false },
    body: (form) => [
      h('p', 'A zip of the report, the workbook, every reading and the record. Recording goes on meanwhile.'),
      form.choice(
        'public',
        'Copy',
        [
          [false, 'Full'],
          [true, 'Public'],
        ],
        {
          hint: form.get('public') ? `This leaves out ${leftOut}.` : 'This has everything, even what is confidential.',
        },
      ),
      !closed && source !== 'imported' && notice('The test is still open, and the report will say so.'),
      h('p.quiet', { role: 'status' }, writing && 'Writing. This takes some seconds, and goes on if you leave.'),
    ],
    confirm: 'Download',
    async submit(values) {
      const name = [opened.slice(0, 10), job, `test-${id}`, values.public && 'public'].filter(Boolean).join('-');
      writing = true;
      try {
        await download(`${name}.zip`, 'GET', `/api/tests/${id}/package?public=${values.public}`, {
          timeoutMs: PATIENCE_MS,
        });
      } finally {
        writing = false;
      }
      toast(`${name}.zip is in this device’s downloads.`, 'pass');
    },
  });
}
