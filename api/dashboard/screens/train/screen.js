// Train: an isokinetic train, from its traverse points to the laboratory's weights.

import { fetched, planOf, resultsOf, revisionOf } from '../../link/fetched.js';
import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { empty, loading } from '../../parts/layout.js';
import { remember } from '../../parts/stored.js';
import { route, tabbed } from '../../shell/route.js';
import { testHeading } from '../qa/heading.js';
import { chosenTrain } from './desk.js';
import { prepareTab } from './prepare.js';
import { labTab } from './record/lab.js';
import { resultsTab } from './record/results.js';
import { sheetTab } from './record/sheet.js';
import { runTab } from './run/tab.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Desk, Train, TrainResults } from './shapes.js' */

/** @param {(desk: Desk, results: TrainResults) => View} view */
const ofResults = (view) => (/** @type {Desk} */ desk) => (desk.results ? view(desk, desk.results) : loading());

const TABS = [
  { id: 'run', title: 'Run', view: runTab },
  { id: 'prepare', title: 'Prepare', view: prepareTab },
  { id: 'sheet', title: 'Sheet', view: ofResults(sheetTab) },
  { id: 'lab', title: 'Lab', view: ofResults(labTab) },
  { id: 'results', title: 'Results', view: ofResults(resultsTab) },
];

/** @type {import('../list.js').Screen} */
export default {
  id: 'train',
  title: 'Train',
  icon: 'M14 4a8 8 0 100 16 8 8 0 000-16zM2 12h12M14 8v.1M14 16v.1M18 12v.1',
  badge: () => Object.values(present()?.trains ?? {}).filter(({ warnings }) => warnings.length).length,
  view(status) {
    const { test } = route();
    if (!test) return noTrain('There is no test yet');
    const open = status.test?.id === test;
    /** @type {Record<string, Train> | undefined} */
    const trains = open ? status.trains : fetched(`/api/tests/${test}/trains`, revisionOf(test));
    if (!trains) return loading();
    const names = Object.keys(trains);
    if (!names.length) return noTrain(`Test ${test} has no train`);
    const name = chosenTrain(names);
    const [results, plan] = [resultsOf(test), planOf(test)];
    const { chosen, row } = tabbed('Train', TABS);
    return h(
      'div.stack',
      !open && results && plan && testHeading(results, plan),
      h('div.train-tabs', names.length > 1 && picker(names, name), row),
      h(
        'div.stack',
        { key: name },
        chosen.view({ test, name, open, train: trains[name], results: results?.trains?.[name] }),
      ),
    );
  },
};

/** @param {string} title */
const noTrain = (title) =>
  empty(
    title,
    h('p.quiet', 'An isokinetic train is added to a plan. The train of an earlier test is under Set-up, Tests.'),
    h('a.button', { href: '#setup' }, 'Go to Set-up'),
  );

/** @param {string[]} names @param {string} chosen */
const picker = (names, chosen) =>
  h(
    'div.row.train-picker',
    { role: 'group', 'aria-label': 'Trains' },
    names.map((name) => h('button', { 'aria-pressed': name === chosen, onclick: () => remember('train', name) }, name)),
  );
