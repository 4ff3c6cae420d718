// Prepare: the points and their probe marks, the preliminary traverse, the cyclonic check, and the nozzle.

import { commandButton } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { facts, panel, table } from '../../parts/layout.js';
import { notice, verdict } from '../../parts/marks.js';
import { fixed, significant } from '../../parts/numbers.js';
import { heldBy } from '../steps/now.js';
import { EQUIPMENT, ESTIMATES, fact, shown } from './quantities.js';
import { askForEstimates, askForNozzle, askForPreliminary, askForSetup } from './questions/preparing.js';
import { drawing, sizeOf } from './run/cross_section.js';

/** @import { Column } from '../../parts/layout.js' */
/** @import { Desk, Nozzle, Point } from './shapes.js' */

/** @param {Desk} desk */
export const prepareTab = (desk) => [
  h('div.side-by-side', site(desk), h('div.stack', setup(desk), cyclonic(desk))),
  points(desk),
  nozzle(desk),
];

/** @param {Desk} desk */
function site({ train: { cross_section: section } }) {
  const about = facts([
    ['Stack', sizeOf(section)],
    ['Area', `${significant(section.area_ft2)} ft²`],
    ['Port depth', `${section.port_depth_in} in.`],
    ['Points', section.points.length],
  ]);
  const tooFew = section.points.length < section.least_points;
  return panel(
    'Method 1',
    h(
      'div.stack',
      drawing(section),
      about,
      tooFew && notice(`Method 1 takes at least ${section.least_points} points here.`),
    ),
  );
}

/** @param {Desk} desk */
function setup(desk) {
  const { settings, estimates, barred } = desk.train;
  const bar = barred.setup?.detail;
  return [
    panel(
      'Set-up',
      h(
        'div.stack',
        facts([...EQUIPMENT, 'minutes_per_point'].map((key) => fact(key, settings[key]))),
        bar && heldBy(bar),
      ),
      commandButton('Change', () => askForSetup(desk), { barred: bar, label: 'Change the set-up' }),
    ),
    panel(
      'Estimates',
      facts(ESTIMATES.map((key) => fact(key, estimates[key].value))),
      desk.open && commandButton('Change', () => askForEstimates(desk), { label: 'Change the estimates' }),
    ),
  ];
}

/** @param {Desk} desk */
function cyclonic({ train: { preliminary, cross_section } }) {
  const { points, mean_yaw_deg, cyclonic, approved } = preliminary;
  const [read, all] = [points.filter(({ yaw_deg }) => yaw_deg !== null).length, cross_section.points.length];
  const mean = read ? `Mean yaw ${fixed(mean_yaw_deg, 1)}°, of at most 20°, at ` : 'The yaw is read at ';
  return panel(
    'Cyclonic flow',
    h('div.stack', h('p', `${mean}${read} of ${all} points.`), cyclonic && approved && notice(`Accepted: ${approved}`)),
    verdict(cyclonic ? false : read === all || null),
  );
}

/** @param {Desk} desk */
function points(desk) {
  const { cross_section, preliminary, barred } = desk.train;
  const bar = barred.preliminary?.detail;
  const read = (/** @type {Point} */ { point }) => preliminary.points.find((each) => each.point === point);
  /** @type {Column<Point>[]} */
  const columns = [
    { title: 'Point', cell: ({ point }) => h('strong', point) },
    { title: 'Mark, in.', number: true, cell: ({ from_port_in }) => h('strong', fixed(from_port_in, 1)) },
    {
      title: 'From wall',
      number: true,
      cell: (each) => [each.moved_off_wall && h('small', 'moved '), fixed(each.from_wall_in, 1)],
    },
    { title: '% across', number: true, cell: ({ pct_of_depth }) => fixed(pct_of_depth, 1) },
    { title: 'ΔP', number: true, cell: (each) => shown('dp_inh2o', read(each)?.dp_inh2o) },
    { title: 'Stack °F', number: true, cell: (each) => shown('stack_f', read(each)?.stack_f) },
    { title: 'Yaw °', number: true, cell: (each) => shown('yaw_deg', read(each)?.yaw_deg) },
    {
      title: 'Traverse',
      number: true,
      cell: ({ point }) =>
        commandButton('Read', () => askForPreliminary(desk, point), { barred: bar, label: `Read ${point}` }),
    },
  ];
  return panel(
    'Points and preliminary traverse',
    h('div.stack.compact', bar && heldBy(bar), table('Points', columns, cross_section.points)),
  );
}

/** @param {Desk} desk */
function nozzle(desk) {
  const { design, settings, run, barred } = desk.train;
  if (!design) {
    const why = run
      ? 'It cannot change during a run.'
      : 'Sizing it takes the pressures, and a ΔP and stack temperature.';
    return panel('Nozzle and K factor', h('p.quiet', why));
  }
  const bar = barred.setup?.detail;
  const use = (/** @type {Nozzle} */ { nozzle_in, least_minutes_per_point: least }) =>
    askForNozzle(desk, { nozzle_in, minutes_per_point: Math.max(least, design.minutes_per_point) });
  /** @type {Column<Nozzle>[]} */
  const columns = [
    {
      title: 'Nozzle, in.',
      cell: ({ nozzle_in }) => [h('strong', nozzle_in), nozzle_in === design.best_nozzle_in && h('small', ' nearest')],
    },
    { title: 'K factor', number: true, cell: ({ k_factor }) => significant(k_factor, 3) },
    { title: 'Mean ΔH', number: true, cell: ({ dh_inh2o }) => fixed(dh_inh2o, 2) },
    { title: 'Highest ΔH', number: true, cell: ({ highest_dh_inh2o }) => fixed(highest_dh_inh2o, 2) },
    { title: 'dscf a run', number: true, cell: ({ expected_dscf }) => fixed(expected_dscf, 1) },
    { title: 'Least min', number: true, cell: ({ least_minutes_per_point }) => least_minutes_per_point },
    {
      title: 'Choose',
      number: true,
      cell: (each) => commandButton('Use', () => use(each), { barred: bar, label: `Use ${each.nozzle_in} in.` }),
    },
  ];
  const chosen = settings.nozzle_in !== undefined;
  return panel(
    'Nozzle and K factor',
    h(
      'div.stack.compact',
      facts([
        ['Ideal', `${fixed(design.ideal_nozzle_in, 3)} in.`],
        [chosen ? 'In use' : 'Nearest', `${design.nozzle_in} in.`],
        ['K factor', significant(design.k_factor, 3)],
        fact('velocity_fps', design.velocity_fps),
        ['A run takes', `${fixed(design.expected_dscf, 1)} dscf`],
      ]),
      !design.enough_volume &&
        notice(
          `That is under the permit’s least volume, which takes ${design.least_minutes_per_point} minutes at each point.`,
        ),
      bar && heldBy(bar),
      table('Nozzles', columns, design.nozzles),
    ),
  );
}
