// Run: the next step, and beside it whatever the tester needs at this stage.

import { present } from '../../../link/live.js';
import { h } from '../../../parts/dom.js';
import { empty, facts, panel } from '../../../parts/layout.js';
import { notice } from '../../../parts/marks.js';
import { ESTIMATES, fact, labelOf, withUnit } from '../quantities.js';
import { askForNewReadings } from '../questions/sampling.js';
import { standing, validity } from '../record/verdict.js';
import { controls } from './controls.js';
import { drawing, sizeOf } from './cross_section.js';
import { dhInstrument, gaugeTiles, isokineticInstrument } from './instruments.js';
import { nowPanel } from './now.js';

/** @import { Desk, Summary, Train } from '../shapes.js' */

const HEADLINES = /** @type {const} */ ([
  'isokinetic_pct',
  'vm_std_dscf',
  'moisture_pct',
  'velocity_fps',
  'flow_dscfm',
]);

/** @param {Desk} desk */
export function runTab(desk) {
  if (desk.open && !present())
    return empty(
      'Connection lost',
      h('p.quiet', 'The daemon keeps the timer. Note the time and the dial at each move.'),
    );
  const { train } = desk;
  const { run, cross_section, warnings } = train;
  const wired = Object.values(train.gauges).some(({ channel }) => channel);
  const main = run
    ? [
        h('div.instruments', dhInstrument(train, run), isokineticInstrument(train, run)),
        gaugeTiles(train, (key) => askForNewReadings(desk, [key])),
      ]
    : [train.runs.toReversed().map(summary), desk.open && wired && gaugeTiles(train)];
  const doubts = warnings.filter(({ kind }) => kind !== 'isokinetic').map(({ text }) => notice(text));
  return h(
    'div.train-run',
    { class: run && 'under-way' },
    nowPanel(desk),
    h('div.stack.train-main', main, doubts, desk.open && [controls(desk), inUse(train)]),
    panel('Cross-section', drawing(cross_section), h('small', sizeOf(cross_section))),
  );
}

/** @param {Summary} run */
const summary = (run) =>
  panel(
    `Run ${run.number}`,
    h('div.stack', facts(HEADLINES.map((key) => fact(key, run[key]))), standing(run, run.estimated)),
    validity(run.valid),
  );

/** @param {Train} train */
function inUse({ settings, estimates }) {
  const pairs = ESTIMATES.map((key) => {
    const { value, source } = estimates[key];
    return /** @type {[string, any]} */ ([labelOf(key), [withUnit(key, value), h('small', ` ${source}`)]]);
  });
  return panel('The target rests on', facts([fact('nozzle_in', settings.nozzle_in), ...pairs]));
}
