// What the daemon sends, for the type checker alone. The browser never loads this.

import type { Train, TrainResults } from '../screens/train/shapes.js';

type By<T> = Record<string, T>;

export interface Mistake {
  key: string;
  detail: string;
}
export interface Breach {
  rule: string;
  detail: string;
  section: string;
  cure: string;
}
export interface Caller {
  name: string;
  role: 'operator' | 'observer';
  id: number | null;
}
export interface Command {
  type: string;
  [key: string]: unknown;
}

// daemon/status.py and api/feed.py

export interface Reading {
  value: number | null;
  unit: string;
  flags: string[];
  time: string;
}
export interface Alarm {
  id: number;
  key: string;
  text: string;
  time: string;
  active: boolean;
  acknowledged_by: string | null;
}

export interface Status {
  time: string;
  source: string;
  recording: boolean;
  channels: By<Reading>;
  test: Outlook | null;
  trains: By<Train>;
  meter_boxes: string[];
  latest_test: number | null;
  autopilot: { state: 'off' | 'running' | 'paused'; reason: string };
  manifold: { open_valves: number[] | null } | null;
  alarms: Alarm[];
  sent_s: number;
  utc_offset_s: number;
  trends_per_minute: By<number>;
  hand_switched: string[];
  manifold_device: string | null;
}

export interface Device {
  name: string;
  model: string;
  link: string;
  channels: string[];
  polls: number;
  errors: number;
  last_error: string | null;
  problems: By<string>;
}

// calibration/outlook.py

export interface Outlook {
  id: number;
  revision: number;
  phase: string;
  next: { text: string; command: Command | null; wait_s: number; settling: boolean; due: boolean; by_hand: boolean };
  injection: { cylinder: string; path: string; elapsed_s: number; analytes: By<Approach> } | null;
  purge_left_s: number | null;
  purge_s: number;
  setbacks: string[];
  point: string | null;
  run: RunUnderWay | null;
  barred: By<Breach | undefined>;
  ready: string[];
}

export interface Approach {
  check: string;
  level: string;
  certified: number;
  reference: number;
  pass_from: number;
  pass_to: number | null;
  reading: number | null;
  within: boolean | null;
  error_pct: number | null;
  progress: number;
}

export interface RunUnderWay {
  number: number;
  paused: boolean;
  sampled_s: number;
  required_s: number;
  point: string | null;
  point_s: number | null;
  points_required: number;
  points_sampled: number;
  analytes: By<{
    average: number | null;
    span: number;
    forecast: By<{ value: number | null; limit: number }>;
    reasons: Breach[];
  }>;
}

// calibration/plan.py, without the keys that are at their defaults

export interface Cylinder {
  certified?: By<number>;
  expires?: string;
  serial?: string;
  valve?: number;
}

export interface Plan {
  job?: { name?: string; client?: string; site?: string; source?: string };
  purpose?: string;
  runs?: number;
  analyte?: By<{
    method: string;
    low: string;
    mid: string;
    high: string;
    channel?: string;
    converter?: string;
    dilution_factor?: number;
    spike?: object;
  }>;
  cylinder?: By<Cylinder>;
  [key: string]: any;
}

export interface ListedTest {
  id: number;
  opened: string;
  closed: string | null;
  source: string;
  job: NonNullable<Plan['job']>;
  purpose: string;
  analytes: string[];
}

// calibration/results.py

export interface Injection {
  cylinder: string;
  path: string;
  start: string;
  end: string;
}

export interface Response extends Injection {
  certified: number;
  response: number;
  reference: number;
  error_pct: number;
  limit_pct: number;
  passed: boolean;
}

export interface Check {
  end: string;
  passed: boolean | null;
  responses: By<Response>;
}
export interface Figure {
  value: number | null;
  valid: boolean | null;
  lacks: string | null;
  limit: number | null;
  within_limit: boolean | null;
}

export interface AnalyteResults {
  method: string;
  unit: string;
  span: number;
  response_time_s: number | null;
  dilution_factor?: number;
  range_of?: string;
  calibration_tests: Check[];
  bias_checks: Check[];
  converter_tests: (Injection & { certified: number; response: number; efficiency_pct: number; passed: boolean })[];
  converter_bags?: { passed: boolean }[];
  unsettled: Injection[];
}

export interface Verdict {
  valid: boolean | null;
  reasons: Breach[];
  awaiting: string[];
  average: number | null;
  corrected: number | null;
  response_pre: By<number | null>;
  response_post: By<number | null>;
  bias_pre_pct: By<number | null>;
  bias_post_pct: By<number | null>;
  drift_pct: By<number | null>;
  drift_limit_pct: number;
  drift_passed: boolean | null;
  figures: By<Figure>;
  ranges?: By<Verdict>;
}

export interface Run {
  number: number;
  start: string;
  end: string | null;
  sampled_minutes: number;
  void_reason: string | null;
  production: By<string>;
  stack: By<{ value: number | null; source: string | null }>;
  analytes: By<Verdict>;
}

export interface Results {
  worksheets: import('../screens/worksheets/shapes.js').Attached[];
  id: number;
  source: string;
  opened: string;
  closed: boolean;
  analytes: By<AnalyteResults>;
  trains?: By<TrainResults>;
  stratification: {
    points_required: number;
    waived: string | null;
    analyte: string;
    mean: number | null;
    south_coast?: { stratified: boolean | null; surveys: { in_force: boolean }[] };
    traverses: { in_force: boolean; points: { point: string; start: string; value: number | null }[] }[];
  };
  runs: Run[];
  mean: By<{ runs: number[]; corrected: number | null; figures: By<Figure & { runs: number[] }> }>;
  injections: Injection[];
  corrections: {
    time: string;
    cylinder: string;
    key: string;
    old: number | string | null;
    new: number | string;
    reason: string;
  }[];
  warnings: string[];
}

// api/routes

export interface Happening {
  seq: number;
  time: string;
  type: string;
  by: string;
  body: By<any>;
}
export interface Band {
  kind: 'gas' | 'purge' | 'point' | 'run';
  label: string;
  start: number;
  end: number | null;
}
export interface Envelope {
  times: number[];
  lowest: (number | null)[];
  highest: (number | null)[];
}
export interface Chart {
  since: number;
  until: number;
  bucket_s: number;
  stored: [number, number];
  channels: By<Envelope>;
}
export interface Minute {
  time: string;
  value: number | null;
  count: number;
  flags: string[];
}
