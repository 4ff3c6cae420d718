// Set-up: the plan of the next test, the cylinders of this one, and the earlier ones.

import { h } from '../../parts/dom.js';
import { tabbed } from '../../shell/route.js';
import { cylinders } from './cylinders.js';
import { earlierTests } from './earlier.js';
import { editor } from './editor.js';

const TABS = [
  { id: 'plan', title: 'Plan', view: editor },
  { id: 'cylinders', title: 'Cylinders', view: cylinders },
  { id: 'tests', title: 'Tests', view: earlierTests },
];

/** @type {import('../list.js').Screen} */
export default {
  id: 'setup',
  title: 'Set-up',
  icon: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 5a2 2 0 100 4 2 2 0 000-4zM9 15a2 2 0 100 4 2 2 0 000-4z',
  view(status) {
    const { chosen, row } = tabbed('Set-up', TABS);
    return h('div.stack', row, chosen.view(status));
  },
};
