// The stack as Method 1 lays it out, and the probe with its marks.

import { h } from '../../../parts/dom.js';
import { clamp, fixed } from '../../../parts/numbers.js';
import { isIsokinetic } from '../quantities.js';

/** @import { CrossSection, Point } from '../shapes.js' */

// In the drawing's own units: the stack's longer side, the room around it for ports, and a point's radius.
const SPAN = 240;
const MARGIN = 36;
const RADIUS = { least: 2, numbered: 7.5, most: 11 };
const PROBE = { from: 14, length: 280, label: 26 };

/** @param {CrossSection} section */
export const sizeOf = ({ shape, width_in, height_in }) =>
  shape === 'round' ? `${width_in} in. across` : `${width_in} × ${height_in} in.`;

/** @param {CrossSection} section */
export const drawing = (section) =>
  h('div.drawing', crossSection(section), probeMarks(section), h('small', 'Probe marks, in. from the nozzle'));

/** @param {CrossSection} section */
function crossSection(section) {
  const { shape, width_in, height_in, ports, points } = section;
  const scale = SPAN / Math.max(width_in, height_in);
  const at = (/** @type {{x_in: number, y_in: number}} */ { x_in, y_in }) => [x_in * scale, -y_in * scale];
  const [width, height] = [width_in * scale, height_in * scale];
  const nearest = Math.min(
    ...points.map((a) =>
      Math.min(...points.map((b) => (a === b ? Infinity : Math.hypot(a.x_in - b.x_in, a.y_in - b.y_in)))),
    ),
  );
  const radius = clamp((nearest * scale) / 2 - 0.5, RADIUS.least, RADIUS.most);
  const probed = points.find(({ state }) => state === 'present') ?? points.find(({ state }) => state === 'next');

  const port = (/** @type {typeof ports[number]} */ each) => {
    const [[x, y], [dx, dy]] = [at(each), each.heading];
    return [
      h('path.port', { d: `M${x} ${y}l${-dx * 14} ${dy * 14}` }),
      h('text.port-name', { x: x - dx * 25, y: y + dy * 25 }, each.port),
      probed?.port === each.port && h('path.probe', { d: `M${x - dx * 14} ${y + dy * 14}L${at(probed).join(' ')}` }),
    ];
  };
  const point = (/** @type {Point} */ each) => {
    const [cx, cy] = at(each);
    const r = each === probed ? RADIUS.most + 1 : radius;
    const off = each.state === 'done' && each.isokinetic_pct !== null && !isIsokinetic(each.isokinetic_pct);
    return h(
      'g.point',
      { class: [`is-${each.state}`, off && 'is-off'] },
      // A point that was not isokinetic differs in shape too.
      off ? h('rect', { x: cx - r, y: cy - r, width: 2 * r, height: 2 * r }) : h('circle', { cx, cy, r }),
      r >= RADIUS.numbered && h('text', { x: cx, y: cy }, each.point.slice(each.port.length)),
    );
  };
  const words = `${sizeOf(section)}, with ${points.length} points${probed ? `. The probe is for ${probed.point}` : ''}`;
  return h(
    'svg.cross-section',
    {
      role: 'img',
      'aria-label': words,
      viewBox: [-width / 2 - MARGIN, -height / 2 - MARGIN, width + 2 * MARGIN, height + 2 * MARGIN].join(' '),
    },
    shape === 'round'
      ? h('circle.wall', { r: width / 2 })
      : h('rect.wall', { x: -width / 2, y: -height / 2, width, height }),
    ports.map(port),
    points.filter((each) => each !== probed).map(point),
    probed && point(probed),
  );
}

/** From the nozzle, each mark is as far as its point is from the flange. @param {CrossSection} section */
function probeMarks({ points }) {
  const probed = points.find(({ state }) => state === 'present') ?? points.find(({ state }) => state === 'next');
  const marks = points
    .filter(({ port }) => port === (probed ?? points[0]).port)
    .sort((a, b) => a.from_port_in - b.from_port_in);
  const scale = PROBE.length / marks[marks.length - 1].from_port_in;
  // Labels take turns above and below. One with no room is left to the table of points.
  const taken = [-Infinity, -Infinity];
  const mark = (/** @type {Point} */ each, /** @type {number} */ index) => {
    const [x, side] = [PROBE.from + each.from_port_in * scale, index % 2];
    const fits = x - taken[side] >= PROBE.label;
    if (fits) taken[side] = x;
    return h(
      'g.mark',
      { class: each === probed && 'is-present' },
      h('path', { d: `M${x} 19v14` }),
      fits && h('text', { x, y: side ? 43 : 9 }, fixed(each.from_port_in, 1)),
    );
  };
  const words = `Probe marks, in inches: ${marks.map(({ from_port_in }) => fixed(from_port_in, 1)).join(', ')}`;
  return h(
    'svg.probe-marks',
    { role: 'img', 'aria-label': words, viewBox: '0 0 312 52' },
    h('path.tube', { d: `M${PROBE.from} 40v-8q0-6 6-6H310` }),
    marks.map(mark),
  );
}
