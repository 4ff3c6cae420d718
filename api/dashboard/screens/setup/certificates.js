// A cylinder's gas certificate, from a file or the camera. It goes into the data package.

import { attempt, commandButton } from '../../link/commands.js';
import { every, fetched, somethingChanged } from '../../link/fetched.js';
import { request } from '../../link/http.js';
import { ask, closeDialog, toast } from '../../parts/dialog.js';
import { h, redraw } from '../../parts/dom.js';
import { verdict } from '../../parts/marks.js';

// 20 MiB over poor Wi-Fi.
const PATIENCE_MS = 180_000;

/** @type {Set<string>} */
const sending = new Set();
// Safari forgets a file input that nothing holds, while the camera is open.
const picker = Object.assign(document.createElement('input'), { type: 'file' });

/** How many it has, and the button for one more. @param {number} id @param {string} cylinder */
export function certificateCell(id, cylinder) {
  /** @type {{cylinder: string}[]} */
  const attached = fetched(`/api/tests/${id}/certificates`, every(30)) ?? [];
  const count = attached.filter((each) => each.cylinder === cylinder).length;
  const busy = sending.has(`${id} ${cylinder}`);
  return h(
    'div.row',
    commandButton(busy ? 'Sending…' : 'Attach', () => askForCertificate(id, cylinder), {
      barred: busy,
      label: `Attach a certificate of ${cylinder}`,
    }),
    count > 0 && verdict(true, [count > 1 ? `${count} files` : '1 file']),
  );
}

/** @param {number} id @param {string} cylinder */
function askForCertificate(id, cylinder) {
  /** @param {string} words @param {boolean} camera */
  const source = (words, camera) => {
    const onclick = () => {
      picker.accept = camera ? 'image/jpeg' : 'application/pdf,image/jpeg,image/png';
      if (camera) picker.setAttribute('capture', 'environment');
      else picker.removeAttribute('capture');
      picker.value = '';
      picker.onchange = () => attempt(() => picker.files?.[0] && upload(id, cylinder, picker.files[0]));
      picker.click();
    };
    return h('button', { type: 'button', onclick }, words);
  };
  ask({
    title: `Certificate of ${cylinder}`,
    body: () => [
      h('p', 'A PDF, JPEG or PNG of up to 20 MiB. It stays in the record. For a second page, attach again.'),
      h('div.row.even', source('Take a photo', true), source('Choose a file', false)),
    ],
  });
}

/** The daemon keeps the same file once, so trying again is safe. @param {number} id @param {string} cylinder @param {File} body */
async function upload(id, cylinder, body) {
  closeDialog();
  sending.add(`${id} ${cylinder}`);
  try {
    const path = `/api/tests/${id}/certificates?${new URLSearchParams({ cylinder })}`;
    await request('POST', path, { body, timeoutMs: PATIENCE_MS });
    toast(`The certificate of ${cylinder} is attached.`, 'pass');
  } finally {
    sending.delete(`${id} ${cylinder}`);
    somethingChanged();
    redraw();
  }
}
