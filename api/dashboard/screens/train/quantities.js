// How each of a train's numbers is named and rounded, in a field, a tile and a table alike.

import { fixed } from '../../parts/numbers.js';

/** A label, a unit, decimal places, and a shorter label. @type {Record<string, [string, string, number, string?]>} */
const QUANTITIES = {
  meter_ft3: ['Meter dial', 'ft³', 3, 'Meter'],
  volume_ft3: ['Volume', 'ft³', 3],
  dp_inh2o: ['ΔP', 'in. H₂O', 3],
  dh_inh2o: ['ΔH', 'in. H₂O', 2],
  vacuum_inhg: ['Vacuum', 'in. Hg', 1, 'Vac.'],
  stack_f: ['Stack', '°F', 0],
  probe_f: ['Probe', '°F', 0],
  filter_f: ['Filter', '°F', 0],
  impinger_exit_f: ['Impinger exit', '°F', 0, 'Exit'],
  meter_in_f: ['Meter in', '°F', 0, 'In'],
  meter_out_f: ['Meter out', '°F', 0, 'Out'],
  reference_stack_f: ['Second sensor', '°F', 0],
  yaw_deg: ['Yaw', '°', 0],
  minutes: ['Time', 'min', 1, 'Min'],
  minutes_per_point: ['Each point', 'min', 1],
  barometric_inhg: ['Barometric', 'in. Hg', 2],
  static_inh2o: ['Static', 'in. H₂O', 2],
  nozzle_in: ['Nozzle', 'in.', 4],
  pitot_cp: ['Pitot Cp', '', 3],
  meter_y: ['Meter Y', '', 4],
  dh_at_inh2o: ['ΔH@', 'in. H₂O', 3],
  rate_cfm: ['Leak rate', 'cfm', 4],
  moisture_pct: ['Moisture', '%', 1],
  o2_pct: ['O₂', '%', 2],
  co2_pct: ['CO₂', '%', 2],
  co_ppm: ['CO', 'ppm', 0],
  water_g: ['Water', 'g', 1],
  water_ml: ['Water', 'ml', 1],
  isokinetic_pct: ['Isokinetic', '%', 1, '% iso'],
  vm_std_dscf: ['Sample volume', 'dscf', 2],
  velocity_fps: ['Velocity', 'ft/s', 1],
  flow_dscfm: ['Flow', 'dscfm', 0],
};

/** What is read at each point, in the order of a field sheet. */
export const READINGS = [
  'dp_inh2o',
  'dh_inh2o',
  'stack_f',
  'probe_f',
  'filter_f',
  'impinger_exit_f',
  'meter_in_f',
  'meter_out_f',
  'vacuum_inhg',
];
export const EQUIPMENT = ['barometric_inhg', 'static_inh2o', 'nozzle_in', 'pitot_cp', 'meter_y', 'dh_at_inh2o'];
export const ESTIMATES = ['moisture_pct', 'o2_pct', 'co2_pct'];

/** @type {Record<string, string>} */
export const PAUSES = { 'port-change': 'Port change', 'component-change': 'Component change', other: 'Other' };

export const isQuantity = (/** @type {string} */ key) => Object.hasOwn(QUANTITIES, key);
export const labelOf = (/** @type {string} */ key) => QUANTITIES[key][0];
export const unitOf = (/** @type {string} */ key) => QUANTITIES[key][1];
export const shortLabelOf = (/** @type {string} */ key) => QUANTITIES[key][3] ?? labelOf(key);

/** @param {string} key @param {number | null | undefined} value */
export const shown = (key, value) => fixed(value, QUANTITIES[key][2]);

/** @param {string} key @param {number | null | undefined} value */
export const withUnit = (key, value) => `${shown(key, value)} ${value == null ? '' : unitOf(key)}`.trim();

/** A label and a value, for `facts`. @param {string} key @param {number | null | undefined} value @returns {[string, string]} */
export const fact = (key, value) => [labelOf(key), withUnit(key, value)];

/** Method 5, 12.11.3. It only colours a point: the verdict on a run is the daemon's. @param {number} pct */
export const isIsokinetic = (pct) => pct >= 90 && pct <= 110;

/** @type {Record<string, string>} */
export const PARTS = { front: 'Front half', back: 'Back half', total: 'Total' };
/** A result's key is a part and one of these. @type {Record<string, string>} */
export const FIGURES = {
  gr_dscf: 'gr/dscf',
  mg_dscm: 'mg/dscm',
  gr_dscf_12co2: 'gr/dscf at 12 % CO₂',
  gr_dscf_at_reference_o2: 'gr/dscf at ref. O₂',
  gr_dscf_at_reference_co2: 'gr/dscf at ref. CO₂',
  lb_hr: 'lb/hr',
};

/** The words and the unit of a key such as `front_gr_dscf`. @param {string} key */
export function catchFigure(key) {
  const [part, ...figure] = key.split('_');
  return [PARTS[part] ?? part, FIGURES[figure.join('_')] ?? figure.join(' ')];
}
