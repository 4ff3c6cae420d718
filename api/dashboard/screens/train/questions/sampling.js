// What is asked during a run: the dial, the readings of a box with no electronics, and pauses.

import { h } from '../../../parts/dom.js';
import { addTo, askAbout, isWired, step, trainNow } from '../desk.js';
import { PAUSES, READINGS, shown } from '../quantities.js';
import { dhToHold } from '../run/instruments.js';
import { askForNumbers, reasonField, requireReason } from './numbers.js';

/** @import { Command } from '../../../link/shapes.js' */
/** @import { Desk, Mark } from '../shapes.js' */

/** The target ΔH cannot be worked out without these. */
const FOR_THE_TARGET = ['dp_inh2o', 'stack_f', 'meter_in_f', 'meter_out_f'];

/** @param {Desk} desk */
const logOf = (desk) => desk.results?.runs.find(({ number }) => number === desk.train.run?.number)?.log;

/** @param {Desk} desk */
function lastDial({ train, results }) {
  const dial = train.run && results?.runs.at(-1)?.log.marks.findLast(({ dial_ft3 }) => dial_ft3 !== null)?.dial_ft3;
  return dial == null ? '' : `Last read: ${shown('meter_ft3', dial)}`;
}

/**
 * A start or a restart. The dial is typed first, since the timer starts at the tap.
 * @param {Desk} desk
 * @param {Command} command
 */
export function askToStart(desk, command) {
  const { run, runs, cross_section } = desk.train;
  const wired = isWired(desk, 'meter_ft3');
  const stopped = logOf(desk)?.marks.at(-1)?.time ?? '';
  const turned = !run || logOf(desk)?.checks.some(({ type, time }) => type === 'leak_check' && time >= stopped);
  const points = cross_section.points.filter(({ state }) => !run || state !== 'done').map(({ point }) => point);
  askForNumbers(desk, {
    title: run ? `Resume run ${run.number}` : `Start run ${runs.length + 1}`,
    keys: ['meter_ft3'],
    needed: wired || !turned ? [] : ['meter_ft3'],
    values: { point: command.point ?? (run ? undefined : points[0]) },
    extras: {
      meter_ft3: { wide: true, hint: wired ? 'Optional. It saves the run if the counter fails.' : lastDial(desk) },
    },
    below: (form) => [
      form.choice('point', 'The probe is at', points, { none: run && !command.point ? 'The usual point' : undefined }),
      h('p', 'The timer starts at the tap, so tap as the pump starts.'),
    ],
    confirm: 'The pump is on',
    submit: (values) => step(desk, { type: command.type, ...values }),
  });
}

/** @param {Desk} desk */
export const askToPause = (desk) =>
  askAbout(desk, {
    title: `Pause run ${desk.train.run?.number}`,
    values: { why: 'other' },
    body: (form) => [
      form.choice('why', 'For', Object.entries(PAUSES), { hint: 'A component change needs a leak check before it.' }),
      h('p', 'Tap as the pump stops. What the meter turns in the pause is left out.'),
    ],
    confirm: 'The pump is off',
    submit: (values) => step(desk, { type: 'pause', ...values }),
  });

/** @param {Desk} desk */
export function askForOtherPoint(desk) {
  const { points } = desk.train.cross_section;
  const port = points.find(({ state }) => state === 'present')?.port;
  const left = points.filter((each) => each.port === port && ['next', 'waiting'].includes(each.state));
  askAbout(desk, {
    title: 'Move the probe',
    values: { point: left[0]?.point },
    body: (form) =>
      form.choice(
        'point',
        'To point',
        left.map(({ point }) => point),
      ),
    confirm: 'The probe is there',
    submit: (values) => step(desk, { type: 'next_point', ...values }),
  });
}

/**
 * @param {Desk} desk
 * @param {number} run
 * @param {Pick<Mark, 'number' | 'label' | 'dial_ft3'>} mark
 */
export function askForDial(desk, run, { number, label, dial_ft3 }) {
  const replaces = dial_ft3 !== null;
  askForNumbers(desk, {
    title: `The dial for: ${label}`,
    keys: ['meter_ft3'],
    values: replaces ? { meter_ft3: dial_ft3 } : {},
    extras: { meter_ft3: { wide: true, hint: replaces ? '' : lastDial(desk) } },
    below: (form) => replaces && reasonField(form),
    submit(values) {
      if (replaces) requireReason(values);
      return addTo(desk, { type: 'dial', run, mark: number, ...values });
    },
  });
}

/**
 * The readings that a point lacks. What the target rests on comes first, and then ΔH with its target in sight.
 * @param {Desk} desk
 */
export function askForPointReadings(desk) {
  const { ask: lacking, optional } = desk.train.next;
  const keys = READINGS.filter((key) => lacking.includes(key) || optional.includes(key));
  const rest = keys.filter((key) => !FOR_THE_TARGET.includes(key));
  if (!lacking.includes('dp_inh2o') || !rest.includes('dh_inh2o')) return askForReadings(desk, keys, lacking);
  const first = keys.filter((key) => FOR_THE_TARGET.includes(key));
  askForReadings(desk, first, lacking, (revision) => {
    const next = { ...desk, train: { ...desk.train, revision } };
    askForReadings(next, rest, ['dh_inh2o'], undefined, false);
  });
}

/** Readings that replace a channel's or those typed before, or that are averaged with them. @param {Desk} desk */
export function askForNewReadings(desk, keys = READINGS) {
  askForNumbers(desk, {
    title: `New readings at ${desk.train.run?.point.name}`,
    above: () => targetNow(desk),
    keys,
    needed: [],
    values: { additional: false },
    below: (form) =>
      keys.some((key) => desk.train.gauges[key].source === 'typed') &&
      form.choice(
        'additional',
        'What was typed before at this point',
        [
          [false, 'Replace it'],
          [true, 'Average with it'],
        ],
        { wide: true },
      ),
    submit(values) {
      if (!keys.some((key) => key in values)) throw new Error('Nothing has been typed.');
      return record(desk, values);
    },
  });
}

/**
 * The dial at the last move is asked for here, so that typing it never holds up the timer.
 * @param {Desk} desk
 * @param {string[]} keys
 * @param {string[]} needed
 * @param {(revision: number) => void} [then]
 */
function askForReadings(desk, keys, needed, then, withDial = true) {
  const [run, log] = [desk.train.run, logOf(desk)];
  const mark = log?.points.at(-1)?.point === run?.point.name ? log?.marks.at(-1) : undefined;
  const unread = withDial && mark?.dial_ft3 === null && mark.counter_ft3 === null ? mark : undefined;
  const before = log?.points.findLast(({ point }) => point !== run?.point.name);
  const hint = (/** @type {string} */ key) =>
    before?.[key] == null ? '' : `${before.point}: ${shown(key, before[key])}`;
  askForNumbers(desk, {
    title: `Readings at ${run?.point.name}`,
    above: () => !then && targetNow(desk),
    keys: [...(unread ? ['meter_ft3'] : []), ...keys],
    needed,
    extras: {
      ...Object.fromEntries(keys.map((key) => [key, { hint: hint(key) }])),
      meter_ft3: { label: `Dial, ${unread?.label}`, hint: lastDial(desk), wide: true },
    },
    confirm: then ? 'Get the target ΔH' : 'Record',
    async submit({ meter_ft3, ...values }) {
      const dial = { type: 'dial', run: run?.number, mark: unread?.number, meter_ft3 };
      const dialled = meter_ft3 === undefined ? undefined : await addTo(desk, dial);
      const { revision } = await record(desk, values, dialled?.revision);
      then?.(revision);
    },
  });
}

/**
 * Readings belong to their point. Whatever else another tablet has added meanwhile does not refuse them.
 * @param {Desk} desk
 * @param {Record<string, any>} values
 */
function record(desk, values, afterDial = 0) {
  const [was, now] = [desk.train, trainNow(desk)];
  const stayed = now?.run?.number === was.run?.number && now?.run?.point.name === was.run?.point.name;
  const revision = stayed ? Math.max(was.revision, now?.revision ?? 0, afterDial) : was.revision;
  return step(desk, { type: 'readings', ...values }, revision);
}

/** Never the target of the ΔP before this one. @param {Desk} desk */
function targetNow(desk) {
  const train = trainNow(desk);
  return dhToHold(train && train.revision >= desk.train.revision ? train : undefined);
}
