// A JSON schema, as pydantic writes it, boiled down to what a form has to know.

/** @typedef {Record<string, any>} Schema */
/**
 * @typedef {object} Shape
 * @property {'table' | 'rows' | 'numbers' | 'choice' | 'fixed' | 'boolean' | 'number' | 'result' | 'text' | 'other'} is
 *   a `result` is a number, or text such as "<0.5"
 * @property {boolean} required
 * @property {boolean} nullable
 * @property {Schema} schema
 * @property {Record<string, Shape>} keys of a table, or of each row
 * @property {Shape} [item] of a list
 */

/** @type {WeakMap<Schema, Shape>} */
const known = new WeakMap();

/** @param {Schema} schema */
export function shapeOf(schema) {
  const shape = known.get(schema) ?? read(schema, schema.$defs ?? {}, true);
  known.set(schema, shape);
  return shape;
}

/**
 * What a form starts with: no values, but the tables and the first rows that it cannot do without.
 * @param {Shape} table
 * @returns {Record<string, any>}
 */
export function blankOf(table) {
  const starts = Object.entries(table.keys).flatMap(([key, shape]) => {
    if (shape.is === 'fixed') return [[key, shape.schema.const]];
    if (!shape.required) return [];
    return shape.is === 'table' ? [[key, blankOf(shape)]] : shape.is === 'rows' ? [[key, [blankOf(shape)]]] : [];
  });
  return Object.fromEntries(starts);
}

/** @param {Schema} given @param {Schema} definitions @param {boolean} required @returns {Shape} */
function read(given, definitions, required) {
  /** @type {Schema[]} */
  const members = (given.anyOf ?? [given]).map((/** @type {Schema} */ each) =>
    each.$ref ? definitions[each.$ref.split('/').pop()] : each,
  );
  const real = members.filter(({ type }) => type !== 'null');
  const schema = { ...real[0], ...given };
  const common = { required, nullable: real.length < members.length, schema, keys: {} };
  const types = [...new Set(real.map(({ type }) => (type === 'integer' ? 'number' : type)))].sort().join();

  if (real.length === 1 && 'const' in schema) return { ...common, is: 'fixed' };
  if (real.length === 1 && schema.enum) return { ...common, is: 'choice' };
  if (real.length === 1 && schema.properties) {
    const keys = Object.entries(schema.properties).map(([key, each]) => [
      key,
      read(each, definitions, Boolean(schema.required?.includes(key))),
    ]);
    return { ...common, is: 'table', keys: Object.fromEntries(keys) };
  }
  if (types === 'array') {
    const item = read(schema.items ?? schema.prefixItems?.[0] ?? {}, definitions, true);
    const is = item.is === 'table' ? 'rows' : item.is === 'number' || item.is === 'result' ? 'numbers' : 'other';
    return { ...common, is, item, keys: item.keys };
  }
  /** @type {Record<string, Shape['is']>} */
  const plain = { boolean: 'boolean', number: 'number', 'number,string': 'result', string: 'text' };
  return { ...common, is: plain[types] ?? 'other' };
}
