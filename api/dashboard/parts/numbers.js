// Numbers as they are shown. The rounding is that of methods/rounding.py, so the tablet and the report agree.

/** @typedef {number | null | undefined} Maybe */

export const MISSING = '—';

/** @type {Record<string, string>} */
const UNITS = { degF: '°F', degC: '°C', ft3: 'ft³', m3: 'm³', inH2O: 'in. H₂O', inHg: 'in. Hg', mmH2O: 'mm H₂O' };

/** @type {Record<string, string>} */
const FIGURES = {
  ppm: 'ppm, dry',
  pct: '%, dry',
  ppm_at_reference_o2: 'ppm at ref. O₂',
  ppm_at_reference_co2: 'ppm at ref. CO₂',
  lb_mmbtu: 'lb/MMBtu',
  lb_hr: 'lb/hr',
};

/**
 * Rounds half away from zero.
 * @param {Maybe} value
 * @param {number} places
 */
export function fixed(value, places) {
  if (value == null || !Number.isFinite(value)) return MISSING;
  // Fourteen digits drop binary dust, so that 2.675 rounds as it is written.
  const [mantissa, exponent] = Math.abs(value).toExponential(13).split('e');
  const digits = BigInt(mantissa.replace('.', ''));
  const shift = Number(exponent) - 13 + places;
  const scale = 10n ** BigInt(Math.abs(shift));
  const rounded = shift >= 0 ? digits * scale : (digits + scale / 2n) / scale;
  const text = `${rounded}`.padStart(places + 1, '0');
  const sign = value < 0 && rounded ? '−' : '';
  return sign + (places ? `${text.slice(0, -places)}.${text.slice(-places)}` : text);
}

/** At least `digits` significant digits, with no exponent. @param {Maybe} value */
export const significant = (value, digits = 4) =>
  fixed(value, value ? Math.min(12, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value))))) : 0);

/**
 * With a plus sign too.
 * @param {Maybe} value
 * @param {number} places
 */
export function signed(value, places) {
  const text = fixed(value, places);
  return value && value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

/**
 * The decimal places that suit a channel, so that its point stays put.
 * @param {string} unit
 * @param {number} [span]
 */
export function placesFor(unit, span) {
  if (span) return span < 2 ? 3 : span <= 200 ? 2 : span <= 2000 ? 1 : 0;
  return isTemperature(unit) ? 1 : ['ft3', 'm3', 'inH2O'].includes(unit) ? 3 : 2;
}

export const isTemperature = (/** @type {string} */ unit) => ['degF', 'degC', 'K'].includes(unit);
export const unitName = (/** @type {string} */ unit) => UNITS[unit] ?? unit;
export const figureName = (/** @type {string} */ figure) => FIGURES[figure] ?? figure;
export const clamp = (/** @type {number} */ value, least = 0, most = 1) => Math.min(most, Math.max(least, value));
