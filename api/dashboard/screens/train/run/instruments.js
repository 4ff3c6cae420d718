// What a tester steers by: the ΔH to hold, percent isokinetic, and the box's gauges against their limits.

import { commandButton } from '../../../link/commands.js';
import { h } from '../../../parts/dom.js';
import { ICONS, gauge, icon, verdict } from '../../../parts/marks.js';
import { MISSING, fixed, significant } from '../../../parts/numbers.js';
import { READINGS, isIsokinetic, labelOf, shown, unitOf } from '../quantities.js';

/** @import { View } from '../../../parts/dom.js' */
/** @import { Gauge, RunUnderWay, Train } from '../shapes.js' */

// The scale runs from 70 to 130 %, so the band of 90 to 110 takes its middle third.
const onScale = (/** @type {number} */ pct) => (pct - 70) / 60;
const dh = (/** @type {number | null | undefined} */ value) => shown('dh_inh2o', value);

/** The daemon's word that the run is outside 90 to 110 %, or will end so. @param {Train} train */
export const isOffCourse = (train) => train.warnings.some(({ kind }) => kind === 'isokinetic');

/** There is only ever one number to hold: the target, or the way back once the run is off course. @param {Train} train */
export function toHold(train) {
  const target = train.run?.paused ? null : train.target;
  const recovery = isOffCourse(train) ? target?.recovery : null;
  return { target, recovery, dh_inh2o: (recovery ?? target)?.dh_inh2o };
}

/** @param {{reaches_100: boolean}} recovery */
const purposeOf = ({ reaches_100 }) => (reaches_100 ? 'To recover' : 'To come nearest');

/** In a line, for a dialog. @param {Train | undefined} train */
export function dhToHold(train) {
  const { target, recovery, dh_inh2o } = train ? toHold(train) : {};
  return h(
    'p.to-hold',
    { class: recovery && 'off-course' },
    recovery ? `${purposeOf(recovery)}, set ΔH to` : 'Set ΔH to',
    h('strong.dh', dh(dh_inh2o)),
    target &&
      h('span', `for ΔP ${shown('dp_inh2o', target.dp_inh2o)}`, recovery && `. Isokinetic is ${dh(target.dh_inh2o)}`),
  );
}

/** @param {Train} train @param {RunUnderWay} run */
export function dhInstrument(train, run) {
  const { target, recovery, dh_inh2o } = toHold(train);
  const actual = train.gauges.dh_inh2o.value;
  // ΔH goes as the square of the rate.
  const pct = target?.dh_inh2o && actual !== null ? 100 * Math.sqrt(actual / target.dh_inh2o) : null;
  const aim = recovery?.isokinetic_pct ?? 100;
  const [low, high] = recovery ? [aim - 3, aim + 3] : [90, 110];
  const turn = pct === null || (pct >= low && pct <= high) ? null : pct > high ? 'Turn it down' : 'Turn it up';
  return h(
    'section.panel.instrument',
    { 'aria-label': 'ΔH to hold', class: recovery && 'recovering' },
    h('h2', recovery ? `${purposeOf(recovery)}, hold ΔH` : 'Hold ΔH'),
    h('p.reading', h('strong.dh', dh(dh_inh2o)), h('span.unit', unitOf('dh_inh2o'))),
    h(
      'p.between.beside',
      target ? h('span', `Now ${dh(actual)}`) : h('span', run.paused ? 'The pump is off' : 'It needs this point’s ΔP'),
      turn
        ? h('span.steer', icon(turn.endsWith('up') ? ICONS.rising : ICONS.falling), turn)
        : pct !== null && verdict(true, ['In band']),
    ),
    gauge(pct === null ? null : onScale(pct), onScale(low), onScale(high)),
    lines([
      ['For ΔP', shown('dp_inh2o', target?.dp_inh2o)],
      ['K factor', significant(target?.k_factor, 3)],
      recovery
        ? ['Isokinetic ΔH', dh(target?.dh_inh2o)]
        : ['90 to 110 %', target ? `${dh(target.dh_from_inh2o)} to ${dh(target.dh_to_inh2o)}` : MISSING],
    ]),
  );
}

/** @param {Train} train @param {RunUnderWay} run */
export function isokineticInstrument(train, { so_far, point, least_dscf, paused }) {
  const off = isOffCourse(train);
  const recovery = paused ? null : train.target?.recovery;
  const atPoint = point.isokinetic_pct;
  return h(
    'section.panel.instrument',
    { 'aria-label': 'Percent isokinetic', class: off && 'off-course' },
    h('h2', 'Isokinetic, run so far'),
    h('p.reading', h('strong', fixed(so_far?.isokinetic_pct, 1)), h('span.unit', '%')),
    h(
      'p.between.beside',
      h('span', so_far ? `Heading for ${fixed(so_far.final_pct, 0)}\u00a0%` : 'Too early to tell'),
      so_far && course(so_far),
    ),
    gauge(so_far && onScale(so_far.isokinetic_pct), onScale(90), onScale(110)),
    lines([
      [
        `At ${point.name}${point.basis === 'orifice' ? ', by ΔH' : ''}`,
        atPoint === null
          ? MISSING
          : isIsokinetic(atPoint)
            ? `${fixed(atPoint, 0)} %`
            : verdict(false, ['', `${fixed(atPoint, 0)} %`]),
      ],
      [
        recovery?.reaches_100 === false ? '100 % is out of reach; best' : 'To end at 100 %',
        recovery ? `${fixed(recovery.isokinetic_pct, 0)} %, ΔH ${dh(recovery.dh_inh2o)}` : MISSING,
      ],
      [
        least_dscf ? `dscf, of ${least_dscf}` : 'dscf',
        so_far ? `${fixed(so_far.dscf, 1)}, heading for ${fixed(so_far.final_dscf, 1)}` : MISSING,
      ],
    ]),
  );
}

/** @param {NonNullable<RunUnderWay['so_far']>} pace */
function course({ isokinetic_pct, final_pct }) {
  if (!isIsokinetic(final_pct)) return verdict(false, ['', final_pct > 100 ? 'Too fast' : 'Too slow']);
  return verdict(isIsokinetic(isokinetic_pct) || null, ['In range', '', 'Coming back']);
}

/** @param {[string, View][]} pairs */
const lines = (pairs) =>
  h(
    'dl.lines',
    pairs.map(([name, value]) => h('div.between', h('dt', name), h('dd', value))),
  );

/** @param {Train} train @param {(key: string) => void} [retype] what a tap on a reading does */
export function gaugeTiles({ gauges }, retype) {
  const keys = [...READINGS, 'meter_ft3', ...(gauges.reference_stack_f.channel ? ['reference_stack_f'] : [])];
  const tile = (/** @type {string} */ key) => {
    const { value, ok, source, channel } = gauges[key];
    const face = [
      h('span.name', labelOf(key)),
      h('strong.figure', shown(key, value)),
      h(
        'small.limits',
        ok === false && icon(ICONS.warning),
        channel && !source ? 'No reading' : limitsOf(gauges[key], unitOf(key)),
      ),
    ];
    const kind = `box-gauge${ok === false ? ' outside' : ''}`;
    return retype && READINGS.includes(key) && source !== 'channel'
      ? commandButton(face, () => retype(key), { kind })
      : h('div', { class: kind }, face);
  };
  return h('div.box-gauges', { role: 'group', 'aria-label': 'Meter box' }, keys.map(tile));
}

/** @param {Gauge} gauge @param {string} unit */
const limitsOf = ({ low, high }, unit) =>
  high === null ? unit : low === null ? `≤ ${high} ${unit}` : `${low}–${high} ${unit}`;
