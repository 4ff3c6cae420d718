// The plan editor: its sections, the daemon's check of it, and the ways in and out.

import { attempt, commandButton, isOperator, send } from '../../link/commands.js';
import { download, get, post } from '../../link/http.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { Form, sentence } from '../../parts/form.js';
import { panel } from '../../parts/layout.js';
import { ICONS, icon, notice, verdict } from '../../parts/marks.js';
import { withTest } from '../qa/heading.js';
import { blank, check, draft, edition, save, startFrom } from './draft.js';
import { SECTIONS } from './sections.js';

/** @import { Mistake, Status } from '../../link/shapes.js' */

const picker = Object.assign(document.createElement('input'), { type: 'file', accept: '.toml,.txt,text/plain' });
picker.onchange = () =>
  attempt(async () => {
    const file = picker.files?.[0];
    const contents = file && new Blob([await file.arrayBuffer()]);
    picker.value = '';
    if (file) startFrom(await post('/api/plans/import', contents), file.name);
  });

/** @param {Status} status */
export function editor(status) {
  if (!isOperator()) {
    return withTest((_, plan) =>
      h('fieldset.stack', { disabled: true, 'aria-label': 'The plan of the test' }, sections(new Form(plan), status)),
    );
  }
  const { mistakes, warnings, current } = check();
  const form = new Form(draft(), { id: 'plan', mistakes, changed: save });
  const sound = current && !mistakes.length;
  const fileName = `${`${draft().job?.name ?? ''}`.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60) || 'plan'}.toml`;
  const latest = status.latest_test;
  return h(
    'div.editor',
    h(
      'div.row.sources',
      latest &&
        commandButton(`Copy test ${latest}`, async () =>
          startFrom(await get(`/api/tests/${latest}/plan`), `that of test ${latest}`),
        ),
      commandButton('Import', () => picker.click()),
      commandButton('Export', () => download(fileName, 'POST', '/api/plans/export', { body: draft() })),
      commandButton('Clear', () => startFrom(blank(), 'an empty one')),
    ),
    h('div.stack.sections', { key: edition }, sections(form, status)),
    h(
      'div.checklist',
      panel(
        'Check',
        h(
          'div.stack',
          commandButton('Open the test', () => openTest(status), { kind: 'primary', barred: !sound }),
          mistakes.map(mistakeButton),
          warnings.map((text) => notice(text)),
        ),
        verdict(current ? sound : null, ['Ready', `${mistakes.length} to mend`, 'Checking']),
      ),
    ),
  );
}

/** @param {Form} form @param {Status} status */
function sections(form, status) {
  const drawn = SECTIONS.map((section) => section(form, status));
  const kept = form.untouched().map((path) => {
    const name = path.join('.');
    const submit = () => form.at(...path.slice(0, -1)).set(path[path.length - 1], undefined);
    const onclick = () => ask({ title: `Remove ${name}`, confirm: 'Remove', danger: true, submit });
    return h(
      'li.between',
      { 'data-key': name },
      h('code', name),
      h('button.bare', { 'aria-label': `Remove ${name}`, onclick }, 'Remove'),
    );
  });
  const hint = h('p.quiet', 'These have no field here, and are kept as they are. To change one, export the plan.');
  return [drawn, kept.length > 0 && panel('Also in this plan', h('div.stack', hint, h('ul.rows', kept)))];
}

/** A tap leads to its field, or to the nearest one. @param {Mistake} mistake */
function mistakeButton(mistake) {
  const onclick = () => {
    const parts = mistake.key.split('.');
    const field = parts
      .map((_, index) =>
        document.querySelector(`[data-key="${CSS.escape(parts.slice(0, parts.length - index).join('.'))}"]`),
      )
      .find(Boolean);
    field?.closest('details')?.setAttribute('open', '');
    field?.scrollIntoView({ block: 'center' });
    /** @type {HTMLElement | null | undefined} */ (field?.querySelector('input, select'))?.focus({
      preventScroll: true,
    });
  };
  const place = mistake.key.replaceAll('.', ' › ').replaceAll('_', ' ');
  return h('button.to-mend', { onclick }, icon(ICONS.fail), h('span', h('strong', place), sentence(mistake)));
}

/** @param {Status} status */
function openTest({ test }) {
  const open = async () => {
    await send('/api/tests', draft());
    location.hash = Object.keys(draft().analyte ?? {}).length ? '#live' : '#train';
  };
  if (!test) return open();
  const body = () => h('p', `Test ${test.id} is open. It will be closed, and the new test starts with no calibration.`);
  ask({ title: 'Open a new test', body, confirm: 'Close it and open the new one', danger: true, submit: open });
}
