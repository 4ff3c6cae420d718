// The plan editor's section for the plant's CEMS.

import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { panel } from '../../parts/layout.js';
import { addButton, card, more, namesIn } from '../setup/gases.js';

/** @import { Form } from '../../parts/form.js' */
/** @import { Status } from '../../link/shapes.js' */

/** By system: the usual name, and the performance specification. @type {Record<string, [string, string]>} */
const SYSTEMS = {
  'nox-ppm': ['NOx ppm', 'ps-2'],
  'nox-rate': ['NOx rate', 'ps-2'],
  'so2-ppm': ['SO2 ppm', 'ps-2'],
  'so2-rate': ['SO2 rate', 'ps-2'],
  'co-ppm': ['CO ppm', 'ps-4'],
  'o2-pct': ['O2 pct', 'ps-3'],
  'co2-pct': ['CO2 pct', 'ps-3'],
  'h2o-pct': ['Moisture', 'part-75'],
  flow: ['Flow', 'part-75'],
};
const NOT_IN_PART_75 = ['so2-rate', 'co-ppm'];
/** @type {[string, string][]} */
const RULES = [
  ['part-75', 'Part 75'],
  ['ps-2', 'PS-2'],
  ['ps-3', 'PS-3'],
  ['ps-4', 'PS-4'],
  ['ps-4a', 'PS-4A'],
];

/** @type {[string, string][]} */
export const BASES = [
  ['dry', 'Dry'],
  ['wet', 'Wet'],
];
/** @type {[boolean, string][]} */
export const PLANT_TIMES = [
  [false, 'Local time'],
  [true, 'Standard time all year'],
];
export const OFFSET_HINT = 'Negative if it is behind. Leave daylight time out of it.';
export const takesStandard = (/** @type {string} */ rule) => ['ps-2', 'ps-4', 'ps-4a'].includes(rule);

/** @param {Form} form @param {Status} status */
export function cemsSection(form, status) {
  const [names, purpose] = [namesIn(form, 'cems'), form.get('purpose') ?? 'compliance'];
  if (!names.length && purpose === 'compliance') return null;
  const offered = Object.entries(SYSTEMS).map(([system, [name, specification]]) => {
    const rule = purpose === 'part-75-rata' && !NOT_IN_PART_75.includes(system) ? 'part-75' : specification;
    return !names.includes(name) && addButton(name, () => form.at('cems').set(name, { rule, system }));
  });
  return panel(
    'The plant’s CEMS',
    h(
      'div.stack',
      { 'data-key': 'cems' },
      names.map((name) => cemsCard(form, name, status)),
      h('div.row', offered),
      form.choice('plant_standard_time', 'The plant’s clock keeps', PLANT_TIMES, {
        usual: false,
        hint: 'Many stay on standard time. Compare the two clocks.',
      }),
    ),
  );
}

/** @param {Form} form @param {string} name @param {Status} status */
function cemsCard(form, name, status) {
  const cems = form.at('cems', name);
  const [rule, system] = [cems.get('rule'), `${cems.get('system')}`];
  /** A field that does not apply still shows while its key is set. @param {boolean} applies @param {string} key */
  const has = (applies, key) => applies || cems.get(key) !== undefined;
  const [unit, hasBasis] = [system.endsWith('rate') ? 'lb/MMBtu' : 'ppm', !/rate$|^h2o/.test(system)];
  return card(form, 'cems', name, [
    fields(
      cems.choice('rule', 'Rule', RULES),
      cems.choice(
        'system',
        'System',
        Object.entries(SYSTEMS).map(([each, [words]]) => [each, words]),
      ),
      has(hasBasis, 'basis') && cems.choice('basis', 'It reports', BASES, { none: hasBasis ? undefined : 'Neither' }),
      has(system.endsWith('ppm') && rule !== 'part-75', 'corrected_to') &&
        cems.choice('corrected_to', 'Corrected to the reference', ['O2', 'CO2'], { none: 'No' }),
      has(takesStandard(rule), 'emission_standard') && cems.number('emission_standard', 'Emission standard', { unit }),
      cems.number('clock_offset_s', 'Its clock is ahead by', { unit: 's', placeholder: '0', hint: OFFSET_HINT }),
    ),
    more(
      cems.choice('channel', 'Polled as', Object.keys(status.channels), { none: 'Not polled' }),
      cems.choice('analyte', 'Held against', namesIn(form, 'analyte'), { none: 'Its own gas' }),
      has(system === 'flow', 'velocity_fps') && cems.number('velocity_fps', 'Mean velocity', { unit: 'ft/s' }),
      has(rule === 'part-75', 'take_default_baf') && cems.tick('take_default_baf', 'Take 1.111 if it is allowed'),
      cems.text('model', 'Model'),
      cems.text('serial', 'Serial number'),
    ),
  ]);
}
