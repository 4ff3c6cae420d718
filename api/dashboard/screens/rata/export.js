// The plant's minute export. The daemon first says what the file holds, and nothing is recorded until that is confirmed.

import { attempt } from '../../link/commands.js';
import { somethingChanged } from '../../link/fetched.js';
import { Refusal, mistake, request } from '../../link/http.js';
import { ask, toast } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { notice } from '../../parts/marks.js';

/** @import { Form } from '../../parts/form.js' */
/** @import { Audits } from './shapes.js' */
/** @typedef {{name: string, contents: Blob}} Picked */
/** @typedef {Record<string, string | string[]>} Hints */

const UPLOAD_MS = 120_000;

const picker = Object.assign(document.createElement('input'), { type: 'file' });

/** @param {Audits} test */
export function pickExport(test) {
  picker.onchange = () =>
    attempt(async () => {
      const file = picker.files?.[0];
      const picked = file && { name: file.name.slice(0, 200), contents: new Blob([await file.arrayBuffer()]) };
      picker.value = '';
      if (!picked) return;
      try {
        await askForColumns(test, picked, {});
      } catch (error) {
        if (!(error instanceof Refusal) || error.status !== 422) throw error;
        askHowToRead(test, picked, {}, error.message);
      }
    });
  picker.click();
}

/** @param {number} id @param {Picked} file @param {Hints} options @param {string} [key] */
async function upload(id, file, options, key) {
  const pairs = Object.entries(options).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const path = `/api/tests/${id}/plant-export?${new URLSearchParams([['file', file.name], ...pairs])}`;
  return (await request('POST', path, { body: file.contents, key, timeoutMs: UPLOAD_MS })).json();
}

/** @param {Audits} test @param {Picked} file @param {Hints} hints */
async function askForColumns(test, file, hints) {
  // Which end of its minute a time names is asked below, and need not be warned of.
  const found = await upload(test.id, file, { ...hints, stamps: 'start', preview: 'true' });
  const labels = found.columns.map((/** @type {{label: string}} */ column) => column.label);
  const key = crypto.getRandomValues(new Uint32Array(4)).join('-');
  ask({
    title: `Import ${file.name}`,
    values: { columns: found.chosen },
    body: (form) => [
      h('p', `It has rows from ${found.span.join(' to ')}, by the plant’s clock.`),
      Object.entries(test.rata).map(([name, { terms }]) =>
        form.at('columns').choice(name, `${name}, in ${terms}`, labels, { none: 'Not in this file', wide: true }),
      ),
      form.choice('stamps', 'A row’s time is its minute’s', [
        ['start', 'Start'],
        ['end', 'End'],
      ]),
      found.warnings.map((/** @type {string} */ text) => notice(text)),
      h('button.bare', { type: 'button', onclick: () => askHowToRead(test, file, hints) }, 'Read it another way'),
    ],
    confirm: 'Import',
    async submit({ columns, stamps }) {
      const column = Object.entries(columns).map(([name, label]) => `${name}=${label}`);
      if (!column.length) throw new Error('Choose a column for at least one CEMS.');
      if (!stamps) throw mistake('stamps', 'Ask the plant. The wrong one shifts every run by a minute.');
      await upload(test.id, file, { ...hints, stamps, column }, key);
      somethingChanged();
      toast('The plant’s minutes are recorded.', 'pass');
    },
  });
}

/** @param {Audits} test @param {Picked} file @param {Hints} hints @param {string} [trouble] */
function askHowToRead(test, file, hints, trouble) {
  ask({
    title: `How to read ${file.name}`,
    values: { ...hints },
    body: (form) => [trouble && notice(trouble), hintFields(form)],
    confirm: 'Read it',
    submit: (values) => askForColumns(test, file, values),
  });
}

/** @param {Form} form */
const hintFields = (form) =>
  fields(
    form.choice(
      'date_order',
      'Dates',
      [
        ['mdy', 'Month first'],
        ['dmy', 'Day first'],
      ],
      { none: 'As found', wide: true },
    ),
    form.choice(
      'decimal',
      'Decimal mark',
      [
        ['point', 'Point'],
        ['comma', 'Comma'],
      ],
      { none: 'As found', wide: true },
    ),
    form.text('timezone', 'Time zone', { placeholder: 'The plant’s', hint: 'Such as UTC or -06:00.' }),
    form.text('tab', 'Workbook tab'),
    form.list('missing', 'Codes for no reading', { placeholder: '-999, CAL' }),
    form.list('good_status', 'Status codes of good readings'),
  );
