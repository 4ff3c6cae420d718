// What the plant is doing, in the plan and in each run, and what of it a public copy leaves out.

import { addTo } from '../../link/commands.js';
import { planOf } from '../../link/fetched.js';
import { mistake } from '../../link/http.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { panel } from '../../parts/layout.js';
import { ICONS, icon } from '../../parts/marks.js';
import { namesIn } from './gases.js';

/** @import { Form } from '../../parts/form.js' */
/** @import { Results, Run, Status } from '../../link/shapes.js' */

/** @param {Form} form @param {Status} status */
export function productionSection(form, status) {
  const [production, names] = [form.at('production'), namesIn(form, 'production')];
  const marked = [form.get('confidential') ?? []].flat();
  /** @param {string} name @param {boolean} secret */
  const mark = (name, secret) => {
    const list = [...marked.filter((each) => each !== name), ...(secret ? [name] : [])];
    form.set('confidential', list.length ? list : undefined);
  };
  const entry = (/** @type {string} */ name) => {
    // An emptied field stays, since each run can still give it a value.
    const oninput = (/** @type {any} */ { target }) => production.set(name, target.value);
    const field = production.typed(name, name, String, { oninput }, { placeholder: 'Given for each run' });
    const remove = () => production.set(name, undefined);
    return h(
      'div.removable',
      { key: name },
      field,
      h('button.bare', { 'aria-label': `Remove ${name}`, onclick: remove }, 'Remove'),
    );
  };
  // Emission data cannot be confidential.
  const measured = namesIn(form, 'analyte').map((name) => form.at('analyte', name).get('channel') ?? name);
  const channels = Object.keys(status.channels).filter((name) => !measured.includes(name));
  const toggle = (/** @type {string} */ name) => {
    const onchange = (/** @type {any} */ { target }) => mark(name, target.checked);
    return h(
      'label.choice',
      { key: name },
      h('input', { type: 'checkbox', checked: marked.includes(name), onchange }),
      h('span', name),
    );
  };
  // A marked channel stays where it is, and anything else that is marked is in plain sight.
  const inSight = [...new Set([...names, ...marked.filter((name) => !channels.includes(name))])];
  const markedChannels = channels.filter((name) => marked.includes(name));
  const wrong = form.mistakes.find(({ key }) => key.startsWith('confidential'));
  form.shown.add('production').add('confidential');
  return panel(
    'Production',
    h(
      'div.stack',
      { 'data-key': 'production' },
      h('p.quiet', 'What the plant is doing: load, fuel, feed. Each gas run can have its own values, under QA.'),
      names.map(entry),
      h(
        'div.row',
        h(
          'button.add',
          { 'aria-label': 'Add a production field', onclick: () => askForField(form) },
          icon(ICONS.plus),
          'Field',
        ),
      ),
      h(
        'fieldset.field',
        { 'data-key': 'confidential' },
        h('legend', 'Confidential'),
        h('div.choices', inSight.map(toggle)),
        h(
          'small',
          { class: wrong && 'mistake' },
          wrong?.detail ?? 'A public copy leaves out what is chosen here. This is fixed once the test is open.',
        ),
        h(
          'details',
          h('summary', ['Channels', markedChannels.join(', ')].filter(Boolean).join(': ')),
          h('div.choices', channels.map(toggle)),
        ),
      ),
    ),
  );
}

/** @param {Form} plan */
function askForField(plan) {
  ask({
    title: 'Add a production field',
    body: (form) => [
      fields(form.text('name', 'Name', { placeholder: 'Load' }), form.text('value', 'Value', { placeholder: '42 MW' })),
    ],
    confirm: 'Add',
    submit({ name = '', value = '' }) {
      if (!name.trim()) throw mistake('name', 'Give it a name.');
      if (namesIn(plan, 'production').includes(name.trim())) throw mistake('name', 'The plan has that one already.');
      plan.at('production').set(name.trim(), value);
    },
  });
}

/** @param {Results} results @param {Run} run */
export function askForProduction({ id, runs }, run) {
  const plan = planOf(id);
  /** @type {Record<string, string>} */
  const planned = plan?.production ?? {};
  const names = [...new Set([planned, ...runs.map((each) => each.production)].flatMap(Object.keys))];
  const secret = (/** @type {string} */ name) =>
    plan?.confidential?.some((/** @type {string} */ each) => each.toLowerCase() === name.toLowerCase());
  ask({
    title: `Production in run ${run.number}`,
    values: { values: { ...run.production } },
    body: (form) => [
      names.length > 0 &&
        fields(
          names.map((name) =>
            form.at('values').text(name, name, {
              hint: [planned[name] && `Planned: ${planned[name]}.`, secret(name) && 'Confidential.']
                .filter(Boolean)
                .join(' '),
            }),
          ),
        ),
      fields(form.text('name', 'Another field', { placeholder: 'Its name' }), form.text('value', 'Its value')),
    ],
    confirm: 'Record',
    submit({ values, name, value }) {
      if (Boolean(name) !== Boolean(value)) throw mistake(name ? 'value' : 'name', 'Give both a name and a value.');
      const given = Object.fromEntries(names.map((each) => [each, values[each] ?? '']));
      const changed = Object.entries(name ? { ...given, [name.trim()]: value } : given).filter(
        ([each, text]) => text !== (run.production[each] ?? ''),
      );
      if (!changed.length) throw new Error('No value has been changed.');
      return addTo(id, { type: 'production', run: run.number, values: Object.fromEntries(changed) });
    },
  });
}
