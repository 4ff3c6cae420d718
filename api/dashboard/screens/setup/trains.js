// The plan's isokinetic trains. What is settled on the day, such as the nozzle, is under "More".

import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { fold, panel } from '../../parts/layout.js';
import { FIGURES, PARTS, catchFigure } from '../train/quantities.js';
import { addButton, askForName, card, more, namesIn } from './gases.js';

/** @import { Form } from '../../parts/form.js' */
/** @import { Status } from '../../link/shapes.js' */

const USUAL_NAME = 'PM';
const USUAL_LIMITS = ['front_gr_dscf', 'front_lb_hr', 'total_gr_dscf', 'total_lb_hr'];

/** Such a plan needs no cylinders, and no run length. @param {Form} form */
export const hasOnlyTrains = (form) => namesIn(form, 'train').length > 0 && !namesIn(form, 'analyte').length;

/** @param {Form} form @param {Status} status */
export function trainSection(form, status) {
  const names = namesIn(form, 'train');
  const add = () => (names.length ? askForName(form, 'train') : form.at('train').set(USUAL_NAME, {}));
  return panel(
    'Isokinetic trains',
    h(
      'div.stack',
      { 'data-key': 'train' },
      !names.length && h('p.quiet', 'For particulate by Method 5, beside the analytes or with none.'),
      h(
        'div.stack',
        names.map((name) => card(form, 'train', name, trainFields(form.at('train', name), status))),
      ),
      h('div.row', addButton('Train', add)),
    ),
  );
}

/** @param {Form} train @param {Status} status */
function trainFields(train, status) {
  const [stack, estimate] = [train.at('stack'), train.at('estimate')];
  const rare = Object.keys(PARTS)
    .flatMap((part) => Object.keys(FIGURES).map((figure) => `${part}_${figure}`))
    .filter((key) => !USUAL_LIMITS.includes(key));
  const limit = (/** @type {string} */ key) => train.at('limit').number(key, catchFigure(key).join(', '));
  const limited = rare.some((key) => namesIn(train, 'limit').includes(key));
  return [
    h('h4', 'Sampling site'),
    fields(
      stack.number('diameter_in', 'Diameter', { unit: 'in.', hint: 'Inside.' }),
      stack.number('length_in', 'Or length', { unit: 'in.', hint: 'The side with the ports.' }),
      stack.number('width_in', 'And width', { unit: 'in.' }),
      train.number('diameters_downstream', 'Diameters past', { hint: 'The last disturbance (B).' }),
      train.number('diameters_upstream', 'Diameters ahead', { hint: 'Of the next one (A).' }),
      train.number('port_depth_in', 'Port depth', { unit: 'in.', placeholder: '0' }),
    ),
    h('h4', 'Meter box'),
    fields(
      train.choice('meter_box', 'Readings come from', status.meter_boxes, { none: 'Typing', wide: true }),
      train.number('meter_y', 'Meter Y'),
      train.number('dh_at_inh2o', 'ΔH@', { unit: 'in. H₂O' }),
      train.number('pitot_cp', 'Pitot Cp', { placeholder: '0.84' }),
    ),
    h('h4', 'Estimates, until they are measured'),
    fields(
      estimate.number('moisture_pct', 'Moisture', { unit: '%' }),
      estimate.number('o2_pct', 'O₂', { unit: '%' }),
      estimate.number('co2_pct', 'CO₂', { unit: '%' }),
    ),
    h('h4', 'Permit'),
    fields(
      train.number('least_minutes', 'Least time', { unit: 'minutes' }),
      train.number('least_dscf', 'Least volume', { unit: 'dscf' }),
      USUAL_LIMITS.map(limit),
    ),
    fold('Other limits', limited, fields(rare.map(limit))),
    more(rareFields(train)),
  ];
}

/** @param {Form} train */
function rareFields(train) {
  const [estimate, expected] = [train.at('estimate'), train.at('expected')];
  const range = { unit: '°F', numbers: true };
  return [
    train.number('ports', 'Ports', { placeholder: 'The fewest' }),
    train.number('points_per_port', 'Points in each', { placeholder: 'The fewest' }),
    train.number('minutes_per_point', 'Each point', { unit: 'min' }),
    train.choice(
      'first_point',
      'First point',
      [
        ['nearest', 'Nearest'],
        ['furthest', 'Furthest'],
      ],
      { usual: 'nearest', wide: true },
    ),
    train.list('nozzles_in', 'Nozzles at hand', {
      unit: 'in.',
      numbers: true,
      wide: true,
      placeholder: '0.125 to 0.5, by sixteenths',
    }),
    train.number('nozzle_in', 'Nozzle', { unit: 'in.', placeholder: 'On the day' }),
    train.number('barometric_inhg', 'Barometric', { unit: 'in. Hg', placeholder: 'On the day' }),
    train.number('static_inh2o', 'Static', { unit: 'in. H₂O', placeholder: 'On the day' }),
    estimate.number('dp_inh2o', 'Estimated ΔP', { unit: 'in. H₂O' }),
    estimate.number('stack_f', 'Estimated stack', { unit: '°F' }),
    estimate.number('meter_f', 'Estimated meter', { unit: '°F', placeholder: '75' }),
    train.list('filter_range_f', 'Filter range', { ...range, placeholder: '223, 273' }),
    train.list('probe_range_f', 'Probe range', { ...range, placeholder: 'The filter’s' }),
    train.number('most_impinger_exit_f', 'Highest exit', { unit: '°F', placeholder: '68' }),
    train.number('most_vacuum_inhg', 'Most vacuum', { unit: 'in. Hg', placeholder: '15' }),
    expected.list('o2_pct', 'Expected O₂', { unit: '%', numbers: true, placeholder: '3, 8' }),
    expected.list('co2_pct', 'Expected CO₂', { unit: '%', numbers: true }),
    train.text('cyclonic_flow_approved', 'Cyclonic flow was accepted by', { wide: true }),
    train.choice(
      'with_analyzers',
      'On the analyzers’ stack',
      [
        [true, 'Yes'],
        [false, 'No'],
      ],
      { usual: true, wide: true },
    ),
    train.choice(
      'units',
      'Results in',
      [
        ['english', 'English'],
        ['metric', 'Metric'],
      ],
      { usual: 'english', wide: true },
    ),
  ];
}
