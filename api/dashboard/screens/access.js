// Access: the paired devices, and a code to pair another.

import { commandButton, send } from '../link/commands.js';
import { every, fetched } from '../link/fetched.js';
import { ask } from '../parts/dialog.js';
import { h } from '../parts/dom.js';
import { facts, loading, panel } from '../parts/layout.js';
import { notice } from '../parts/marks.js';

/** @import { Caller } from '../link/shapes.js' */

const ROLES = { operator: 'Operator', observer: 'Observer, who can change nothing' };

/** @type {import('./list.js').Screen} */
export default {
  id: 'access',
  title: 'Access',
  icon: 'M8 11a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM11.3 12.2L20 3.5M16.5 7l3 3',
  view() {
    /** @type {{you: Caller, devices: Caller[]} | undefined} */
    const access = fetched('/api/access', every(3));
    if (!access) return loading();
    const { you, devices } = access;
    const item = (/** @type {Caller} */ device) =>
      h(
        'li.row',
        { key: device.id },
        h(
          'div.grow',
          h('strong', device.name),
          ' ',
          device.id === you.id && h('span.chip', 'This device'),
          h('small.line', ROLES[device.role]),
        ),
        commandButton('Revoke', () => askToRevoke(device), { label: `Revoke ${device.name}` }),
      );
    const invitations = h(
      'div.row',
      commandButton('Pair an operator', () => invite('operator')),
      commandButton('Pair an observer', () => invite('observer')),
    );
    return h(
      'div.stack',
      panel(
        'This device',
        h(
          'div.stack',
          facts([
            ['Name', you.name],
            ['Role', ROLES[you.role]],
          ]),
          you.id === null &&
            h('p.quiet', 'To run a test from here, open the link that ', h('code', 'stackdaq pair'), ' prints.'),
        ),
      ),
      panel('Paired devices', devices.length ? h('ul.rows', devices.map(item)) : h('p.quiet', 'None.'), invitations),
    );
  },
};

/** @param {Caller} device */
const askToRevoke = ({ id, name }) =>
  ask({
    title: `Revoke ${name}`,
    body: () => h('p', 'It is cut off at once, and needs a new code to come back.'),
    confirm: 'Revoke',
    danger: true,
    submit: () => send(`/api/access/${id}`, undefined, 'DELETE'),
  });

/** @param {Caller['role']} role */
async function invite(role) {
  const { link, qr, life_s } = await send('/api/invitations', { role });
  const loopback = /^(localhost|127\.|\[::1\])/.test(location.hostname);
  ask({
    title: `Pair an ${role}`,
    body: () => [
      h('img.qr', { src: qr, alt: 'The link, as a QR code' }),
      h('p', `Scan this with the other device. It works once, within ${life_s / 60} minutes.`),
      h('code', link),
      loopback && notice('This link works on this PC only. For a tablet, run stackdaq pair.'),
    ],
  });
}
