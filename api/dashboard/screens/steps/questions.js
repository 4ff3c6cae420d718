// The commands that need a word or a second thought first.

import { addTo, step } from '../../link/commands.js';
import { mistake } from '../../link/http.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';

/** @import { Outlook } from '../../link/shapes.js' */

/** @param {import('../../parts/form.js').Form} form */
export const confidentialChoice = (form) =>
  form.choice('confidential', 'Confidential', [[true, 'Yes']], {
    none: 'No',
    hint: 'A public copy leaves out what is confidential. Never mark emission data.',
  });

/** @param {number} id */
export const askForNote = (id) =>
  ask({
    title: 'Add a note',
    body: (form) => [
      form.paragraph('text', 'Note', { hint: 'It goes into the record with the time and the name of this device.' }),
      confidentialChoice(form),
    ],
    confirm: 'Add note',
    submit: (values) => addTo(id, { type: 'note', ...values }),
  });

/**
 * For a gas run or a train's.
 * @param {number} run
 * @param {(command: {type: string, run: number}) => Promise<unknown>} send
 * @returns {Parameters<typeof ask>[0]}
 */
export const voiding = (run, send) => ({
  title: `Void run ${run}`,
  body: (form) =>
    form.paragraph('reason', 'Reason', {
      hint: 'The run stays in the record, marked invalid. This cannot be undone.',
    }),
  confirm: 'Void the run',
  danger: true,
  submit: (values) => send({ type: 'void_run', run, ...values }),
});

/** @param {number} id @param {number} run */
export const askToVoid = (id, run) => ask(voiding(run, (command) => addTo(id, command)));

/** @param {number} id @param {number} run */
export const askForStackConditions = (id, run) =>
  ask({
    title: `Flow and moisture in run ${run}`,
    body: (form) => [
      h('p', 'What is given here takes the place of the plan’s value, for this run.'),
      fields(
        form.number('flow_dscfm', 'Flow', { unit: 'dscfm' }),
        form.number('moisture_pct', 'Moisture', { unit: '%' }),
      ),
    ],
    confirm: 'Record',
    submit(values) {
      if (!Object.keys(values).length) throw mistake('flow_dscfm', 'Give the flow, the moisture or both.');
      return addTo(id, { type: 'stack_conditions', run, ...values });
    },
  });

/** @param {Outlook} test */
export const askForPoint = (test) =>
  ask({
    title: 'The probe is at a point',
    body: (form) =>
      form.text('name', 'Point', { hint: test.run ? '' : 'Outside a run, this is part of the stratification test.' }),
    confirm: 'Record',
    submit: (values) => step(test, { type: 'point', ...values }),
  });

/** @param {Outlook} test */
export const askToPause = (test) =>
  ask({
    title: `Pause run ${test.run?.number}`,
    values: { port_change: true },
    body: (form) =>
      form.choice('port_change', 'Does the probe leave the stack?', [
        [true, 'Yes, a port change'],
        [false, 'No'],
      ]),
    confirm: 'Pause the run',
    submit: (values) => step(test, { type: 'pause_run', ...values }),
  });

/** @param {number} id @param {string[]} analytes */
export const askForAdjustment = (id, analytes) =>
  ask({
    title: 'Record an adjustment',
    body: (form) => [
      h('p', 'A change of zero or span calls for a new calibration error test. Do any post-run check first (7E 8.5).'),
      form.choice('analyte', 'Analyzer', analytes),
      form.paragraph('text', 'What was changed'),
    ],
    confirm: 'Record',
    danger: true,
    submit: (values) => addTo(id, { type: 'adjust', ...values }),
  });

/** @param {Outlook} test */
export const askToClose = (test) =>
  ask({
    title: 'Close the test',
    body: () => h('p', 'No more gas or runs can be added. Notes, voids and corrections still can.'),
    confirm: 'Close the test',
    submit: () => step(test, { type: 'close_test' }),
  });
