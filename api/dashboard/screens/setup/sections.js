// The sections of the plan editor, in order. A key that none has a field for is listed, and kept.

import { fields } from '../../parts/form.js';
import { fold, panel } from '../../parts/layout.js';
import { cemsSection } from '../rata/plan_fields.js';
import { southCoastFields, usesSouthCoast } from './alternatives.js';
import { analyteSection, cylinderSection, gasSection, more, namesIn } from './gases.js';
import { productionSection } from './production.js';
import { hasOnlyTrains, trainSection } from './trains.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Form } from '../../parts/form.js' */
/** @import { Status } from '../../link/shapes.js' */

const FUELS = [
  'natural-gas',
  'propane',
  'butane',
  'oil',
  'anthracite',
  'bituminous',
  'lignite',
  'wood',
  'bark',
  'municipal-waste',
];

/** @type {((form: Form, status: Status) => View)[]} */
export const SECTIONS = [
  job,
  gasSection,
  cylinderSection,
  analyteSection,
  trainSection,
  cemsSection,
  sampling,
  stack,
  productionSection,
];

/** @param {Form} form */
function job(form) {
  const about = form.at('job');
  return panel(
    'Job',
    fields(
      about.text('name', 'Job name', { wide: true }),
      about.text('client', 'Client'),
      about.text('site', 'Site'),
      about.text('permit', 'Permit'),
      about.text('source', 'Source', { wide: true }),
      about.list('crew', 'Crew', { wide: true, placeholder: 'Names, with commas between them' }),
      form.choice(
        'purpose',
        'Purpose',
        [
          ['compliance', 'Compliance'],
          ['rata', 'RATA'],
          ['part-75-rata', 'Part 75 RATA'],
        ],
        { usual: 'compliance' },
      ),
    ),
  );
}

/** @param {Form} form @param {Status} status */
function sampling(form, status) {
  const traverse = form.at('stratification');
  const zone = () =>
    form.text('timezone', 'Time zone', { placeholder: 'The field PC’s', hint: 'Such as America/Chicago.' });
  if (hasOnlyTrains(form))
    return panel('Sampling', fields(form.number('runs', 'Number of runs', { placeholder: '3' }), zone()));
  return panel('Sampling', [
    fields(
      form.number('run_minutes', 'Run length', { unit: 'minutes' }),
      form.number('runs', 'Number of runs', {
        placeholder: (form.get('purpose') ?? 'compliance') === 'compliance' ? '3' : '9',
      }),
      traverse.choice('analyte', 'Stratification test on', namesIn(form, 'analyte'), { none: 'None', wide: true }),
      traverse.text('waived', 'Or the reason that it is waived', {
        wide: true,
        hint: !usesSouthCoast(traverse) ? 'With neither, every run needs 12 points (7E 8.1.2).' : '',
      }),
    ),
    fold(
      'More',
      usesSouthCoast(traverse),
      fields(
        traverse.choice(
          'points',
          'Traverse points',
          [
            [1, '1'],
            [3, '3'],
            [12, '12'],
          ],
          { none: 'As needed' },
        ),
        form.choice(
          'converter_test',
          'Converter test',
          [
            ['before', 'Before'],
            ['after', 'After'],
          ],
          { usual: 'before' },
        ),
        form.choice('sample_flow_channel', 'Sample flow channel', Object.keys(status.channels), { none: 'None' }),
        form.number('runs_per_check', 'Runs to a bias check', { placeholder: '1', hint: 'A RATA may have up to 3.' }),
        form.number('dead_time_s', 'Longest dead time', { unit: 's', placeholder: '60' }),
        zone(),
        southCoastFields(traverse),
      ),
    ),
  ]);
}

/** @param {Form} form */
function stack(form) {
  const gas = form.at('stack');
  return panel('Stack', [
    fields(
      gas.choice(
        'fuel',
        'Fuel',
        FUELS.map((fuel) => [fuel, fuel[0].toUpperCase() + fuel.slice(1).replace('-', ' ')]),
        { none: 'Not given' },
      ),
      form.number('reference_o2_pct', 'Reference O₂', { unit: '%' }),
      gas.number('flow_dscfm', 'Flow', { unit: 'dscfm' }),
      gas.number('moisture_pct', 'Moisture', { unit: '%' }),
    ),
    more(
      form.number('reference_co2_pct', 'Reference CO₂', { unit: '%' }),
      gas.number('fd_dscf_mmbtu', 'Fd', { unit: 'dscf/MMBtu', hint: 'In place of the fuel’s.' }),
      gas.number('fc_scf_mmbtu', 'Fc', { unit: 'scf/MMBtu' }),
      form.choice(
        'standard_temp_f',
        'Standard temperature',
        [
          [60, '60 °F'],
          [68, '68 °F'],
          [70, '70 °F'],
        ],
        { usual: 68 },
      ),
    ),
  ]);
}
