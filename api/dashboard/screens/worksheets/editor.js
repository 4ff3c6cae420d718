// One worksheet: its form, and beside it what the daemon makes of it.

import { h } from '../../parts/dom.js';
import { Form, sentence } from '../../parts/form.js';
import { panel } from '../../parts/layout.js';
import { ICONS, icon, notice, verdict } from '../../parts/marks.js';
import { borrow, countBorrowed, plain, withoutBorrowed } from '../../parts/schema_form/borrowed.js';
import { schemaFields } from '../../parts/schema_form/fields.js';
import { titled, withLabels } from '../../parts/schema_form/names.js';
import { attachButton } from './attaching.js';
import { calculator } from './calculator.js';
import { blank, draftOf, edition, replace, save, startFrom } from './draft.js';
import { nameOf } from './kinds.js';
import { criteriaVerdict, details, figures } from './worked.js';

/** @import { Mistake } from '../../link/shapes.js' */
/** @import { Kind } from './shapes.js' */

const MOST_MISTAKES_LISTED = 8;
let working = { on: '', out: calculator() };

const isMissing = (/** @type {Mistake} */ { detail }) => detail.startsWith('this key is missing. ');

/** @param {Kind} kind */
export function sheetEditor(kind) {
  const on = `${kind.kind} ${edition}`;
  if (working.on !== on) working = { on, out: calculator() };
  const draft = draftOf(kind);
  const [sheet, borrowed] = [plain(draft.values), countBorrowed(draft.values)];
  const { worked, mistakes, current } = working.out(sheet);
  // A sheet that is only begun is not covered in red.
  const atFields = draft.insisting ? mistakes : mistakes.filter((each) => !isMissing(each));
  const form = new Form(draft.values, { id: 'sheet', mistakes: atFields, changed: () => save(kind, draft) });
  const example = () => startFrom(kind, { values: { ...borrow(kind.example), kind: kind.kind } }, 'the example');
  const insist = () => save(kind, Object.assign(draft, { insisting: true }));
  const outdated = { class: !current && 'outdated' };

  const outcome = h(
    'div.stack',
    attachButton(sheet, draft, nameOf(kind.kind), () => save(kind, draft), !(current && worked) || borrowed > 0),
    borrowed > 0 && notice('This rests on the example’s values, and cannot be attached.'),
    mistakeList(mistakes, insist),
    worked && h('div', outdated, figures(worked)),
  );
  const standing = !current
    ? verdict(null, ['', '', 'Working'])
    : worked
      ? criteriaVerdict(worked)
      : mistakes.every(isMissing)
        ? verdict(null, ['', '', `${mistakes.length} to fill in`])
        : verdict(false, ['', `${mistakes.length} to mend`]);
  return [
    h(
      'div.heading',
      h('div.grow', h('h2', nameOf(kind.kind)), h('p.quiet', kind.title)),
      h(
        'div.row',
        h('button', { onclick: example }, 'Example'),
        h('button', { onclick: () => startFrom(kind, { values: blank(kind) }, 'an empty one') }, 'Clear'),
      ),
    ),
    h(
      'div.sheet',
      h(
        'div.stack.inputs',
        { key: edition },
        borrowed > 0 &&
          exampleBanner(borrowed, () => replace(kind, { ...draft, values: withoutBorrowed(draft.values) })),
        panel('Inputs', h('div.stack', about(kind), schemaFields(form, kind.schema, { example: kind.example }))),
      ),
      h('div.checklist', panel('Results', outcome, standing)),
      worked && h('div.stack.worked', outdated, details(worked)),
    ),
  ];
}

/** What the kind says of itself, after its title. @param {Kind} kind */
function about({ schema }) {
  const text = `${schema.description ?? ''}`.split('\n\n').slice(1).join(' ');
  return text && h('p.quiet.about', withLabels(text));
}

/** @param {number} count @param {() => void} empty */
const exampleBanner = (count, empty) =>
  h(
    'div.notice.example',
    icon(ICONS.warning),
    h(
      'span.grow',
      h('strong', count > 1 ? `${count} values are the example’s.` : '1 value is the example’s.'),
      ' Type over the hatched fields, or empty them.',
    ),
    h('button', { onclick: empty }, 'Empty them'),
  );

/** A tap leads to the field, or to the nearest one. @param {Mistake[]} mistakes @param {() => void} [tapped] */
export function mistakeList(mistakes, tapped) {
  const button = (/** @type {Mistake} */ mistake) => {
    const parts = mistake.key.split('.');
    const onclick = () => {
      tapped?.();
      const field = parts
        .map((_, up) =>
          document.querySelector(`[data-key="${CSS.escape(parts.slice(0, parts.length - up).join('.'))}"]`),
        )
        .find(Boolean);
      field?.scrollIntoView({ block: 'center' });
      const box = field?.querySelector('[aria-invalid=true]') ?? field?.querySelector('input, select, textarea');
      if (box instanceof HTMLElement) box.focus({ preventScroll: true });
    };
    const place = h('strong', parts.map(titled).join(' › '));
    return isMissing(mistake)
      ? h('button.to-mend.to-fill', { onclick }, icon(ICONS.plus), h('span', place))
      : h('button.to-mend', { onclick }, icon(ICONS.fail), h('span', place, sentence(mistake)));
  };
  const wrongFirst = mistakes.toSorted((one, other) => Number(isMissing(one)) - Number(isMissing(other)));
  const rest = mistakes.length - MOST_MISTAKES_LISTED;
  return [wrongFirst.slice(0, MOST_MISTAKES_LISTED).map(button), rest > 0 && h('p.quiet', `And ${rest} more.`)];
}
