// Draws the strip chart. Each channel has a lane and a scale of its own, so no line is told apart by colour alone.

import { clamp, fixed } from '../parts/numbers.js';
import { clock } from '../parts/times.js';

/** @import { Band, Envelope } from '../link/shapes.js' */
/** @typedef {{name: string, title: string, unit: string, unitCode: string, places: number, pen: number}} Lane */

/**
 * @typedef {object} Picture
 * @property {number} since
 * @property {number} until
 * @property {number} now
 * @property {number} utcOffsetS
 * @property {number} bucketS
 * @property {number | null} cursor
 * @property {Lane[]} lanes
 * @property {Record<string, Envelope>} lines
 * @property {Band[]} bands
 */

export const EDGE = { left: 50, right: 8, top: 24, bottom: 22 };
const TICKS_S = [10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const TICK_PX = 84;
/** Neighbours that are too narrow for their own names share one. @type {Partial<Record<Band['kind'], string[]>>} */
const TOGETHER = { gas: ['Calibration gas', 'Cal gas', 'Gas'], point: ['Traverse', 'Pts'] };

/** @param {HTMLCanvasElement} canvas @param {Picture} picture */
export function paint(canvas, picture) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const sheet = new Sheet(canvas, picture, width, height);
  sheet.bands();
  sheet.timeAxis();
  const laneHeight = (sheet.bottom - EDGE.top) / picture.lanes.length;
  picture.lanes.forEach((lane, index) => sheet.lane(lane, EDGE.top + index * laneHeight, laneHeight));
  sheet.cursor();
}

class Sheet {
  /** @param {HTMLCanvasElement} canvas @param {Picture} picture @param {number} width @param {number} height */
  constructor(canvas, picture, width, height) {
    this.picture = picture;
    this.style = getComputedStyle(canvas);
    this.right = width - EDGE.right;
    this.bottom = height - EDGE.bottom;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.textBaseline = 'middle';
    this.pen.lineJoin = 'round';
  }

  bands() {
    const { bands, since, until, now } = this.picture;
    /** @type {{kind: Band['kind'], left: number, right: number}[]} */
    const unnamed = [];
    for (const { kind, label, start, end } of bands) {
      const [left, right] = [this.#x(Math.max(start, since)), this.#x(Math.min(end ?? now, now, until))];
      if (right <= left) continue;
      this.#box(`band-${kind}`, left, 0, right - left, this.bottom);
      this.#box(`band-${kind}`, left, 0, right - left, EDGE.top - 2);
      const short = kind === 'gas' ? label.replace(/ \w+$/, '') : label.replace(/^(.)\w* /, '$1');
      const last = unnamed.at(-1);
      if (this.#caption([label, short], left, right) || !TOGETHER[kind]) continue;
      if (last?.kind === kind && last.right === left) last.right = right;
      else unnamed.push({ kind, left, right });
    }
    for (const { kind, left, right } of unnamed) this.#caption(TOGETHER[kind] ?? [], left, right);
  }

  /**
   * The first of the texts that fits, if any does.
   * @param {string[]} texts
   * @param {number} left
   * @param {number} right
   */
  #caption(texts, left, right) {
    const fitting = texts.find((text) => this.#width(text, 600) + 5 <= right - left);
    if (!fitting) return false;
    if (left > EDGE.left) this.#box('line-strong', left, 0, 1, EDGE.top - 2);
    if (right < this.right - 1) this.#box('line-strong', right, 0, 1, EDGE.top - 2);
    this.#text(fitting, (left + right) / 2, 12, 'ink', 'center', 600);
    return true;
  }

  timeAxis() {
    const { since, until, utcOffsetS } = this.picture;
    const least = ((until - since) * TICK_PX) / (this.right - EDGE.left);
    const every = TICKS_S.find((seconds) => seconds >= least) ?? 86400;
    for (let time = Math.ceil((since + utcOffsetS) / every) * every - utcOffsetS; time <= until; time += every) {
      const x = Math.round(this.#x(time));
      const label = clock(time, utcOffsetS).slice(0, every < 60 ? 8 : 5);
      this.#box('grid', x, EDGE.top, 1, this.bottom - EDGE.top + 4);
      if (x + this.#width(label) / 2 < this.right + EDGE.right)
        this.#text(label, x, this.bottom + 13, 'quiet', 'center');
    }
  }

  /** @param {Lane} lane @param {number} top @param {number} height */
  lane(lane, top, height) {
    const line = this.picture.lines[lane.name];
    const { low, high, step, places } = scaleFor(
      line,
      this.picture,
      lane.places,
      height < 90 ? 1 : height < 200 ? 2 : 4,
    );
    const y = (/** @type {number} */ value) =>
      top + height - 9 - ((value - low) / (high - low)) * (height - (height < 60 ? 18 : 28));
    for (let value = low; value < high + step / 2; value += step) {
      this.#box('grid', EDGE.left - 3, Math.round(y(value)), this.right - EDGE.left + 3, 1);
      this.#text(fixed(value, places), EDGE.left - 6, y(value) + 1, 'quiet', 'right');
    }
    this.#box('line-strong', EDGE.left, Math.round(top + height), this.right - EDGE.left, 1);
    // The name lies under the line, so that it hides no peak.
    const read = line && this.#readOff(line, lane.places);
    const label = [lane.title, read, lane.unit].filter(Boolean).join('  ');
    this.#text(label, EDGE.left + 5, top + 10, `pen-${lane.pen}`, 'left', 700);
    if (line) this.#trace(line, y, `pen-${lane.pen}`, top, height);
    if (read) this.#tag(label, EDGE.left, top + 9, `pen-${lane.pen}`);
  }

  cursor() {
    const { cursor, since, until, utcOffsetS } = this.picture;
    if (cursor === null || cursor < since || cursor > until) return;
    const [x, label] = [Math.round(this.#x(cursor)), clock(cursor, utcOffsetS)];
    this.#box('ink', x, EDGE.top, 1, this.bottom - EDGE.top);
    this.#tag(label, clamp(x - 32, EDGE.left, this.right - 60), this.bottom + 12, 'ink');
  }

  /**
   * Every bucket is drawn from its lowest reading to its highest, so that no peak is lost.
   * @param {Envelope} line
   * @param {(value: number) => number} y
   * @param {string} colour
   * @param {number} top
   * @param {number} height
   */
  #trace({ times, lowest, highest }, y, colour, top, height) {
    const { pen } = this;
    pen.save();
    pen.clip(new Path2D(`M${EDGE.left} ${top}H${this.right}v${height}H${EDGE.left}z`));
    pen.beginPath();
    let last = null;
    for (const [index, time] of times.entries()) {
      const [x, low, high] = [this.#x(time), lowest[index], highest[index]];
      if (low === null || high === null) {
        last = null;
        continue;
      }
      /** @type {number[]} */
      const [first, second] = last !== null && last > (low + high) / 2 ? [high, low] : [low, high];
      // The stub lets a lone reading show.
      if (last === null) pen.moveTo(x - 1, y(first));
      pen.lineTo(x, y(first));
      if (low !== high) pen.lineTo(x, y(second));
      last = second;
    }
    Object.assign(pen, { strokeStyle: this.#colour(colour), lineWidth: 1.75 });
    pen.stroke();
    pen.restore();
  }

  /**
   * What the channel read at the cursor: a range, where a bucket holds several readings.
   * @param {Envelope} line
   * @param {number} places
   */
  #readOff({ times, lowest, highest }, places) {
    const { cursor, bucketS } = this.picture;
    if (cursor === null) return '';
    const index = times.findLastIndex((time) => time <= cursor);
    const past = index === times.length - 1 && cursor - times[index] > bucketS;
    const [low, high] = [lowest, highest].map((values) => fixed(past ? null : values[index], places));
    return low === high ? low : `${low} to ${high}`;
  }

  /** @param {number} time */
  #x(time) {
    const { since, until } = this.picture;
    return EDGE.left + ((time - since) / (until - since)) * (this.right - EDGE.left);
  }

  #colour = (/** @type {string} */ name) => this.style.getPropertyValue(`--${name}`);

  /** @param {string} colour @param {[number, number, number, number]} place */
  #box(colour, ...place) {
    this.pen.fillStyle = this.#colour(colour);
    this.pen.fillRect(...place);
  }

  /** @param {string} text */
  #width(text, weight = 400) {
    this.pen.font = `${weight} 12px ${this.style.fontFamily}`;
    return this.pen.measureText(text).width;
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {string} colour
   * @param {CanvasTextAlign} textAlign
   */
  #text(text, x, y, colour, textAlign, weight = 400) {
    this.#width(text, weight);
    Object.assign(this.pen, { fillStyle: this.#colour(colour), textAlign });
    this.pen.fillText(text, x, y);
  }

  /**
   * Text on a plate, to be read over a line.
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {string} colour
   */
  #tag(text, x, y, colour) {
    this.#box('plate', x, y - 9, this.#width(text, 700) + 10, 18);
    this.#text(text, x + 5, y + 1, colour, 'left', 700);
  }
}

/**
 * Round limits about what is in view.
 * @param {Envelope | undefined} line
 * @param {Picture} picture
 * @param {number} places
 * @param {number} steps
 */
function scaleFor(line, { since, until, bucketS }, places, steps) {
  let [least, most] = [Infinity, -Infinity];
  line?.times.forEach((time, index) => {
    if (time < since - bucketS || time > until) return;
    least = Math.min(least, line.lowest[index] ?? least);
    most = Math.max(most, line.highest[index] ?? most);
  });
  if (least > most) return { low: NaN, high: NaN, step: 1, places };
  // Noise is not blown up to look like a signal.
  const range = Math.max(most - least, Math.abs(most) / 50, 20 * 10 ** -places);
  const decade = 10 ** Math.floor(Math.log10(range / 4));
  const grain = decade * ([1, 2, 5].find((each) => each * decade >= range / 10) ?? 10);
  const middle = (least + most) / 2;
  // Noise just under zero fits in the lane's padding, and is no reason for a negative scale.
  const low = least > -range / 25 && least < range / 4 ? 0 : Math.floor((middle - range / 2) / grain) * grain;
  const step = Math.ceil((Math.max(most, low + range) - low) / steps / grain) * grain;
  return { low, high: low + steps * step, step, places: Math.max(0, -Math.floor(Math.log10(grain) + 1e-9)) };
}
