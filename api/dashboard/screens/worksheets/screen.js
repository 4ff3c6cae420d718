// Worksheets: a form for every kind in the daemon's registry, Method 9, and the sheets that a test has.

import { isOperator } from '../../link/commands.js';
import { h } from '../../parts/dom.js';
import { route, tabbed } from '../../shell/route.js';
import { attachedSheets } from './attached.js';
import { sheetEditor } from './editor.js';
import { kindList, withKinds } from './kinds.js';
import { methodNine } from './method9.js';
import { readingIsDue } from './observation.js';

/** @import { Status } from '../../link/shapes.js' */
/** @import { View } from '../../parts/dom.js' */
/** @import { Kind } from './shapes.js' */

/** @type {{id: string, title: string, view: (status: Status) => View}[]} */
const TABS = [
  { id: 'all', title: 'Worksheets', view: () => withKinds(listOrForm) },
  { id: 'method-9', title: 'Method 9', view: (status) => withKinds((kinds) => methodNine(kinds, status)) },
  { id: 'attached', title: 'Attached', view: attachedSheets },
];

/** A kind's form is at `#worksheets/KIND`. @param {Kind[]} kinds */
function listOrForm(kinds) {
  const kind = kinds.find((each) => each.kind === route().tab);
  return kind ? sheetEditor(kind) : kindList(kinds);
}

/** @type {import('../list.js').Screen} */
export default {
  id: 'worksheets',
  title: 'Sheets',
  icon: 'M6 3h12v18H6zM9 7h6M9 12v.1M12 12v.1M15 12v.1M9 16v.1M12 16v.1M15 16v.1',
  badge: () => Number(readingIsDue()),
  view(status) {
    // The daemon works a sheet out for an operator only.
    if (!isOperator()) return h('div.stack', attachedSheets());
    const { chosen, row } = tabbed('Sheets', TABS);
    return h('div.stack', row, chosen.view(status));
  },
};
