// The runs of each train, in brief. Their sheets and figures are on the Train screen.

import { h } from '../../parts/dom.js';
import { panel, table } from '../../parts/layout.js';
import { timeOfDay } from '../../parts/times.js';
import { linkTo } from '../train/desk.js';
import { shown } from '../train/quantities.js';
import { limitList } from '../train/record/results.js';
import { estimatedIn, standing, validity } from '../train/record/verdict.js';

/** @import { Column } from '../../parts/layout.js' */
/** @import { Results } from '../../link/shapes.js' */
/** @import { Run } from '../train/shapes.js' */

/** @type {Column<Run>[]} */
const COLUMNS = [
  { title: 'Run', cell: ({ number }) => number },
  { title: 'Time', cell: ({ start, end }) => `${timeOfDay(start)} to ${timeOfDay(end) || 'now'}` },
  { title: 'Verdict', cell: ({ valid }) => validity(valid) },
  {
    title: '% isokinetic',
    number: true,
    cell: ({ results, valid }) =>
      h(valid === false && results ? 's' : 'span', shown('isokinetic_pct', results?.isokinetic_pct)),
  },
  {
    title: 'Remarks',
    prose: true,
    cell: (run) => (run.end ? h('div.stack', standing(run, run.void_reason ? [] : estimatedIn(run))) : 'Under way'),
  },
];

/** @param {Results} results */
export const trainRuns = ({ id, trains = {} }) =>
  Object.entries(trains).map(([name, train]) =>
    panel(
      `Train ${name}`,
      h(
        'div.stack',
        table(`Runs of ${name}`, COLUMNS, train.runs, { none: 'No run yet.' }),
        train.mean.runs.length > 0 &&
          Object.keys(train.mean.limits).length > 0 &&
          h('div', h('h3', 'Mean against the permit'), limitList(train)),
      ),
      h('a.button', { ...linkTo(name, `#train/results?test=${id}`), 'aria-label': `Results of ${name}` }, 'Results'),
    ),
  );
