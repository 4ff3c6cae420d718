// QA: the results of the open test, or of an earlier one.

import { h } from '../../parts/dom.js';
import { route, tabbed } from '../../shell/route.js';
import { timeline } from '../steps/timeline.js';
import { alternativeRecords } from './alternatives.js';
import { hasAnalytes, testHeading, withTest } from './heading.js';
import { minutes } from './minutes.js';
import { packageButton } from './package.js';
import { runs } from './runs.js';
import { biasTables, calibrationTables } from './tables.js';
import { wholeChart } from './whole_chart.js';

/** @import { View } from '../../parts/dom.js' */
/** @import { Plan, Results, Status } from '../../link/shapes.js' */

/** @type {{id: string, title: string, applies?: (results: Results) => boolean, view: (results: Results, plan: Plan, status: Status) => View}[]} */
const TABS = [
  { id: 'runs', title: 'Runs', view: runs },
  { id: 'calibration', title: 'Cal. error', applies: hasAnalytes, view: calibrationTables },
  { id: 'bias', title: 'Bias, drift', applies: hasAnalytes, view: biasTables },
  { id: 'minutes', title: 'Minutes', view: minutes },
  { id: 'chart', title: 'Chart', view: wholeChart },
  { id: 'timeline', title: 'Timeline', view: timeline },
  {
    id: 'alternatives',
    title: 'Alternatives',
    applies: (results) => alternativeRecords(results).length > 0,
    view: alternativeRecords,
  },
];

/** Buttons beside the test's name. @type {((results: Results) => View)[]} */
const ACTIONS = [
  ({ id }) => route().asked && h('a.button', { href: `#setup/cylinders?test=${id}` }, 'Cylinders'),
  ({ id, trains }) =>
    Object.keys(trains ?? {}).length > 0 && h('a.button', { href: `#train/results?test=${id}` }, 'Train'),
  ({ id, worksheets }) =>
    (route().asked || worksheets.length > 0) && h('a.button', { href: `#worksheets/attached?test=${id}` }, 'Sheets'),
  packageButton,
];

/** @type {import('../list.js').Screen} */
export default {
  id: 'qa',
  title: 'QA',
  icon: 'M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM8.5 12l2.5 2.5 4.5-5',
  view: (status) =>
    withTest((results, plan) => {
      const { chosen, row } = tabbed(
        'QA',
        TABS.filter(({ applies }) => applies?.(results) ?? true),
      );
      const heading = testHeading(
        results,
        plan,
        ACTIONS.map((action) => action(results)),
      );
      return h('div.stack', heading, row, h('div.stack', chosen.view(results, plan, status)));
    }),
};
