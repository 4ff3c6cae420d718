// A rail at the side, or a bar along the bottom. A phone shows the first few screens, and the rest under "More".

import { ask } from '../parts/dialog.js';
import { h } from '../parts/dom.js';
import { icon } from '../parts/marks.js';

/** @import { Screen } from '../screens/list.js' */

const ON_A_PHONE = 4;
const DOTS = 'M5 11.5v1M12 11.5v1M19 11.5v1';

/** @param {Screen[]} screens @param {Screen} current */
export function navigation(screens, current) {
  /** @param {Screen} screen @param {boolean} [spare] */
  const link = (screen, spare) => {
    const count = screen.badge?.();
    return h(
      'a.destination',
      { href: `#${screen.id}`, class: spare && 'spare', 'aria-current': screen === current ? 'page' : null },
      icon(screen.icon),
      screen.title,
      Boolean(count) && h('span.badge', count),
    );
  };
  const rest = screens.slice(ON_A_PHONE);
  const waiting = rest.reduce((sum, screen) => sum + (screen.badge?.() ?? 0), 0);
  const more = () =>
    ask({
      title: 'More screens',
      body: () =>
        h(
          'div.destinations',
          rest.map((screen) => link(screen)),
        ),
    });
  return h(
    'nav.navigation',
    { 'aria-label': 'Screens' },
    screens.map((screen) => link(screen, rest.includes(screen))),
    h(
      'button.destination.more',
      { class: rest.includes(current) && 'current', onclick: more },
      icon(DOTS),
      'More',
      waiting > 0 && h('span.badge', waiting),
    ),
  );
}
