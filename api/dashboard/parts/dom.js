// A view is a function that describes the page. After any change it is called again and the page is patched to
// match, so a button stays under the finger, and a field keeps its focus, while the numbers around it move.
// Strings only ever become text nodes: nothing here can turn text into markup.

/** @typedef {Record<string, any>} Props */
/** @typedef {{tag: string, props: Props, children: Leaf[]}} Sketch */
/** @typedef {Sketch | Element | string} Leaf */
/** @typedef {Leaf | number | boolean | null | undefined | any[]} View */

const SVG_TAGS = new Set(['svg', 'path', 'g', 'circle', 'rect', 'text']);
/** @type {WeakMap<Node, Sketch>} */
const drawn = new WeakMap();
let draw = () => {};
let drawDue = false;

/**
 * Describes an element, as in `h('p.quiet', {title: 'why'}, 'text')`. The props may be left out.
 * Beside attributes they hold `on…` handlers, `vars` for CSS variables, `key` to tell one element from another in
 * the same place, and `created` to be handed the new element. With no `key`, the `aria-label` tells them apart.
 * @param {string} selector
 * @param {...(Props | View)} rest
 * @returns {Sketch}
 */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split('.');
  const first = /** @type {any} */ (rest[0]);
  /** @type {Props} */
  const props =
    first?.constructor === Object && !('children' in first) ? { .../** @type {Props} */ (rest.shift()) } : {};
  props.class = [...classes, props.class].flat().filter(Boolean).join(' ') || null;
  return { tag, props, children: leaves(rest) };
}

/** @param {Element} root @param {() => View} view */
export function mount(root, view) {
  draw = () => patchChildren(root, leaves([view()]));
  draw();
}

/** Call after a change that no handler of `h` made. */
export function redraw() {
  if (drawDue) return;
  drawDue = true;
  requestAnimationFrame(() => {
    drawDue = false;
    draw();
  });
}

/** What is left out keeps its place as empty text, so that its neighbours are not rebuilt when it comes and goes. */
const leaves = (/** @type {any[]} */ views) =>
  /** @type {Leaf[]} */ (
    views
      .flat(9)
      .map((view) => (view == null || typeof view === 'boolean' ? '' : typeof view === 'object' ? view : `${view}`))
  );

/** @param {Element} parent @param {Leaf[]} children */
function patchChildren(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node = patch(old, child);
    if (node === old) return;
    if (old) old.replaceWith(node);
    else parent.append(node);
    drawn.get(node)?.props.created?.(node);
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

/** @param {ChildNode | undefined} old @param {Leaf} leaf @returns {ChildNode} */
function patch(old, leaf) {
  if (leaf instanceof Element) return leaf;
  if (typeof leaf === 'string') {
    const text = old instanceof Text ? old : new Text();
    if (text.textContent !== leaf) text.textContent = leaf;
    return text;
  }
  const before = old && drawn.get(old);
  const same = before?.tag === leaf.tag && identity(before) === identity(leaf);
  const element = /** @type {HTMLElement} */ (same ? old : create(leaf.tag));
  // Children first: a select needs its options before its value.
  patchChildren(element, leaf.children);
  const oldProps = same ? before.props : {};
  for (const name in { ...oldProps, ...leaf.props }) setProp(element, name, leaf.props[name], oldProps[name]);
  drawn.set(element, leaf);
  return element;
}

const identity = (/** @type {Sketch} */ { props }) => props.key ?? props['aria-label'];

const create = (/** @type {string} */ tag) =>
  SVG_TAGS.has(tag) ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);

/** @param {any} element @param {string} name @param {any} value @param {any} old */
function setProp(element, name, value, old) {
  if (name === 'key' || name === 'created') return;
  if (name.startsWith('on')) {
    element[name] = (/** @type {Event} */ event) => {
      value?.(event);
      redraw();
    };
  } else if (name === 'value') {
    if (element !== document.activeElement && element.value !== `${value ?? ''}`) element.value = value ?? '';
  } else if (name === 'checked') {
    element.checked = Boolean(value);
  } else if (name === 'vars') {
    for (const key in { ...old, ...value }) {
      if (value?.[key] !== old?.[key]) element.style.setProperty(`--${key}`, value?.[key] ?? null);
    }
  } else if (value !== old) {
    const spelled = name.startsWith('aria-');
    if (value == null || (value === false && !spelled)) element.removeAttribute(name);
    else element.setAttribute(name, value === true && !spelled ? '' : value);
  }
}
