// Method 9: the cue, the buttons, the record of readings, and the sets that the daemon finds in it.

import { present } from '../../link/live.js';
import { ask, closeDialog } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { Form } from '../../parts/form.js';
import { facts, panel, table } from '../../parts/layout.js';
import { bar, notice } from '../../parts/marks.js';
import { MISSING, fixed } from '../../parts/numbers.js';
import { schemaFields } from '../../parts/schema_form/fields.js';
import { soundIsBlocked, soundIsOn } from '../../shell/sound.js';
import { attachButton } from './attaching.js';
import { calculator } from './calculator.js';
import { mistakeList } from './editor.js';
import * as observed from './observation.js';
import { criteria, criteriaVerdict } from './worked.js';

/** @import { Status } from '../../link/shapes.js' */
/** @import { Column } from '../../parts/layout.js' */
/** @import { Answer } from './calculator.js' */
/** @import { Kind } from './shapes.js' */
/** @typedef {{first_reading: number, last_reading: number, start_time: string, average_pct: number}} ReadingSet */

const PERCENTS = Array.from({ length: 21 }, (_, step) => 5 * step);
const A_MINUTE = 4;
const FILLED_IN = ['readings_pct', 'start_time', 'observed_on'];
/** @type {Answer} */
const NO_ANSWER = { worked: null, mistakes: [], current: true };

let working = { on: 0, out: calculator() };

/** @param {Kind[]} kinds @param {Status} status */
export function methodNine(kinds, status) {
  const { details, readings, startedAt = 0 } = observed.observation();
  if (working.on !== startedAt) working = { on: startedAt, out: calculator() };
  const answer = readings.length ? working.out(observed.sheet()) : NO_ANSWER;
  const form = new Form(details, { id: 'method9', mistakes: answer.mistakes, changed: observed.save });
  const { schema } = /** @type {Kind} */ (kinds.find(({ kind }) => kind === 'opacity'));
  return h(
    'div.method9',
    h('section.panel.stack.observing', { 'aria-label': 'Observation' }, observing(status)),
    h(
      'div.stack',
      startedAt > 0 && [sets(answer), panel('Readings', record(answer), h('small', 'Tap one to correct it'))],
      panel('Details', h('div', { key: startedAt }, schemaFields(form, schema, { omit: FILLED_IN }))),
      answer.worked && h('div.stack', { class: !answer.current && 'outdated' }, criteria(answer.worked)),
    ),
  );
}

/** @param {Status} status */
function observing(status) {
  const [{ startedAt }, now] = [observed.observation(), observed.cue()];
  const sound =
    (!soundIsOn() && notice('Sound is off on this device. Turn it on under Alarms.')) ||
    (now && soundIsBlocked() && notice('Touch the screen, or the cue will not sound.'));
  if (!now) {
    const [title, line] = startedAt
      ? ['Stopped', `Begun at ${observed.timeOf(0)}`]
      : ['Ready', 'A tone every 15 s, from the moment that you start'];
    const buttons = startedAt
      ? [
          observed.moment() && h('button', { onclick: () => observed.setStopped(false) }, 'Go on'),
          h('button', { onclick: askForNew }, 'New'),
        ]
      : h('button.primary', { onclick: () => observed.start(status) }, 'Start');
    return [
      h('div.cue', h('div.grow', h('strong', title), h('span.line', line)), buttons),
      sound,
      !startedAt && pad(null),
    ];
  }
  const { index, leftMs, reading, resting } = now;
  const words = reading === null ? 'Read now' : resting ? 'Get ready' : `${reading} %`;
  return [
    h(
      'div.cue',
      { class: reading === null && 'due' },
      h(
        'div.grow',
        h('strong', { role: 'status' }, words),
        h('span.line', `No. ${index + 1} · ${observed.timeOf(index)}`),
      ),
      h('span.seconds-left', { role: 'timer' }, Math.ceil(leftMs / 1000), h('span.unit', ' s')),
      h('button', { onclick: () => observed.setStopped(true) }, 'Stop'),
    ),
    sound,
    bar(1 - leftMs / observed.READING_MS),
    pad(resting ? null : observed.read, reading),
  ];
}

/** @param {((percent: number) => void) | null} choose @param {number | null} [chosen] */
const pad = (choose, chosen) =>
  h(
    'div.opacities',
    { role: 'group', 'aria-label': 'Opacity, %' },
    PERCENTS.map((percent) =>
      h(
        'button',
        { type: 'button', disabled: !choose, 'aria-pressed': percent === chosen, onclick: () => choose?.(percent) },
        percent,
      ),
    ),
  );

/** A minute to a line as on the paper form, with the newest first. @param {Answer} answer */
function record({ worked, current }) {
  const [{ readings }, now] = [observed.observation(), observed.cue()];
  const count = Math.max(readings.length, now ? now.index + 1 : 0);
  /** @type {ReadingSet | undefined} */
  const highest = current ? worked?.highest : undefined;
  const cell = (/** @type {number} */ index) => {
    if (index >= count) return h('span');
    const [reading, due] = [readings[index] ?? null, index === now?.index];
    const inHighest = highest && index + 1 >= highest.first_reading && index < highest.last_reading;
    return h(
      'button',
      {
        class: [due && 'due', !due && reading === null && 'missed', inHighest && 'highest'],
        key: index,
        'aria-label': `Reading ${index + 1}: ${reading ?? (due ? 'due' : 'missed')}`,
        onclick: () => askToCorrect(index),
      },
      reading ?? (due ? '' : MISSING),
    );
  };
  const minutes = Array.from({ length: Math.ceil(count / A_MINUTE) }, (_, minute) =>
    h(
      'li',
      h('time', observed.timeOf(minute * A_MINUTE)),
      Array.from({ length: A_MINUTE }, (_, quarter) => cell(minute * A_MINUTE + quarter)),
    ),
  );
  return h('ol.minutes-read', minutes.reverse());
}

/** @param {Answer} answer */
function sets({ worked, mistakes, current }) {
  const { details } = observed.observation();
  /** @type {ReadingSet | undefined} */
  const highest = worked?.highest;
  const span = (/** @type {ReadingSet} */ each) => `${each.first_reading}–${each.last_reading}`;
  /** @type {Column<ReadingSet>[]} */
  const columns = [
    { title: 'From', cell: ({ start_time }) => start_time },
    { title: 'Readings', cell: span },
    { title: 'Average (%)', number: true, cell: ({ average_pct }) => fixed(average_pct, 2) },
  ];
  const over = worked?.sets_over_limit ?? [];
  const found =
    worked &&
    h(
      'div.stack',
      { class: !current && 'outdated' },
      facts([
        [
          `Highest ${details.averaging_minutes ?? 6} minutes`,
          highest
            ? [h('span.headline', `${fixed(highest.average_pct, 2)} %`), h('small', ` no. ${span(highest)}`)]
            : MISSING,
        ],
        ['Read', worked.readings],
        ['Missed', worked.missed],
      ]),
      table('Sets', columns, worked.sets, { none: 'No set is complete. A missed reading starts the count again.' }),
      over.length > 0 && [h('h3', 'Sets over the limit'), table('Sets over the limit', columns, over)],
    );
  const name = `Method 9, ${observed.timeOf(0).slice(0, 5)}`;
  return panel(
    'Sets',
    h(
      'div.stack',
      !current && !present() && notice('Readings are kept on this device. The sets catch up with the connection.'),
      found || (!mistakes.length && h('p.quiet', 'No reading yet.')),
      mistakeList(mistakes),
      !observed.cue() &&
        attachButton(observed.sheet(), observed.observation(), name, observed.save, !(current && worked)),
    ),
    current && worked && (highest || !observed.cue()) && criteriaVerdict(worked),
  );
}

/** @param {number} index */
function askToCorrect(index) {
  const choose = (/** @type {number | null} */ percent) => {
    observed.put(index, percent);
    closeDialog();
  };
  ask({
    title: `Reading ${index + 1}, at ${observed.timeOf(index)}`,
    body: () => [
      pad(choose, observed.observation().readings[index]),
      h('button', { type: 'button', onclick: () => choose(null) }, 'It was missed'),
    ],
  });
}

function askForNew() {
  ask({
    title: 'Start a new observation',
    body: () => h('p', 'These readings are cleared from this device. Only what is attached to a test is kept.'),
    confirm: 'Clear them',
    danger: true,
    submit: observed.clear,
  });
}
