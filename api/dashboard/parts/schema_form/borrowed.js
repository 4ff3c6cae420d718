// A value that came from an example is wrapped, so that it is known as such until someone types over it,
// through a reload and wherever its row moves.

const MARK = '@example';

export const isBorrowed = (/** @type {any} */ value) => value?.constructor === Object && MARK in value;

/** Rebuilds tables and lists around what `change` makes of each value. @type {(tree: any, change: (value: any) => any) => any} */
const mapped = (tree, change) =>
  Array.isArray(tree)
    ? tree.map((each) => mapped(each, change))
    : tree?.constructor === Object && !isBorrowed(tree)
      ? Object.fromEntries(Object.entries(tree).map(([key, each]) => [key, mapped(each, change)]))
      : change(tree);

export const borrow = (/** @type {any} */ example) => mapped(example, (value) => ({ [MARK]: value }));

/** As the daemon takes it. */
export const plain = (/** @type {any} */ tree) => mapped(tree, (value) => (isBorrowed(value) ? value[MARK] : value));

/** @param {any} tree */
export function countBorrowed(tree) {
  let count = 0;
  mapped(tree, (value) => (count += Number(isBorrowed(value))));
  return count;
}

/** What was typed stays, and so do the rows. A number in a list keeps its place. @param {any} tree @returns {any} */
export function withoutBorrowed(tree) {
  if (isBorrowed(tree)) return undefined;
  if (Array.isArray(tree)) return trimmed(tree.map((each) => withoutBorrowed(each) ?? null));
  if (tree?.constructor !== Object) return tree;
  const kept = Object.entries(tree).map(([key, each]) => [key, withoutBorrowed(each)]);
  return Object.fromEntries(kept.filter(([, each]) => each !== undefined));
}

/** A list without the gaps at its end, or undefined if that is all it has. @param {any[]} list */
export function trimmed(list) {
  const length = list.findLastIndex((each) => each !== null) + 1;
  return length ? list.slice(0, length) : undefined;
}
