// Where the tester is: `#screen/tab?test=3`. Without `test`, a screen shows the latest one.

import { live } from '../link/live.js';
import { closeDialog } from '../parts/dialog.js';
import { tabs } from '../parts/layout.js';

export function route() {
  const [path, query] = location.hash.slice(1).split('?');
  const [screen, tab = ''] = path.split('/');
  const asked = Number(new URLSearchParams(query).get('test')) || null;
  return { screen, tab, asked, test: asked ?? live.status?.latest_test ?? null };
}

/**
 * A screen's row of tabs, and the one that is chosen.
 * @template {{id: string, title: string}} Tab
 * @param {string} label
 * @param {Tab[]} all
 */
export function tabbed(label, all) {
  const { screen, tab, asked } = route();
  const chosen = all.find(({ id }) => id === tab) ?? all[0];
  const query = asked ? `?test=${asked}` : '';
  const links = all.map((each) => ({
    title: each.title,
    href: `#${screen}/${each.id}${query}`,
    current: each === chosen,
  }));
  return { chosen, row: tabs(label, links) };
}

addEventListener('hashchange', closeDialog);
