// Attaching a sheet to the test in the address, or else the latest.

import { addTo, commandButton } from '../../link/commands.js';
import { planOf, resultsOf } from '../../link/fetched.js';
import { mistake } from '../../link/http.js';
import { ask, toast } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { notice, verdict } from '../../parts/marks.js';
import { route } from '../../shell/route.js';
import { confidentialChoice } from '../steps/questions.js';
import { same } from './draft.js';

/** @import { Attached, Sheet } from './shapes.js' */
/** @typedef {{title?: string, confidential?: boolean}} Filing how the sheet was last attached */

/** As daemon/record/worksheets.py has it. @param {string} [title] */
const filedUnder = (title = '') => title.toLowerCase().trim().split(/\s+/).join(' ');

/** @param {number} id @returns {Attached[]} */
const inForce = (id) => (resultsOf(id)?.worksheets ?? []).filter((each) => !each.superseded_by);

/**
 * @param {Sheet} sheet
 * @param {Filing} filing is brought up to date, and then `filed` is called
 * @param {string} name the start of a title
 * @param {() => void} filed
 * @param {unknown} barred
 */
export function attachButton(sheet, filing, name, filed, barred) {
  const id = route().test;
  if (!id) return h('p.quiet', 'There is no test yet to attach this to.');
  const held = inForce(id).find(({ inputs }) => same(inputs, sheet));
  const onclick = () => askToAttach(id, sheet, filing, name, filed);
  return [
    commandButton(held ? 'Attach again' : `Attach to test ${id}`, onclick, { kind: held ? '' : 'primary', barred }),
    held && h('p.filed', verdict(true, [`In test ${id}`]), ` as “${held.title}”`),
  ];
}

/** @param {number} id @param {Sheet} sheet @param {Filing} filing @param {string} name @param {() => void} filed */
function askToAttach(id, sheet, filing, name, filed) {
  const holder = (/** @type {string} */ title) =>
    inForce(id).find((each) => filedUnder(each.title) === filedUnder(title));
  // A new sheet is never offered a title that would supersede another.
  let title = filing.title ?? name;
  for (let number = 2; !filing.title && holder(title); number++) title = `${name} ${number}`;
  ask({
    title: `Attach to test ${id}`,
    values: { title, confidential: filing.confidential || undefined },
    body(form) {
      const old = holder(form.get('title'));
      return [
        planOf(id)?.job?.name && h('p', planOf(id)?.job?.name),
        form.text('title', 'Title', { hint: 'Such as “Run 2 titration”. It is in a public copy too.' }),
        old && notice(`No. ${old.number} has that title. For another run, give another title.`),
        old && form.tick('superseding', `Supersede no. ${old.number}, which stays on record`),
        old?.confidential && !form.get('confidential') && notice('That one is confidential, and this one is not.'),
        confidentialChoice(form),
      ];
    },
    confirm: 'Attach',
    async submit({ title, confidential, superseding }) {
      if (holder(title) && !superseding) throw mistake('superseding', 'Choose this, or change the title.');
      await addTo(id, { type: 'worksheet', title, confidential, sheet });
      Object.assign(filing, { title, confidential });
      filed();
      toast(`Attached to test ${id}.`, 'pass');
    },
  });
}
