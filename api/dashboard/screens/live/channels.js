// How each channel is named, rounded and coloured, on its tile and on the chart alike.

import { isTemperature, placesFor, unitName } from '../../parts/numbers.js';

/** @import { Lane } from '../../chart/paint.js' */
/** @import { Plan, Status } from '../../link/shapes.js' */
/** @typedef {Lane & {span?: number, analyte: boolean}} Channel */

const PENS = 8;

/**
 * The plan's analytes, each on its channel.
 * @param {Plan | undefined} plan
 * @returns {Channel[]}
 */
export function analyteChannels(plan) {
  return Object.entries(plan?.analyte ?? {}).map(([name, analyte], index) => {
    // Behind a dilution probe the channel shows a fraction of the stack, and its name says so.
    const dilution = analyte.dilution_factor ?? 1;
    const title = dilution > 1 ? `${name} ÷${dilution}` : name;
    const high = plan?.cylinder?.[analyte.high]?.certified?.[name];
    const span = high && Number((high / dilution).toPrecision(12));
    const unit = analyte.method === '3A' ? '%' : 'ppm';
    return {
      name: analyte.channel ?? name,
      title,
      unit,
      unitCode: unit,
      span,
      places: placesFor(unit, span),
      pen: index % PENS,
      analyte: true,
    };
  });
}

/**
 * Analytes, then temperatures, then the rest. With no test open, every gas stands as an analyte.
 * @param {Status} status
 * @param {Plan | undefined} plan
 * @returns {Channel[]}
 */
export function channelsOf(status, plan) {
  const analytes = analyteChannels(plan).filter(({ name }) => name in status.channels);
  const others = Object.entries(status.channels)
    .filter(([name]) => !analytes.some((each) => each.name === name))
    .map(([name, { unit }]) => ({ name, unit, analyte: !plan && ['ppm', 'ppb', '%'].includes(unit) }))
    .sort(
      (a, b) => Number(b.analyte) - Number(a.analyte) || Number(isTemperature(b.unit)) - Number(isTemperature(a.unit)),
    )
    .map(({ name, unit, analyte }) => ({
      name,
      title: name,
      unit: unitName(unit),
      unitCode: unit,
      places: placesFor(unit),
      analyte,
    }));
  return [...analytes, ...others].map((channel, index) => ({ ...channel, pen: index % PENS }));
}
