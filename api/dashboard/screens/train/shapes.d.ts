// What the daemon sends of a train, for the type checker alone.

import type { Breach, Command } from '../../link/shapes.js';

type By<T> = Record<string, T>;
type Maybe = number | null;

// methods/train/live/outlook.py

export interface Train {
  revision: number;
  units: 'english' | 'metric';
  phase: 'setup' | 'preliminary' | 'pre-test' | 'sampling' | 'paused' | 'post-test' | 'finished';
  next: {
    text: string;
    command: Command | null;
    ask: string[];
    optional: string[];
    wait_s: number;
    due: boolean;
    held_by: Breach | null;
  };
  cue: { kind: 'move' | 'port-change' | 'end'; text: string; due: boolean; in_s: number } | null;
  barred: By<Breach | undefined>;
  warnings: { kind: string; text: string }[];
  gauges: By<Gauge>;
  estimates: By<{ value: number; source: string }>;
  settings: By<number>;
  design: Design | null;
  preliminary: {
    points: { point: string; dp_inh2o: Maybe; stack_f: Maybe; yaw_deg: Maybe }[];
    mean_yaw_deg: Maybe;
    cyclonic: boolean | null;
    approved: string | null;
  };
  target: Target | null;
  run: RunUnderWay | null;
  cross_section: CrossSection;
  runs: Summary[];
  runs_wanted: number;
}

export interface Gauge {
  value: Maybe;
  channel: string | null;
  source: 'typed' | 'channel' | null;
  low: Maybe;
  high: Maybe;
  ok: boolean | null;
}

export interface Nozzle {
  nozzle_in: number;
  k_factor: number;
  dh_inh2o: number;
  highest_dh_inh2o: number;
  rate_dscfm: number;
  least_minutes_per_point: number;
  expected_dscf: number;
}
export interface Design extends Nozzle {
  dp_inh2o: number;
  velocity_fps: number;
  ideal_nozzle_in: number;
  best_nozzle_in: number;
  minutes_per_point: number;
  enough_volume: boolean;
  nozzles: Nozzle[];
}

export interface Target {
  dp_inh2o: number;
  dh_inh2o: number;
  dh_from_inh2o: number;
  dh_to_inh2o: number;
  k_factor: number;
  recovery: { isokinetic_pct: number; dh_inh2o: number; rate_dscfm: number; reaches_100: boolean } | null;
}

export interface RunUnderWay {
  number: number;
  paused: string | null;
  sampled_s: number;
  required_s: number;
  least_dscf: number;
  points_reached: number;
  points_required: number;
  point: { name: string; required_s: number; left_s: number; isokinetic_pct: Maybe; basis: string | null };
  so_far: { dscf: number; isokinetic_pct: number; final_pct: number; final_dscf: number } | null;
}

export interface Point {
  point: string;
  port: string;
  pct_of_depth: number;
  from_wall_in: number;
  from_port_in: number;
  moved_off_wall: boolean;
  x_in: number;
  y_in: number;
  state: 'present' | 'done' | 'next' | 'waiting';
  isokinetic_pct: Maybe;
}
export interface CrossSection {
  shape: 'round' | 'rectangular';
  width_in: number;
  height_in: number;
  area_ft2: number;
  port_depth_in: number;
  least_points: number;
  ports: { port: string; x_in: number; y_in: number; heading: [number, number] }[];
  points: Point[];
}

export interface Summary {
  number: number;
  valid: boolean | null;
  reasons: Breach[];
  awaiting: string[];
  estimated: string[];
  isokinetic_pct: Maybe;
  vm_std_dscf: Maybe;
  moisture_pct: Maybe;
  velocity_fps: Maybe;
  flow_dscfm: Maybe;
}

// methods/train/results.py

export interface Mark {
  number: number;
  time: string;
  label: string;
  dial_ft3: Maybe;
  counter_ft3: Maybe;
}
export interface Check {
  number: number;
  time: string;
  when: string;
  type: 'leak_check' | 'pitot_check';
  rate_cfm?: number;
  vacuum_inhg?: number;
  steady?: boolean;
}
export interface Run {
  number: number;
  start: string;
  end: string | null;
  valid: boolean | null;
  reasons: Breach[];
  awaiting: string[];
  void_reason: string | null;
  warnings: string[];
  sources: By<string>;
  results: By<any> | null;
  working: { name: string; source: string; symbols: string; numbers: string; value: number; unit: string }[];
  criteria: { name: string; source: string; passed: boolean; detail: string }[];
  sheet: By<any> | null;
  log: {
    points: By<any>[];
    marks: Mark[];
    checks: Check[];
    pauses: { why: string; start: string; end: string | null; left_out_ft3: Maybe }[];
    water: { initial_g?: number[]; final_g?: number[]; water_g?: number; water_ml?: number };
  };
}

export interface TrainResults {
  revision: number;
  standard_temp_f: number;
  runs: Run[];
  mean: { runs: number[]; results: By<any>; limits: By<{ limit: number; value: Maybe; within_limit: boolean | null }> };
  meter_check: {
    meter_y: number;
    runs: number;
    yqa: Maybe;
    change_pct: Maybe;
    passed: boolean | null;
    post_test_y: Maybe;
  };
  corrections: { time: string; run: number; key: string; old: unknown; new: unknown; reason: string }[];
  warnings: string[];
}

/** One train of one test, as this tablet last saw it. */
export interface Desk {
  test: number;
  name: string;
  open: boolean;
  train: Train;
  results: TrainResults | undefined;
}
