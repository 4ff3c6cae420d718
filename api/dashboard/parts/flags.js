// The flags of drivers/reading.py, in a tester's words.

/** @type {Record<string, [words: string, kind: string]>} */
const FLAGS = {
  'no-reply': ['No reply', 'fail'],
  'not-recorded': ['Not recorded', 'fail'],
  fault: ['Fault', 'fail'],
  'over-span': ['Over span', 'fail'],
  'warm-up': ['Warm-up', 'caution'],
  'analyzer-calibrating': ['Self-cal', 'caution'],
  calibration: ['Cal gas', 'caution'],
  purge: ['Purge', ''],
  incomplete: ['Incomplete', ''],
};

export const flagWords = (/** @type {string} */ flag) => FLAGS[flag]?.[0] ?? flag;
export const flagKind = (/** @type {string} */ flag) => FLAGS[flag]?.[1] ?? '';
