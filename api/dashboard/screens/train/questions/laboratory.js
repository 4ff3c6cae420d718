// One container of a run's catch. This is typed at a desk, so it takes the device's own keyboard.

import { resultsOf } from '../../../link/fetched.js';
import { mistake } from '../../../link/http.js';
import { live } from '../../../link/live.js';
import { h } from '../../../parts/dom.js';
import { fields } from '../../../parts/form.js';
import { fold } from '../../../parts/layout.js';
import { dayAndMinute } from '../../../parts/times.js';
import { addTo, askAbout } from '../desk.js';
import { reasonField, requireReason } from './numbers.js';

/** @import { Form } from '../../../parts/form.js' */
/** @import { Desk, Run } from '../shapes.js' */

const WEIGHINGS = { tare_weighings: 'Tare', final_weighings: 'Final' };

/** As they were entered. @param {Run} run @returns {Record<string, any>[]} */
export const fractionsOf = (run) => run.sheet?.catch ?? [];

/** @param {Run} run */
const isComplete = (run) => !run.void_reason && !run.awaiting.includes('lab');

/** @param {Desk} desk @param {Run} run @param {Record<string, any>} fraction one of the run's, or the start of a new one */
export function askForFraction(desk, run, fraction) {
  const replaces = fractionsOf(run).includes(fraction);
  const values = structuredClone(fraction);
  for (const key in WEIGHINGS) values[key] = { ...values[key] };
  askAbout(desk, {
    title: `${replaces ? 'Correct' : 'Add'} ${fraction.name ?? 'a fraction'}, run ${run.number}`,
    values: { catch: values },
    body: (form) => [fractionFields(form.at('catch'), fraction), replaces && reasonField(form)],
    confirm: 'Record',
    submit({ catch: typed, reason }) {
      if (!typed.name) throw mistake('catch.name', 'Give it a name.');
      // Another tablet may have added to the run since this was asked, and a fraction replaces one of its name.
      const now = resultsOf(desk.test)?.trains?.[desk.name].runs.find(({ number }) => number === run.number) ?? run;
      const others = fractionsOf(now).filter(({ name }) => !replaces || name !== fraction.name);
      if (others.some(({ name }) => name === typed.name.trim()))
        throw mistake('catch.name', 'The run has a fraction of this name already.');
      if (replaces) requireReason({ reason });
      const whole = { ...typed };
      for (const key in WEIGHINGS) whole[key] = Object.values(typed[key]).filter((each) => Object.keys(each).length);
      const remove = replaces && typed.name.trim() !== fraction.name ? [fraction.name] : [];
      return addTo(desk, { type: 'lab', run: run.number, catch: [whole], remove, complete: isComplete(now), reason });
    },
  });
}

/** @param {Desk} desk @param {Run} run @param {string} name */
export const askToRemoveFraction = (desk, run, name) =>
  askAbout(desk, {
    title: `Remove ${name} from run ${run.number}`,
    body: reasonField,
    confirm: 'Remove',
    danger: true,
    submit(values) {
      requireReason(values);
      return addTo(desk, { type: 'lab', run: run.number, remove: [name], complete: false, ...values });
    },
  });

/** @param {Form} form @param {Record<string, any>} fraction */
function fractionFields(form, fraction) {
  return [
    fields(
      form.text('name', 'Name'),
      form.text('container', 'Container number'),
      form.choice(
        'half',
        'Half',
        [
          ['front', 'Front'],
          ['back', 'Back'],
        ],
        { usual: 'front' },
      ),
      form.number('tare_g', 'Tare', { unit: 'g' }),
      form.number('final_g', 'Final', { unit: 'g' }),
      form.number('net_mg', 'Or net', { unit: 'mg' }),
    ),
    fold(
      'Weighings to constant weight',
      fraction.tare_weighings || fraction.final_weighings,
      h(
        'div.stack',
        h('small', 'Oldest first. Where the tare or the final weight above is empty, its last weighing is used.'),
        Object.entries(WEIGHINGS).map(([key, words]) => weighings(form, key, words)),
      ),
    ),
    fold(
      'Solvent, blank and aliquot',
      fraction.solvent || fraction.solvent_ml || fraction.aliquot_fraction,
      fields(
        form.choice(
          'solvent',
          'Solvent',
          [
            ['acetone', 'Acetone'],
            ['water', 'Water'],
            ['other', 'Other'],
          ],
          {
            hint: 'An acetone blank is capped at 0.001 % of its weight. The front half is in acetone unless you say.',
          },
        ),
        form.number('solvent_ml', 'Evaporated', { unit: 'ml' }),
        form.number('blank_mg', 'Blank residue', { unit: 'mg' }),
        form.number('blank_ml', 'Blank volume', { unit: 'ml' }),
        form.number('blank_mg_per_ml', 'Or blank', { unit: 'mg/ml' }),
        form.number('solvent_g_per_ml', 'Density', { unit: 'g/ml', placeholder: '0.79' }),
        form.number('aliquot_fraction', 'Share analyzed', { placeholder: '1' }),
      ),
    ),
  ];
}

/** There is always one empty row, for the next. @param {Form} form @param {string} key @param {string} words */
function weighings(form, key, words) {
  const offsetS = live.status?.utc_offset_s ?? 0;
  const local = (/** @type {string} */ time) =>
    /(Z|[+-]\d\d:\d\d)$/.test(time) ? dayAndMinute(time, offsetS).replace(' ', 'T') : time.slice(0, 16);
  const inUtc = (/** @type {string} */ text) => new Date(Date.parse(`${text}Z`) - offsetS * 1000).toJSON() ?? text;
  return Array.from({ length: Object.keys(form.get(key)).length + 1 }, (_, index) => {
    const one = form.at(key, `${index}`);
    return h(
      'div.weighing',
      one.number('g', `${words} ${index + 1}`, { unit: 'g' }),
      one.typed('time', `Time of ${words.toLowerCase()} ${index + 1}`, inUtc, {
        type: 'datetime-local',
        value: local(one.get('time') ?? ''),
      }),
    );
  });
}
