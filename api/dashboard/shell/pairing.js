// The page that a link from `stackdaq pair` opens, and the one for a device that has no such link.

import { post } from '../link/http.js';
import { live, reconnect } from '../link/live.js';
import { h, redraw } from '../parts/dom.js';
import { Form } from '../parts/form.js';
import { notice } from '../parts/marks.js';
import { recall, remember } from '../parts/stored.js';

const values = { name: recall('name', matchMedia('(pointer: coarse)').matches ? 'Tablet' : 'Browser') };
let problem = '';
let busy = false;

/** The code in the address, unless this device has spent it already. */
export function pairingCode() {
  const code = new URLSearchParams(location.hash.slice(1)).get('pair');
  return code === recall('code', '') && recall('token', '') ? null : code;
}

/** @param {string} code */
export const pairingPage = (code) =>
  gate(
    'Pair this device',
    h(
      'form.stack',
      { onsubmit: (/** @type {Event} */ event) => pair(event, code) },
      new Form(values).text('name', 'Name of this device', {
        hint: 'The record shows it beside all that is done from here.',
      }),
      h('div', { role: 'alert' }, problem && notice(problem, 'fail')),
      h('button.primary', { 'aria-disabled': busy }, 'Pair'),
    ),
  );

export const unpairedPage = () =>
  gate(
    live.revoked ? 'This device is no longer paired' : 'This device is not paired',
    h(
      'p',
      'Run ',
      h('code', 'stackdaq pair'),
      ' on the field PC and scan its code, or scan one from the Access screen of a paired tablet.',
    ),
  );

/** @param {string} title @param {import('../parts/dom.js').View} body */
export const gate = (title, body) =>
  h(
    'main.gate',
    h('div.panel.stack', h('p.brand', h('img', { src: 'icon.svg', alt: '' }), 'stackdaq'), h('h1', title), body),
  );

/** @param {Event} event @param {string} code */
async function pair(event, code) {
  event.preventDefault();
  if (busy) return;
  busy = true;
  try {
    const { token, ...you } = await post('/api/pair', { code, name: values.name });
    remember('token', token);
    remember('code', code);
    remember('name', you.name);
    // What was heard without the token is dropped, or changing over would look like a lost connection.
    Object.assign(live, { you, status: null, revoked: false, unpaired: false });
    problem = '';
    location.replace('#live');
    reconnect();
  } catch (error) {
    problem = /** @type {Error} */ (error).message.replace(/^name: /, '');
  }
  busy = false;
  redraw();
}
