// What this device remembers. Where the browser refuses storage, it lasts until the page is closed.

/** @type {Map<string, any>} */
const held = new Map();

/** @template T @param {string} name @param {T} usual @returns {T} */
export function recall(name, usual) {
  if (!held.has(name)) {
    try {
      held.set(name, JSON.parse(localStorage.getItem(`stackdaq.${name}`) ?? 'null'));
    } catch {
      held.set(name, null);
    }
  }
  return held.get(name) ?? usual;
}

/** @param {string} name @param {unknown} value */
export function remember(name, value) {
  held.set(name, value);
  try {
    localStorage.setItem(`stackdaq.${name}`, JSON.stringify(value));
  } catch {
    // It is still held above.
  }
}

// Another tab may pair the device, or edit the plan.
addEventListener('storage', (event) => held.delete(event.key?.replace('stackdaq.', '') ?? ''));
