// A touch clicks whatever is under the finger as it lifts. If the page has moved since it came down, that may be the
// same button of another run, cylinder or train. The tap goes to what was pressed, or to nothing if that has gone.

const CONTROLS = 'button, a, summary, .choice';

/** @param {Event} event */
const controlOf = ({ target }) => (target instanceof Element ? target.closest(CONTROLS) : null);

/** @param {Element} control */
function placeOf(control) {
  const { x, y } = control.getBoundingClientRect();
  return control.isConnected ? `${x} ${y}` : 'gone';
}

/** @type {{control: Element, place: string} | null} */
let pressed = null;

/** @param {PointerEvent} event */
function press(event) {
  const control = controlOf(event);
  pressed = control && { control, place: placeOf(control) };
}

/** @param {MouseEvent} event */
function lift(event) {
  const meant = pressed;
  pressed = null;
  // A click from a key or a script has no count, and no press before it.
  if (!event.detail || !meant || meant.control === controlOf(event) || meant.place === placeOf(meant.control)) return;
  event.preventDefault();
  event.stopPropagation();
  if (meant.control.isConnected && meant.control instanceof HTMLElement) meant.control.click();
}

export function steadyTaps() {
  addEventListener('pointerdown', press, true);
  addEventListener('click', lift, true);
}
