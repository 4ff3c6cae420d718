// RATA: each of the plant's CEMS against the runs so far.

import { commandButton } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { empty, facts, panel } from '../../parts/layout.js';
import { notice } from '../../parts/marks.js';
import { MISSING, fixed } from '../../parts/numbers.js';
import { tabbed } from '../../shell/route.js';
import { testHeading, withTest } from '../qa/heading.js';
import { pickExport } from './export.js';
import { askAboutClock, askToCorrect } from './questions.js';
import { changes, choices, outcome, placesOf, runs } from './tables.js';

/** @import { Audits, Rata } from './shapes.js' */

/** @type {import('../list.js').Screen} */
export default {
  id: 'rata',
  title: 'RATA',
  icon: 'M12 4v16M8 20h8M5 7h14M5 7l-3 7h6zM19 7l-3 7h6z',
  view: () =>
    withTest((results, plan) => {
      const test = /** @type {Audits} */ (/** @type {unknown} */ (results));
      const tabs = Object.keys(test.rata).map((title, index) => ({ id: `${index + 1}`, title }));
      if (!tabs.length) return noCems();
      const { chosen, row } = tabbed('CEMS', tabs);
      const [name, rata] = [chosen.title, test.rata[chosen.title]];
      const importing = commandButton('Import minutes', () => pickExport(test), { barred: !rata.runs[0]?.plant_end });
      return h(
        'div.stack',
        testHeading(results, plan, importing),
        tabs.length > 1 && row,
        standing(test, name, rata),
        runs(test, name),
        choices(test, name),
        changes(rata),
      );
    }),
};

const noCems = () =>
  empty(
    'This test has no CEMS',
    h('p.quiet', 'Choose RATA as the plan’s purpose, and add the plant’s monitors before the test is opened.'),
    h('a.button', { href: '#setup' }, 'Go to Set-up'),
  );

/** @param {Audits} test @param {string} name @param {Rata} rata */
function standing(test, name, rata) {
  const [places, accuracy] = [placesOf(rata), rata.relative_accuracy_pct];
  const rule = rata.rule === 'part-75' ? 'Part 75' : rata.rule.toUpperCase();
  const judged = rata.criteria.find((each) => each.name.startsWith('Accuracy'));
  /** @type {[string, string][]} */
  const figures = [
    [`Relative accuracy${rata.provisional ? ' so far' : ''}`, accuracy === null ? MISSING : `${fixed(accuracy, 2)} %`],
    ['Runs used', rata.runs_used < 9 ? `${rata.runs_used} of 9` : `${rata.runs_used}`],
    ['Mean difference', fixed(rata.mean_difference, places)],
    ['Confidence coefficient', fixed(rata.confidence_coefficient, places)],
  ];
  if (rata.bias_test_passed !== null)
    figures.push([`Bias test${rata.provisional ? ' so far' : ''}`, rata.bias_test_passed ? 'Passed' : 'Failed']);
  if (rata.bias_test_passed !== null && rata.passed)
    figures.push(['Adjustment factor', fixed(rata.bias_adjustment_factor, 3)]);
  return panel(
    `${name} by ${rule}`,
    h(
      'div.stack',
      facts(figures),
      h('p.quiet', `In ${rata.terms}. `, judged && `By ${judged.source}, ${judged.detail}. `, clockOf(rata)),
      rata.warnings.filter((text) => !text.startsWith('Provisional')).map((text) => notice(text)),
      h(
        'div.row',
        commandButton('Plant’s clock', () => askAboutClock(test, name)),
        commandButton('Correct the plan', () => askToCorrect(test, name)),
      ),
    ),
    outcome(rata, rata.within_limit),
  );
}

/** @param {Rata} rata */
function clockOf({ settings: { clock_offset_s: offset, standard_time: standard } }) {
  const apart = offset ? `${Math.abs(offset)} s ${offset > 0 ? 'ahead of' : 'behind'} ours` : 'with no offset';
  return `The plant’s clock is taken to keep ${standard ? 'standard' : 'local'} time, ${apart}.`;
}
