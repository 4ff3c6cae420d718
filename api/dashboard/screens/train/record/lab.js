// Lab: the catch of each run. A closed test still takes it, days later.

import { commandButton } from '../../../link/commands.js';
import { h } from '../../../parts/dom.js';
import { empty, facts, panel, table } from '../../../parts/layout.js';
import { ICONS, icon, notice, verdict } from '../../../parts/marks.js';
import { MISSING, fixed } from '../../../parts/numbers.js';
import { heldBy } from '../../steps/now.js';
import { addTo } from '../desk.js';
import { PARTS } from '../quantities.js';
import { askForFraction, askToRemoveFraction, fractionsOf } from '../questions/laboratory.js';
import { standing, validity } from './verdict.js';

/** @import { Column } from '../../../parts/layout.js' */
/** @import { Desk, Run, TrainResults } from '../shapes.js' */

const USUAL_FRACTIONS = [{ name: 'filter' }, { name: 'probe rinse', solvent: 'acetone' }];

/** @param {Desk} desk @param {TrainResults} results */
export function labTab(desk, { runs }) {
  const ended = runs.filter(({ end }) => end);
  if (!ended.length)
    return empty('No run has ended', h('p.quiet', 'Weights can be added once one has, even after the test is closed.'));
  return ended.map((run) =>
    panel(`Catch of run ${run.number}`, h('div.stack', catchOf(desk, run)), validity(run.valid)),
  );
}

/** @param {Desk} desk @param {Run} run */
function catchOf(desk, run) {
  const { results, warnings, awaiting, number } = run;
  if (!results)
    return [standing(run, []), heldBy('Weights can be added once the run’s volume is worked out. See its sheet.')];
  const entered = fractionsOf(run);
  const addButton = (/** @type {Record<string, any>} */ fraction) =>
    commandButton([icon(ICONS.plus), fraction.name ?? 'another fraction'], () => askForFraction(desk, run, fraction), {
      label: `Add ${fraction.name ?? 'another fraction'} to run ${number}`,
    });
  const aboutCatch = (/** @type {string} */ text) =>
    text.startsWith('Container') || entered.some(({ name }) => text.includes(name));
  const waiting = awaiting.includes('lab');
  return [
    h(
      'div.compact.fractions',
      table(`Fractions of run ${number}`, columns(desk, run), results.catch, { none: 'No weight yet.' }),
    ),
    entered.length > 0 &&
      facts(
        Object.entries(PARTS).map(([part, words]) => [
          words,
          results[`${part}_mg`] === null ? MISSING : `${fixed(results[`${part}_mg`], 1)} mg`,
        ]),
      ),
    warnings.filter(aboutCatch).map((text) => notice(text)),
    standing(run, []),
    h(
      'div.row',
      [...USUAL_FRACTIONS.filter(({ name }) => !entered.some((each) => each.name === name)), {}].map(addButton),
      h('span.grow'),
      waiting &&
        entered.length > 0 &&
        commandButton('All weights are in', () => addTo(desk, { type: 'lab', run: number, complete: true }), {
          kind: 'primary',
          label: `All weights are in for run ${number}`,
        }),
    ),
  ];
}

/** @param {Desk} desk @param {Run} run @returns {Column<Record<string, any>>[]} */
const columns = (desk, run) => [
  {
    title: 'Fraction',
    prose: true,
    cell: ({ name, half, container }) => [
      h('strong', name),
      h('small.line', [PARTS[half], container].filter(Boolean).join(' · ')),
    ],
  },
  { title: 'Tare, g', number: true, cell: ({ tare_g }) => fixed(tare_g, 4) },
  {
    title: 'Final, g',
    number: true,
    cell: ({ final_g, constant_weight }) => [
      fixed(final_g, 4),
      constant_weight !== null && h('small.line', verdict(constant_weight, ['constant', 'not constant'])),
    ],
  },
  { title: 'Blank, mg', number: true, cell: ({ blank_mg }) => fixed(blank_mg, 2) },
  { title: 'Net, mg', number: true, cell: ({ net_mg }) => h('strong', fixed(net_mg, 1)) },
  {
    title: 'Change',
    number: true,
    cell: ({ name }) => [
      commandButton(
        'Correct',
        () => askForFraction(desk, run, fractionsOf(run).find((each) => each.name === name) ?? {}),
        { label: `Correct ${name} of run ${run.number}` },
      ),
      commandButton('Remove', () => askToRemoveFraction(desk, run, name), {
        kind: 'bare',
        label: `Remove ${name} of run ${run.number}`,
      }),
    ],
  },
];
