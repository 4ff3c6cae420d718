// A form for any JSON schema of ours: `schemaFields(form, schema)`, in a screen or in a dialog's body.
// It edits the form's values in place. An emptied field removes its key, and the daemon does the checking.

import { ask, dialogIsOpen } from '../dialog.js';
import { h } from '../dom.js';
import { fields } from '../form.js';
import { ICONS, icon } from '../marks.js';
import { isBorrowed, withoutBorrowed } from './borrowed.js';
import { named, titled, withLabels } from './names.js';
import { NestedForm, figureIn } from './nested.js';
import { numberList } from './number_list.js';
import { blankOf, shapeOf } from './shape.js';

/** @import { Sketch, View } from '../dom.js' */
/** @import { Form } from '../form.js' */
/** @import { Schema, Shape } from './shape.js' */

// Rows that can have more keys than this show those in use, and offer the rest.
const MOST_COLUMNS = 6;
/** @type {Record<string, string>} */
const INPUT_TYPES = { date: 'date', time: 'time', 'date-time': 'datetime-local' };

/**
 * `omit` names keys that the caller fills in. `example` only suggests which keys of a wide row to show first.
 * @param {Form} form
 * @param {Schema} schema
 * @param {{omit?: string[], example?: any}} [options]
 */
export function schemaFields(form, schema, { omit = [], example } = {}) {
  const keys = Object.entries(shapeOf(schema).keys).filter(([key]) => !omit.includes(key));
  return h('div.generated', tableFields(new NestedForm(form.values, form), keys, example, true));
}

/**
 * The plain fields first, and then the tables and rows.
 * @param {NestedForm} form
 * @param {[string, Shape][]} keys
 * @param {any} example
 * @param {boolean} hinted
 * @returns {View}
 */
function tableFields(form, keys, example, hinted) {
  const nested = keys.filter(([, { is }]) => is === 'table' || is === 'rows');
  const flat = keys.filter((each) => !nested.includes(each) && each[1].is !== 'fixed');
  const hint = (/** @type {Shape} */ { schema }) => (hinted ? withLabels(schema.description) : undefined);
  return [
    flat.length > 0 && fields(flat.map(([key, shape]) => marked(form, key, field(form, key, shape, hint(shape))))),
    nested.map(([key, shape]) => (shape.is === 'rows' ? rows : table)(form, key, shape, example?.[key], hint(shape))),
  ];
}

/** @param {NestedForm} form @param {string} key @param {Shape} shape @param {string} [hint] @returns {Sketch} */
function field(form, key, shape, hint) {
  const { label, unit } = named(key);
  const { default: usual, format, maxLength, enum: choices } = shape.schema;
  const extras = {
    unit,
    hint,
    placeholder: shape.required ? undefined : usual == null ? 'optional' : `default ${usual}`,
  };
  const offer = { hint, usual: usual ?? undefined, none: shape.required || usual != null ? undefined : 'Not given' };
  switch (shape.is) {
    case 'numbers':
      return numberList(form, key, shape, hint);
    case 'choice':
      return form.choice(
        key,
        titled(key),
        choices.map((/** @type {any} */ each) => [each, `${each}`]),
        offer,
      );
    case 'boolean':
      return form.choice(
        key,
        label,
        [
          [true, 'Yes'],
          [false, 'No'],
        ],
        offer,
      );
    case 'number':
      return form.typed(key, label, figureIn, { inputmode: 'decimal' }, extras);
    case 'result':
      return form.typed(key, label, figureIn, {}, extras);
    case 'text':
      if (maxLength > 200) return form.paragraph(key, label, extras);
      return form.typed(key, label, (text) => text, { type: INPUT_TYPES[format], step: format && 1 }, extras);
    default: {
      const props = { tag: 'textarea', rows: 2, value: JSON.stringify(form.get(key)) };
      return form.typed(key, label, jsonIn, props, { hint: `${hint ?? 'Any value'}, as JSON`, wide: true });
    }
  }
}

/** @param {string} text */
function jsonIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** @param {NestedForm} form @param {string} key @param {Sketch} sketch */
function marked(form, key, sketch) {
  if (!isBorrowed(form.held(key))) return sketch;
  // A tap on the choice that is already made changes nothing, but makes it the tester's own.
  const onclick = (/** @type {any} */ { target }) => target.type === 'radio' && form.set(key, form.get(key));
  return { ...sketch, props: { ...sketch.props, class: `${sketch.props.class} borrowed`, onclick } };
}

/** @param {NestedForm} form @param {string} key @param {Shape} shape @param {any} example @param {string} [hint] */
function table(form, key, shape, example, hint) {
  const there = shape.required || form.held(key) !== undefined;
  const button = there
    ? !shape.required && removeButton(titled(key), form.held(key), () => form.set(key, undefined))
    : addButton(`Add ${titled(key)}`, 'Add', () => form.set(key, blankOf(shape)));
  const body = there && tableFields(form.at(key), Object.entries(shape.keys), example, Boolean(hint));
  return group(form, key, hint, button, body);
}

/** @param {NestedForm} form @param {string} key @param {Shape} shape @param {any} example @param {string} [hint] */
function rows(form, key, shape, example, hint) {
  /** @type {Record<string, any>[]} */
  const all = Array.isArray(form.held(key)) ? form.held(key) : [];
  const { shown, spare, show } = columns(all, shape, example ?? []);
  const row = (/** @type {Record<string, any>} */ values, /** @type {number} */ index) => {
    const [number, name] = [`${index + 1}`, `${titled(key)} ${index + 1}`];
    const remove = () => {
      all.splice(index, 1);
      form.set(key, all.length ? all : undefined);
    };
    return h(
      'div.entry',
      { key: identity(values), role: 'group', 'aria-label': name, 'data-key': form.at(key).dotted(number) },
      h('strong', number),
      h(
        'div.generated',
        tableFields(form.at(key, number), shown, example?.[0], !index && Boolean(hint)),
        form.at(key).about(number),
      ),
      removeButton(name, values, remove),
    );
  };
  const add = () => {
    all.push(blankOf(shape));
    form.set(key, all);
  };
  const full = all.length >= shape.schema.maxItems;
  const offered = spare.map((each) => addButton(`Show ${titled(each)}`, titled(each), () => show(each)));
  const adding = addButton(`Add to ${titled(key)}`, all.length ? 'Row' : 'Add', add);
  return group(
    form,
    key,
    hint,
    !all.length && adding,
    all.length > 0 && [
      h('div', all.map(row)),
      h('div.row', !full && adding),
      spare.length > 0 && h('details', h('summary', 'More columns'), h('div.row', offered)),
    ],
  );
}

/** A column that has been shown stays, so that emptying a field does not take it away. @type {WeakMap<object, Set<string>>} */
const inUse = new WeakMap();

/** @param {Record<string, any>[]} all @param {Shape} shape @param {Record<string, any>[]} examples */
function columns(all, shape, examples) {
  const keys = Object.entries(shape.keys);
  const used = inUse.get(all) ?? new Set();
  inUse.set(all, used);
  for (const row of [...all, ...examples]) for (const key in row) used.add(key);
  const wanted = keys.filter(([key, { required }]) => required || used.has(key));
  const shown = keys.length > MOST_COLUMNS && examples.length ? wanted : keys;
  const spare = keys.filter((each) => !shown.includes(each)).map(([key]) => key);
  return { shown, spare, show: (/** @type {string} */ key) => used.add(key) };
}

/** @type {WeakMap<object, symbol>} */
const identities = new WeakMap();

/** So that the fields of a removed row never show the text of the next. @param {object} row */
const identity = (row) => identities.get(row) ?? identities.set(row, Symbol()).get(row);

/** @param {NestedForm} form @param {string} key @param {string | undefined} hint @param {View} button @param {View} body */
const group = (form, key, hint, button, body) =>
  h(
    'div.part',
    { key, role: 'group', 'aria-label': titled(key), 'data-key': form.dotted(key) },
    h('div.between', h('div', h('h3', titled(key)), form.about(key, hint)), button),
    body,
  );

/** @param {string} label @param {string} words @param {() => unknown} onclick */
const addButton = (label, words, onclick) =>
  h('button.add', { type: 'button', 'aria-label': label, onclick }, icon(ICONS.plus), words);

/** Asks first, if there is typing to lose. @param {string} name @param {unknown} values @param {() => void} remove */
function removeButton(name, values, remove) {
  const onclick = () =>
    dialogIsOpen() || !holdsValue(withoutBorrowed(values))
      ? remove()
      : ask({ title: `Remove ${name}`, confirm: 'Remove', danger: true, submit: remove });
  return h('button.bare', { type: 'button', 'aria-label': `Remove ${name}`, onclick }, icon(ICONS.fail));
}

/** @type {(tree: any) => boolean} */
const holdsValue = (tree) => (tree && typeof tree === 'object' ? Object.values(tree).some(holdsValue) : tree != null);
