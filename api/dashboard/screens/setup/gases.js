// The plan's analytes and cylinders: what is measured, what is in each bottle, and which bottle serves for what.

import { mistake } from '../../link/http.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { fold, panel } from '../../parts/layout.js';
import { ICONS, icon } from '../../parts/marks.js';
import { figureName } from '../../parts/numbers.js';
import { alternativeFields } from './alternatives.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Form } from '../../parts/form.js' */
/** @import { Status } from '../../link/shapes.js' */

const USUAL_METHODS = { NOx: '7E', CO: '10', SO2: '6C', O2: '3A', CO2: '3A' };
/** @type {[string, string][]} */
const METHODS = [
  ['7E', '7E: NOx'],
  ['10', '10: CO'],
  ['6C', '6C: SO₂'],
  ['3A', '3A: O₂, CO₂'],
];
const LIMITS = ['ppm', 'ppm_at_reference_o2', 'lb_mmbtu', 'lb_hr'];

/**
 * The keys of a table. An imported plan may have anything in its place.
 * @param {Form} form
 * @param {string} key
 */
export const namesIn = (form, key) => (form.get(key)?.constructor === Object ? Object.keys(form.get(key)) : []);

/** Fields that few plans need. @param {...View} each */
export const more = (...each) => fold('More', false, fields(each));

/** @param {Form} form */
export function gasSection(form) {
  const names = namesIn(form, 'analyte');
  const offered = Object.entries(USUAL_METHODS).filter(([name]) => !names.includes(name));
  const other = () => askForName(form, 'analyte', (dialog) => dialog.choice('method', 'Method', METHODS));
  return panel(
    'What is measured',
    h(
      'div.stack',
      { 'data-key': 'analyte' },
      h('p', names.length ? h('strong', names.join(' · ')) : 'No analyte yet.'),
      h(
        'div.row',
        offered.map(([name, method]) => addButton(name, () => form.at('analyte').set(name, { method }))),
        addButton('Other', other),
      ),
    ),
  );
}

/** @param {Form} form @param {Status} status */
export function cylinderSection(form, status) {
  const analytes = namesIn(form, 'analyte');
  if (!analytes.length && namesIn(form, 'train').length && !namesIn(form, 'cylinder').length) return null;
  const methodOf = (/** @type {string} */ name) => form.at('analyte', name).get('method');
  const cards = namesIn(form, 'cylinder').map((name) => {
    const cylinder = form.at('cylinder', name);
    const components = new Set([
      ...analytes,
      ...(analytes.some((each) => methodOf(each) === '7E') ? ['NO2'] : []),
      ...namesIn(cylinder, 'certified'),
    ]);
    return card(form, 'cylinder', name, [
      h(
        'div.fields.narrow',
        [...components].map((each) =>
          cylinder.at('certified').number(each, each, { unit: methodOf(each) === '3A' ? '%' : 'ppm' }),
        ),
      ),
      fields(
        cylinder.date('expires', 'Good through'),
        cylinder.text('serial', 'Serial number'),
        (status.manifold || cylinder.get('valve') !== undefined) &&
          cylinder.number('valve', 'Valve', { placeholder: 'By hand' }),
      ),
    ]);
  });
  const hint = h(
    'p.quiet',
    'Give each certified value. A cylinder holds none of what is left empty, so a zero gas has no values.',
  );
  return panel(
    'Cylinders',
    h(
      'div.stack',
      hint,
      h('div.stack', cards),
      h(
        'div.row',
        addButton('Cylinder', () => askForName(form, 'cylinder')),
      ),
    ),
  );
}

/** @param {Form} form @param {Status} status */
export function analyteSection(form, status) {
  const [cylinders, channels] = [namesIn(form, 'cylinder'), Object.keys(status.channels)];
  const cards = namesIn(form, 'analyte').map((name) => {
    const analyte = form.at('analyte', name);
    const method = analyte.get('method');
    /**
     * A field for one method alone, which also shows while its key is set.
     * @param {string} only
     * @param {string} key
     */
    const has = (only, key) => method === only || analyte.get(key) !== undefined;
    /** @param {string} key @param {string} label @param {string} hint @param {string} [none] */
    const gas = (key, label, hint, none) =>
      analyte.choice(key, label, cylinders, {
        hint,
        wide: true,
        none: none ?? (cylinders.length > 8 ? 'Choose…' : undefined),
      });
    const limits = new Set([
      ...(method === '3A' ? [] : LIMITS),
      ...(form.get('reference_co2_pct') && method !== '3A' ? ['ppm_at_reference_co2'] : []),
      ...namesIn(analyte, 'limit'),
    ]);
    return card(form, 'analyte', name, [
      fields(
        gas('low', 'Low gas', 'Under 20 % of span.'),
        gas('mid', 'Mid gas', '40 to 60 % of span.'),
        gas('high', 'High gas', 'It sets the span.'),
        has('7E', 'converter') &&
          gas(
            'converter',
            'Converter gas',
            analyte.get('converter_bag') ? 'The NO gas that fills the bag.' : 'It holds NO2.',
            'None',
          ),
        analyte.choice(
          'upscale',
          'Upscale gas',
          [
            ['mid', 'Mid'],
            ['high', 'High'],
          ],
          { usual: 'mid' },
        ),
        analyte.choice('channel', 'Channel', channels, { usual: name }),
        has('3A', 'expected') &&
          analyte.list('expected', 'Expected range', {
            unit: '%',
            numbers: true,
            placeholder: '5, 8',
            hint: 'Outside it, an alarm sounds.',
          }),
      ),
      limits.size > 0 && [
        h('h4', 'Permit limits'),
        h(
          'div.fields.narrow',
          [...limits].map((figure) => analyte.at('limit').number(figure, figureName(figure))),
        ),
      ],
      more(
        analyte.choice('method', 'Method', METHODS),
        analyte.choice(
          'basis',
          'Basis',
          [
            ['dry', 'Dry'],
            ['wet', 'Wet'],
          ],
          { usual: 'dry' },
        ),
        analyte.text('model', 'Analyzer model'),
        analyte.text('serial', 'Analyzer serial number'),
        analyte.number('response_time_s', 'Response time', { unit: 's', placeholder: 'Measured' }),
        has('3A', 'species') && analyte.choice('species', 'Species', ['O2', 'CO2'], { none: 'As named' }),
        has('7E', 'no_channel') && analyte.choice('no_channel', 'NO channel, for Eq. 7E-8', channels, { none: 'None' }),
        has('7E', 'no2_pct_of_nox') && analyte.number('no2_pct_of_nox', 'Or NO2 share of NOx', { unit: '%' }),
        has('10', 'co2_removed') && analyte.tick('co2_removed', 'CO₂ is removed first'),
      ),
      alternativeFields(analyte, cylinders, channels),
    ]);
  });
  return cards.length > 0 && panel('Analyzers', h('div.stack', cards));
}

/** @param {string} what @param {() => void} onclick */
export const addButton = (what, onclick) =>
  h('button.add', { key: what, 'aria-label': `Add ${what}`, onclick: once(onclick) }, icon(ICONS.plus), what);

/** A double tap would also add whatever moves into the button's place. @param {() => void} action */
const once = (action) => (/** @type {MouseEvent} */ event) => event.detail < 2 && action();

/** @param {Form} form @param {string} table @param {string} name @param {View} body */
export function card(form, table, name, body) {
  const onclick = () =>
    ask({
      title: `Remove ${table} ${name}`,
      confirm: 'Remove',
      danger: true,
      submit: () => form.at(table).set(name, undefined),
    });
  return h(
    'div.card',
    { key: name, role: 'group', 'aria-label': `${table} ${name}`, 'data-key': `${table}.${name}` },
    h('div.between', h('h3', name), h('button.bare', { 'aria-label': `Remove ${table} ${name}`, onclick }, 'Remove')),
    body,
  );
}

/** @param {Form} form @param {string} table @param {(dialog: Form) => View} [rest] */
export function askForName(form, table, rest) {
  ask({
    title: `Add ${table === 'analyte' ? 'an' : 'a'} ${table}`,
    body: (dialog) => [
      dialog.text('name', 'Name', { hint: table === 'cylinder' ? 'Short, as on the regulator: N2, MID, HIGH.' : '' }),
      rest?.(dialog),
    ],
    confirm: 'Add',
    submit({ name = '', ...others }) {
      if (!name) throw mistake('name', 'Give it a name.');
      if (namesIn(form, table).includes(name.trim())) throw mistake('name', 'The plan has one of this name already.');
      form.at(table).set(name.trim(), others);
    },
  });
}
