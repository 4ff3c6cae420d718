// Rack: each device's state, error count and last error.

import { every, fetched } from '../link/fetched.js';
import { live, present } from '../link/live.js';
import { h } from '../parts/dom.js';
import { flagWords } from '../parts/flags.js';
import { facts, loading, panel } from '../parts/layout.js';
import { notice, verdict } from '../parts/marks.js';
import { fixed, placesFor, unitName } from '../parts/numbers.js';

/** @import { Device, Status } from '../link/shapes.js' */

/** @type {import('./list.js').Screen} */
export default {
  id: 'rack',
  title: 'Rack',
  icon: 'M4 4h16v7H4zM4 13h16v7H4zM7.5 7.5v.1M7.5 16.5v.1M13 7.5h4M13 16.5h4',
  badge: () => live.status?.alarms.filter(({ key, active }) => active && key.startsWith('device-lost:')).length ?? 0,
  view() {
    /** @type {Device[] | undefined} */
    const devices = fetched('/api/devices', every(2));
    const status = present();
    return devices
      ? h(
          'div.stack',
          status && daemon(status),
          h(
            'div.devices',
            devices.map((each) => device(each, status)),
          ),
        )
      : loading();
  },
};

/** @param {Status} status */
function daemon({ recording, manifold }) {
  const valves = !manifold
    ? 'Switched by hand'
    : !manifold.open_valves
      ? 'Not known'
      : manifold.open_valves.join(', ') || 'None';
  return panel(
    'Field PC',
    facts([
      ['Record', verdict(recording, ['Being written', 'Cannot be written'])],
      ['Open valves', valves],
    ]),
  );
}

/** @param {Device} device @param {Status | null} status */
function device(device, status) {
  const { name, model, link, channels, polls, errors, last_error, problems } = device;
  // A relay board has no reading to go missing. The read-back of its valves vouches for it.
  const valves = name === status?.manifold_device;
  const deaf = valves ? status.alarms.find(({ key, active }) => active && key === 'manifold') : undefined;
  const missing = channels.filter((each) => status?.channels[each]?.flags.includes('no-reply'));
  const silent = Boolean(deaf) || (missing.length > 0 && missing.length === channels.length);
  const troubles = [...new Set(Object.values(problems)), ...(deaf ? [deaf.text] : [])];
  const reading = (/** @type {string} */ channel) => {
    const { value = null, unit = '', flags = [] } = status?.channels[channel] ?? {};
    const figure = h(
      'span.figure',
      h('small', flags.map(flagWords).join(', ')),
      ` ${fixed(value, placesFor(unit))} `,
      h('span.unit', unitName(unit)),
    );
    return h('li.between', h('span', channel), figure);
  };
  return panel(
    name,
    h(
      'div.stack',
      h('small', `${model} · ${link}`),
      valves && h('p', 'It switches the gas, and its valves are read back each second.'),
      (channels.length > 0 || errors > 0) &&
        facts([
          ['Polls', polls],
          ['Errors', errors],
          ['Error rate', `${fixed(polls ? (100 * errors) / polls : 0, 2)} %`],
        ]),
      h('ul', channels.map(reading)),
      status && troubles.map((text) => notice(text, 'fail')),
      last_error && !(status && troubles.includes(last_error)) && h('p', h('small.line', 'Last error'), last_error),
    ),
    verdict(status && (valves || channels.length) ? !silent && !troubles.length : null, [
      'Answering',
      silent ? 'Lost' : 'Trouble',
      'Not known',
    ]),
  );
}
