// Steps: where the test stands, every control, and what has happened.

import { planOf, resultsOf } from '../../link/fetched.js';
import { present } from '../../link/live.js';
import { h } from '../../parts/dom.js';
import { alternativeControls } from './alternatives.js';
import { gasControls, runControls } from './controls.js';
import { nowPanel } from './now.js';
import { stages, timeline } from './timeline.js';

/** @type {import('../list.js').Screen} */
export default {
  id: 'steps',
  title: 'Steps',
  icon: 'M9 6h12M9 12h12M9 18h12M3 6l1 1 2-2M3 12l1 1 2-2M4.5 18v.1',
  view(status) {
    const test = present()?.test;
    const id = status.test?.id ?? status.latest_test;
    const [plan, results] = id ? [planOf(id), resultsOf(id)] : [];
    return h(
      'div.stack',
      test && plan && results && stages(test, plan, results),
      h(
        'div.steps',
        nowPanel(),
        h(
          'div.stack.controls',
          test &&
            plan && [
              gasControls(status, test, plan),
              alternativeControls(test, plan),
              runControls(test, plan, results?.runs.length ?? 0),
            ],
        ),
        h('div.history', results && timeline(results)),
      ),
    );
  },
};
