// The plan's fields for Method 7E's alternatives. They stay folded away until one is chosen.

import { h } from '../../parts/dom.js';
import { Form, fields } from '../../parts/form.js';
import { fold } from '../../parts/layout.js';

/** @import { View } from '../../parts/dom.js' */

const KEYS = ['dilution_factor', 'low_range', 'converter_bag', 'spike', 'interference', 'integrated'];
const SOUTH_COAST = ['area_ft2', 'shape', 'multipoint'];

/** @param {Form} analyte @param {string[]} cylinders @param {string[]} channels */
export function alternativeFields(analyte, cylinders, channels) {
  /** @param {string} key @param {...string} methods */
  const fits = (key, ...methods) => methods.includes(analyte.get('method')) || analyte.get(key) !== undefined;
  /** @param {Form} form @param {string} key @param {string} label */
  const gas = (form, key, label) =>
    form.choice(key, label, cylinders, { wide: true, none: cylinders.length > 8 ? 'Choose…' : undefined });
  const lowRange = (/** @type {Form} */ range) => [
    h('small', 'The gases above are then those of the high range.'),
    fields(
      gas(range, 'low', 'Its low gas'),
      gas(range, 'mid', 'Its mid gas'),
      gas(range, 'high', 'Its high gas'),
      range.choice(
        'upscale',
        'Its upscale gas',
        [
          ['mid', 'Mid'],
          ['high', 'High'],
        ],
        { usual: 'mid' },
      ),
      range.choice('channel', 'Its channel', channels, { none: 'The same' }),
    ),
    optional(range, 'interference', 'Interference record of the low range', interference, { gases: [{}] }),
  ];
  const spike = (/** @type {Form} */ spiking) =>
    fields(
      gas(spiking, 'cylinder', 'Spike gas'),
      spiking.number('low_lpm', 'Low spike', { unit: 'L/min' }),
      spiking.number('high_lpm', 'High spike', { unit: 'L/min' }),
      spiking.number('total_lpm', 'Total flow', { unit: 'L/min' }),
      spiking.paragraph('procedure', 'Procedure', {
        hint: 'How the spike is added and measured. It goes into the report.',
      }),
    );
  const inUse = KEYS.some((key) => analyte.get(key) !== undefined);
  return fold(
    'Alternative procedures',
    inUse,
    h(
      'div.stack',
      fields(
        analyte.number('dilution_factor', 'Dilution factor', {
          placeholder: 'No dilution',
          wide: true,
          hint: 'Each reading is multiplied by it: give 1 if the channel shows the stack’s concentration already. Every gas then enters at the probe.',
        }),
      ),
      optional(analyte, 'low_range', 'A second, low range', lowRange),
      fits('converter_bag', '7E') &&
        analyte.tick('converter_bag', 'Converter test by bag, filled from the converter gas'),
      fits('spike', '7E', '10') && optional(analyte, 'spike', 'Dynamic spiking', spike),
      fits('integrated', '10') && analyte.tick('integrated', 'Integrated bag samples'),
      optional(analyte, 'interference', 'Interference record', interference, { gases: [{}] }),
    ),
  );
}

/** @param {Form} traverse */
export const usesSouthCoast = (traverse) =>
  traverse.get('procedure') === 'south-coast' || SOUTH_COAST.some((key) => traverse.get(key) !== undefined);

/** @param {Form} traverse the plan's `stratification` */
export function southCoastFields(traverse) {
  // The daemon refuses South Coast's keys under Method 7E, so they go when it is chosen.
  const changed = () => {
    if (traverse.get('procedure') === '7E') for (const key of SOUTH_COAST) traverse.set(key, undefined);
    traverse.changed();
  };
  const procedure = new Form(traverse.values, { ...traverse, changed }).choice(
    'procedure',
    'Stratification procedure',
    [
      ['7E', 'Method 7E'],
      ['south-coast', 'South Coast'],
    ],
    { usual: '7E', wide: true },
  );
  if (!usesSouthCoast(traverse)) return procedure;
  return [
    procedure,
    traverse.number('area_ft2', 'Stack area', { unit: 'ft²' }),
    traverse.choice(
      'shape',
      'Stack shape',
      [
        ['round', 'Round'],
        ['rectangular', 'Rectangular'],
      ],
      { none: 'Not given' },
    ),
    traverse.tick('multipoint', 'Multipoint is allowed', {
      wide: true,
      hint: 'The District lets a stratified location be sampled at every point.',
    }),
  ];
}

/**
 * A table that the plan has or has not, behind a switch.
 * @param {Form} form
 * @param {string} key
 * @param {string} label
 * @param {(table: Form) => View} body
 */
function optional(form, key, label, body, start = {}) {
  const on = form.get(key) !== undefined;
  const input = h('input', { type: 'checkbox', checked: on, onchange: () => form.set(key, on ? undefined : start) });
  return h(
    'div.stack',
    { 'data-key': [...form.path, key].join('.') },
    h('div.choices', h('label.choice', input, h('span', label))),
    on && h('div.card.inner', { role: 'group', 'aria-label': label }, body(form.at(key))),
  );
}

/** @param {Form} record */
function interference(record) {
  const gases = Array.isArray(record.get('gases')) ? record.get('gases') : [];
  record.shown.add([...record.path, 'gases'].join('.'));
  const row = (/** @type {unknown} */ each, /** @type {number} */ index) => {
    // The daemon's mistakes count a list's items from 1.
    const key = [...record.path, 'gases', index + 1].join('.');
    const gas = new Form({ [key]: each }, { ...record, path: [key] });
    const onclick = () => record.set('gases', gases.toSpliced(index, 1));
    return h(
      'div.fields.narrow.interferent',
      { key: gases.length, role: 'group', 'aria-label': `Interferent ${index + 1}` },
      gas.text('gas', 'Gas'),
      gas.text('concentration', 'Level', { placeholder: '15 %' }),
      gas.number('alone', 'Alone'),
      gas.number('with_pollutant', 'Mixed'),
      h('button.bare', { 'aria-label': `Remove interferent ${index + 1}`, onclick }, 'Remove'),
    );
  };
  return [
    fields(
      record.date('date', 'Checked on'),
      record.text('by', 'Checked by'),
      record.text('serial', 'Analyzer checked'),
      record.number('span', 'Span in the check'),
    ),
    h('small', 'How far each gas moved the reading, alone and mixed with the pollutant. The sign does not count.'),
    h('div.stack', gases.map(row)),
    h('div.row', h('button.add', { onclick: () => record.set('gases', [...gases, {}]) }, 'Add an interferent')),
  ];
}
