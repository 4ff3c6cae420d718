// One finger pans, two zoom, and a tap reads off the values. A mouse and the keyboard do the same.

const TAP_PX = 8;

/**
 * Places are shares of the plot's width, from its left.
 * @typedef {object} Hands
 * @property {(x: number) => number} place of a position in the window
 * @property {(by: number) => void} pan
 * @property {(factor: number, about: number) => void} zoom above 1 shows more time
 * @property {(place: number) => void} tap
 */

/** @param {HTMLElement} surface @param {Hands} hands */
export function followGestures(surface, hands) {
  /** @type {Map<number, number[]>} */
  const fingers = new Map();
  let travelled = 0;

  const grip = () => {
    const [[x, y], [x2, y2] = [x, y]] = fingers.values();
    return { middle: hands.place((x + x2) / 2), spread: Math.hypot(x2 - x, y2 - y) };
  };

  surface.onpointerdown = (event) => {
    travelled = fingers.size ? Infinity : 0;
    fingers.set(event.pointerId, [event.clientX, event.clientY]);
    surface.setPointerCapture(event.pointerId);
  };
  surface.onpointermove = (event) => {
    const last = fingers.get(event.pointerId);
    if (!last) return;
    const before = grip();
    travelled += Math.abs(event.clientX - last[0]);
    fingers.set(event.pointerId, [event.clientX, event.clientY]);
    const after = grip();
    if (travelled < TAP_PX) return;
    if (before.spread && after.spread) hands.zoom(before.spread / after.spread, after.middle);
    else hands.pan(before.middle - after.middle);
  };
  surface.onpointerup = (event) => {
    if (fingers.delete(event.pointerId) && travelled < TAP_PX) hands.tap(hands.place(event.clientX));
  };
  surface.onpointercancel = (event) => fingers.delete(event.pointerId);
  surface.onwheel = (event) => {
    event.preventDefault();
    hands.zoom(Math.exp(event.deltaY / 400), hands.place(event.clientX));
  };
  surface.onkeydown = (event) => {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const factor = { '+': 0.5, '-': 2 }[event.key];
    if (way) hands.pan(way / 4);
    if (factor) hands.zoom(factor, 0.5);
  };
}
