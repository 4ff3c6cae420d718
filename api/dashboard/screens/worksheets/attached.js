// The worksheets of a test, newest first, as the daemon works them out from the record.

import { isOperator } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { Form } from '../../parts/form.js';
import { empty, panel } from '../../parts/layout.js';
import { notice, verdict } from '../../parts/marks.js';
import { schemaFields } from '../../parts/schema_form/fields.js';
import { testHeading, withTest } from '../qa/heading.js';
import { startFrom } from './draft.js';
import { withKinds } from './kinds.js';
import { criteriaVerdict, details, figures } from './worked.js';

/** @import { Attached, Kind } from './shapes.js' */

/** The one that is unfolded, as its test and its number. */
let unfolded = '';

export const attachedSheets = () =>
  withKinds((kinds) =>
    withTest((results, plan) => [
      testHeading(results, plan),
      results.worksheets.length
        ? results.worksheets.toReversed().map((each) => {
            const kind = kinds.find(({ kind }) => kind === each.inputs.kind);
            return card(each, kind, `${results.id} ${each.number}`);
          })
        : empty('No worksheet is attached', h('p.quiet', 'One that is attached goes into this test’s data package.')),
    ]),
  );

/** @param {Attached} attached @param {Kind | undefined} kind @param {string} key */
function card({ number, title, time, superseded_by, confidential, inputs, results, mistakes }, kind, key) {
  const open = unfolded === key;
  const about = [`No. ${number}`, time.slice(0, 16).replace('T', ' '), kind?.title].filter(Boolean).join(' · ');
  const revise = (/** @type {Kind} */ kind) =>
    startFrom(kind, { values: structuredClone(inputs), title, confidential }, `no. ${number}`);
  const head = h(
    'div.row',
    h('span.quiet.grow', about),
    kind &&
      isOperator() &&
      h('button', { 'aria-label': `Revise no. ${number}`, onclick: () => revise(kind) }, 'Revise'),
    h('button', { 'aria-expanded': open, onclick: () => (unfolded = open ? '' : key) }, open ? 'Hide' : 'Show'),
  );
  const standing = superseded_by
    ? h('span.chip', `Superseded by no. ${superseded_by}`)
    : results
      ? criteriaVerdict(results)
      : mistakes.length > 0 && verdict(false, ['', 'Has mistakes']);
  const given = (/** @type {Kind} */ { schema }) =>
    h('fieldset.given', { disabled: true }, schemaFields(new Form(inputs, { mistakes }), schema, { example: inputs }));
  return h(
    'div.stack',
    { key },
    panel(
      title,
      h(
        'div.stack',
        head,
        mistakes.map(({ key, detail }) => notice(`${key}: ${detail}`, 'fail')),
        open && results && figures(results),
      ),
      h('div.row', confidential && h('span.chip.caution', 'Confidential'), standing),
    ),
    open && h('div.stack.unfolded', results && details(results), kind && panel('Inputs', given(kind))),
  );
}
