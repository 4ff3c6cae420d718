// What the tester is asked in a RATA.

import { addTo } from '../../link/commands.js';
import { mistake } from '../../link/http.js';
import { ask } from '../../parts/dialog.js';
import { h } from '../../parts/dom.js';
import { fields } from '../../parts/form.js';
import { timeOfDay } from '../../parts/times.js';
import { BASES, PLANT_TIMES, OFFSET_HINT, takesStandard } from './plan_fields.js';

/** @import { Audits } from './shapes.js' */

/**
 * Every CEMS at once, as the plant's printout for the run has them. A field that is emptied takes its value back.
 * @param {Audits} test
 * @param {number} run
 */
export function askForValues({ id, rata }, run) {
  const rows = Object.entries(rata).map(([name, { terms, runs }]) => ({ name, terms, ...runs[run - 1] }));
  const typed = Object.fromEntries(rows.filter((row) => row.source === 'typed').map((row) => [row.name, row.cems]));
  ask({
    title: `The plant’s values for run ${run}`,
    values: { values: { ...typed } },
    body: (form) => [
      h('p', 'The CEMS’s own averages over these times by its clock, with no bias adjustment factor.'),
      fields(
        rows.map(({ name, terms, plant_start, plant_end }) =>
          form
            .at('values')
            .number(name, name, { unit: terms, hint: `${timeOfDay(plant_start)} to ${timeOfDay(plant_end)}` }),
        ),
      ),
      form.text('reason', 'Reason', { hint: 'Needed only to change a typed value, which stays in sight.' }),
    ],
    confirm: 'Record',
    submit({ values, reason }) {
      const changed = rows
        .filter(({ name }) => values[name] !== typed[name])
        .map(({ name }) => [name, values[name] ?? null]);
      if (!changed.length) throw mistake(`values.${rows[0].name}`, 'Nothing is new here.');
      return addTo(id, { type: 'cems_values', run, values: Object.fromEntries(changed), reason });
    },
  });
}

/** @param {Audits} test @param {string} cems @param {number[]} offered */
export function askToDrop({ id, rata }, cems, offered) {
  const standing = rata[cems].runs.filter((run) => run.plant_end && run.status !== 'invalid').map(({ run }) => run);
  ask({
    title: `Runs to drop for ${cems}`,
    values: { runs: Object.fromEntries(offered.map((run) => [run, true])) },
    body: (form) => [
      h(
        'div.row',
        standing.map((run) => form.at('runs').tick(`${run}`, `Run ${run}`)),
      ),
      form.text('reason', 'Reason', { hint: 'For the report. The choice can be changed.' }),
    ],
    confirm: 'Record',
    submit({ runs, reason }) {
      const ticked = Object.keys(runs).map(Number);
      if (ticked.length > 3) throw new Error('At most three runs may be dropped.');
      return addTo(id, { type: 'drop_runs', cems, runs: ticked, reason });
    },
  });
}

/** @param {Audits} test @param {string} name */
export function askAboutClock({ id, rata }, name) {
  const { clock_offset_s, standard_time } = rata[name].settings;
  const offsets = new Set(Object.values(rata).map((each) => each.settings.clock_offset_s));
  ask({
    title: 'The plant’s clock',
    values: { clock_offset_s, standard_time, cems: offsets.size > 1 ? name : undefined },
    body: (form) => [
      form.choice('standard_time', 'It keeps', PLANT_TIMES, { hint: 'After a change, import its minutes again.' }),
      form.number('clock_offset_s', 'Ahead of ours by', { unit: 's', hint: OFFSET_HINT }),
      Object.keys(rata).length > 1 && form.choice('cems', 'The offset is for', [name], { none: 'Every CEMS' }),
      form.text('reason', 'Reason'),
    ],
    confirm: 'Record',
    submit: (values) => addTo(id, { type: 'plant_clock', ...values }),
  });
}

/** @param {Audits} test @param {string} cems */
export function askToCorrect({ id, rata }, cems) {
  const { rule, system, terms, settings } = rata[cems];
  const keys = ['basis', 'emission_standard', 'velocity_fps', 'take_default_baf'];
  ask({
    title: `Correct ${cems}`,
    values: Object.fromEntries(keys.map((key) => [key, settings[key] ?? undefined])),
    body: (form) => [
      fields(
        settings.basis && form.choice('basis', 'It reports', BASES),
        takesStandard(rule) && form.number('emission_standard', 'Emission standard', { unit: terms }),
        system === 'flow' && form.number('velocity_fps', 'Mean velocity', { unit: 'ft/s' }),
        rule === 'part-75' && form.tick('take_default_baf', 'Take 1.111 if it is allowed'),
      ),
      form.text('reason', 'Reason', { hint: 'The old value stays in sight, and every run is compared again.' }),
    ],
    confirm: 'Correct',
    submit: (values) =>
      addTo(id, { type: 'correct_cems', cems, ...values, take_default_baf: Boolean(values.take_default_baf) }),
  });
}
