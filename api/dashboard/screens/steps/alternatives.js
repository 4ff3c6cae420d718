// The steps of Method 7E's alternatives that take a typed number, or that a tester may take out of turn.

import { addTo, commandButton, step } from '../../link/commands.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { withKeypad } from '../../parts/keypad.js';
import { panel } from '../../parts/layout.js';

/** @import { Command, Outlook, Plan } from '../../link/shapes.js' */

/** @param {Plan | undefined} plan @param {string} key */
const choosing = (plan, key) =>
  Object.entries(plan?.analyte ?? {}).flatMap(([name, each]) => (key in each ? [name] : []));

/** The recovery rests on the flows as they are read on the day. @param {Outlook} test @param {Plan | undefined} plan @param {Command} command */
export function askForSpike(test, plan, command) {
  const planned = /** @type {Record<string, number>} */ (plan?.analyte?.[String(command.analyte)]?.spike ?? {});
  ask({
    title: `Start the ${command.level} spike of ${command.analyte}`,
    values: { spike_lpm: planned[`${command.level}_lpm`], total_lpm: planned.total_lpm },
    body: (form) =>
      withKeypad(
        fields(
          form.number('spike_lpm', 'Spike flow', { unit: 'L/min', keypad: true }),
          form.number('total_lpm', 'Total flow', { unit: 'L/min', keypad: true }),
        ),
        h('p', 'These are the plan’s. Change them to what the flow meters read.'),
      ),
    confirm: 'The spike is on',
    submit: (values) => step(test, { ...command, ...values }),
  });
}

/** @param {number} id @param {string} analyte */
const askForBagFlow = (id, analyte) =>
  ask({
    title: `Flow into the ${analyte} bag`,
    body: (form) =>
      withKeypad(
        fields(
          form.number('rate_lpm', 'Rate', { unit: 'L/min', keypad: true }),
          form.number('dp_inh2o', 'Stack ΔP', { unit: 'in. H₂O', keypad: true }),
        ),
        h('p', 'Keep the rate in proportion to the stack’s velocity (Method 10, 8.4.2).'),
      ),
    confirm: 'Record',
    submit: (values) => addTo(id, { type: 'bag_flow', analyte, ...values }),
  });

/** @param {number} id @param {string} analyte @param {number} run @param {Record<string, any>} [known] */
export const askForBagRecord = (id, analyte, run, { label, leak_tested, co2_pct } = {}) =>
  ask({
    title: `The ${analyte} bag of run ${run}`,
    values: { label, leak_tested, co2_pct },
    body: (form) =>
      fields(
        form.text('label', 'Label'),
        form.number('co2_pct', 'CO₂ in the bag', { unit: '%', hint: 'For Eq. 10-1.' }),
        form.choice(
          'leak_tested',
          'Its leak test',
          [
            [true, 'Passed'],
            [false, 'Failed'],
          ],
          { wide: true, hint: 'A failure voids the run.' },
        ),
      ),
    confirm: 'Record',
    submit: (values) => addTo(id, { type: 'bag_record', analyte, run, ...values }),
  });

/** While a run fills its bags. @param {Outlook} test @param {Plan | undefined} plan */
export const bagButtons = ({ id, run }, plan) =>
  choosing(plan, 'integrated')
    .filter((name) => run && name in run.analytes)
    .map((name) =>
      h(
        'div.row.even',
        commandButton(`${name} bag flow`, () => askForBagFlow(id, name)),
        commandButton(`${name} bag record`, () => run && askForBagRecord(id, name, run.number)),
      ),
    );

/** @param {Outlook} test @param {Plan} plan */
export function alternativeControls(test, plan) {
  const buttons = [
    ...choosing(plan, 'converter_bag').map((analyte) =>
      commandButton(`Converter bag on ${analyte}`, () => step(test, { type: 'converter_bag', analyte })),
    ),
    ...choosing(plan, 'spike').flatMap((analyte) =>
      ['low', 'high'].map((level) =>
        commandButton(`Spike ${analyte} ${level}`, () => askForSpike(test, plan, { type: 'spike', analyte, level })),
      ),
    ),
  ];
  return buttons.length > 0 && panel('Bags and spikes', h('div.row', buttons));
}

/** For the timeline. @type {Record<string, (body: Record<string, any>) => string>} */
export const ALTERNATIVE_WORDS = {
  converter_bag: ({ analyte }) => `Converter bag on ${analyte}`,
  spike: ({ analyte, level, spike_lpm }) => `${analyte} spiked ${level}${spike_lpm ? `, at ${spike_lpm} L/min` : ''}`,
  analyze_bag: ({ analyte, run }) => `${analyte} bag of run ${run} attached`,
  bag_flow: ({ analyte, rate_lpm }) => `${analyte} bag filling at ${rate_lpm} L/min`,
  bag_record: ({ analyte, run, label }) =>
    `${analyte} bag${run ? ` of run ${run}` : ''} recorded${label ? ` as ${label}` : ''}`,
};
