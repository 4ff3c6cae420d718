// One dialog at a time, and toasts. A dialog never covers the top bar, so "Close all gas" stays in reach.

import { Refusal } from '../link/http.js';
import { h, redraw } from './dom.js';
import { Form } from './form.js';
import { notice } from './marks.js';

/** @import { View } from './dom.js' */
/** @import { Mistake } from '../link/shapes.js' */

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} [subject] whose values these are, where the same question is asked of several
 * @property {(form: Form) => View} [body]
 * @property {Record<string, any>} [values] what the form starts with
 * @property {string} [confirm] the words on the button. Without them there is only "Close"
 * @property {boolean} [danger]
 * @property {(values: Record<string, any>) => unknown} [submit] if it throws, the dialog stays, says why, and keeps
 *   what was typed
 */

// The second half of a double tap must not land on the dialog that the first half opened.
const ARRIVING_MS = 350;
const TOAST_MS = 8000;

/**
 * @type {(Question & {values: Record<string, any>, error?: Error, arriving: boolean, busy?: boolean, opener: Element |
 * null}) | null}
 */
let open = null;
let asked = 0;
/** @type {{text: string, kind: 'pass' | 'fail'} | null} */
let toasted = null;

export const dialogIsOpen = () => open !== null;

/** @param {Question} question */
export function ask(question) {
  open = { values: {}, ...question, arriving: true, opener: document.activeElement };
  const dialog = open;
  asked += 1;
  setTimeout(() => {
    dialog.arriving = false;
    redraw();
  }, ARRIVING_MS);
  redraw();
}

export function closeDialog() {
  const opener = open?.opener;
  open = null;
  redraw();
  requestAnimationFrame(() => opener instanceof HTMLElement && opener.focus({ preventScroll: true }));
}

/** @param {string} text @param {'pass' | 'fail'} kind */
export function toast(text, kind = 'fail') {
  const shown = (toasted = { text, kind });
  setTimeout(
    () => {
      if (toasted === shown) toasted = null;
      redraw();
    },
    kind === 'fail' ? TOAST_MS : TOAST_MS / 3,
  );
  redraw();
}

export const toastView = () => h('div.toast', { role: 'alert' }, toasted && notice(toasted.text, toasted.kind));

export function dialogView() {
  if (!open) return null;
  const { title, subject, body, values, confirm, danger, error, arriving, busy } = open;
  /** @type {Mistake[]} */
  const mistakes = error instanceof Refusal ? error.mistakes : [];
  const placed =
    mistakes.length > 0 &&
    mistakes.every(({ key }) => document.querySelector(`.dialog [data-key="${CSS.escape(key)}"]`));
  return h(
    'div.scrim',
    {
      key: asked,
      created: focusInside,
      onkeydown: (/** @type {KeyboardEvent} */ event) => event.key === 'Escape' && closeDialog(),
    },
    h(
      'div.dialog',
      { role: 'dialog', 'aria-label': title, tabindex: -1, class: arriving && 'arriving' },
      h(
        'form',
        { onsubmit: submit, novalidate: true },
        h('div.between', h('h2', title), subject && h('strong.subject', subject)),
        h('div.stack', body?.(new Form(values, { id: 'dialog', mistakes }))),
        h('div', { role: 'alert' }, error && !placed && notice(error.message, 'fail')),
        h(
          'div.row.end',
          h('button', { type: 'button', onclick: closeDialog }, confirm ? 'Cancel' : 'Close'),
          confirm && h('button', { class: danger ? 'danger' : 'primary', 'aria-disabled': Boolean(busy) }, confirm),
        ),
      ),
    ),
  );
}

/** @param {HTMLElement} scrim */
function focusInside(scrim) {
  const field = scrim.querySelector('textarea, input:not([type])') ?? scrim.firstElementChild;
  if (field instanceof HTMLElement) field.focus();
}

/** @param {Event} event */
async function submit(event) {
  event.preventDefault();
  const dialog = open;
  if (!dialog || dialog.busy) return;
  dialog.busy = true;
  try {
    await dialog.submit?.(dialog.values);
    if (open === dialog) closeDialog();
  } catch (error) {
    dialog.error = /** @type {Error} */ (error);
    if (open !== dialog) toast(dialog.error.message);
  }
  dialog.busy = false;
  redraw();
}
