// The whole page.

import { takeTroubles } from '../link/fetched.js';
import { live, present } from '../link/live.js';
import { dialogIsOpen, dialogView, toastView } from '../parts/dialog.js';
import { h } from '../parts/dom.js';
import { notice } from '../parts/marks.js';
import { SCREENS } from '../screens/list.js';
import { trainStrips } from '../screens/train/watch.js';
import { navigation } from './navigation.js';
import { gate, pairingCode, pairingPage, unpairedPage } from './pairing.js';
import { route } from './route.js';
import { banners, topbar } from './topbar.js';

/** @import { Status } from '../link/shapes.js' */
/** @import { Screen } from '../screens/list.js' */

export function frame() {
  const [code, status] = [pairingCode(), live.status];
  if (code) return pairingPage(code);
  if (live.unpaired) return unpairedPage();
  if (!status) return gate('Connecting…', h('p', 'If this lasts, check the Wi-Fi, and that the daemon is running.'));

  const screen = SCREENS.find(({ id }) => id === route().screen) ?? SCREENS[0];
  const [bar, content] = [topbar(status), contentOf(screen, status)];
  return h(
    'div.frame',
    { class: !present() && 'stale' },
    h('header', bar, trainStrips(), h('div', banners(status, takeTroubles()))),
    h(
      'div.below',
      h(
        'div.workspace',
        { inert: dialogIsOpen() },
        navigation(SCREENS, screen),
        h('main', { key: location.hash, tabindex: 0 }, h('h1.unseen', screen.title), content),
      ),
      dialogView(),
      toastView(),
    ),
  );
}

/**
 * A screen that fails must not freeze the page with old numbers on it.
 * @param {Screen} screen
 * @param {Status} status
 */
function contentOf(screen, status) {
  try {
    return screen.view(status);
  } catch (error) {
    reportError(error);
    return notice(`This screen cannot be drawn: ${error}. The daemon is still recording.`, 'fail');
  }
}
