// Sounds, for a tester who is not looking: an alarm, a lost connection, and a step that waits for a pair of hands.

import { isOperator } from '../link/commands.js';
import { live, present } from '../link/live.js';
import { redraw } from '../parts/dom.js';
import { recall } from '../parts/stored.js';

const NOTE_S = 0.18;
const ALARM_EVERY_MS = 3000;
const TUNES = {
  reading: [1568, 1568, 1568],
  alarm: [988, 740, 988, 740],
  lost: [440, 330, 220],
  prompt: [660, 880],
  move: [523, 659, 784, 1047, 1047],
};

/** @type {AudioContext | undefined} */
let speaker;

/** An observer cannot acknowledge an alarm, and so is not made to hear it. */
export const soundIsOn = () => recall('sound', isOperator());

/** A browser plays nothing until the page has been touched. */
export const soundIsBlocked = () => soundIsOn() && speaker?.state !== 'running';

/** @param {keyof typeof TUNES} tune */
export function play(tune) {
  if (!soundIsOn() || speaker?.state !== 'running') return;
  for (const [index, frequency] of TUNES[tune].entries()) {
    const start = speaker.currentTime + index * NOTE_S;
    const tone = new OscillatorNode(speaker, { type: tune === 'prompt' ? 'sine' : 'square', frequency });
    const loudness = new GainNode(speaker, { gain: 0.3 });
    loudness.gain.setTargetAtTime(0, start + NOTE_S * 0.7, 0.015);
    tone.connect(loudness).connect(speaker.destination);
    tone.start(start);
    tone.stop(start + NOTE_S);
  }
}

export function watchForAlarms() {
  addEventListener('click', wake, { capture: true });
  let [alarmedAt, wasLive, prompted] = [0, false, ''];
  setInterval(() => {
    const status = present();
    const next = status?.test?.next;
    const prompt = next?.due && (next.by_hand || status?.autopilot.state !== 'running') ? next.text : '';
    if (wasLive && !status) {
      play('lost');
    } else if (status?.alarms.some((alarm) => !alarm.acknowledged_by) && Date.now() - alarmedAt >= ALARM_EVERY_MS) {
      alarmedAt = Date.now();
      play('alarm');
    } else if (prompt && prompt !== prompted) {
      play('prompt');
    }
    [wasLive, prompted] = [Boolean(status), prompt];
    // With nothing arriving, only this keeps the age of the last word counting.
    if (!status && live.status) redraw();
  }, 250);
}

/** @type {WakeLockSentinel | undefined} */
let awake;

/** A sleeping tablet sounds no alarm. Browsers keep the screen on only for a page served with TLS. */
async function wake() {
  speaker ??= new AudioContext();
  speaker.resume().then(redraw, () => {});
  if (!awake || awake.released) awake = await navigator.wakeLock?.request().catch(() => undefined);
}
