// calibration/rata/results.py

export interface Outcome {
  dropped: number[];
  relative_accuracy_pct: number | null;
  passed: boolean | null;
  by_alternative_limit: boolean;
  frequency: 'annual' | 'semiannual' | null;
  bias_adjustment_factor: number | null;
}

export interface RataRun {
  run: number;
  plant_start: string;
  plant_end: string | null;
  status: 'used' | 'dropped' | 'waiting' | 'invalid';
  why: string | null;
  reference: number | null;
  cems: number | null;
  difference: number | null;
  accuracy_so_far_pct: number | null;
  source: 'typed' | 'imported' | 'polled' | null;
  set_aside: { source: string; value: number }[];
}

export interface Change {
  time: string;
  what: string;
  old: unknown;
  new: unknown;
  reason: string;
}

export interface Rata extends Outcome {
  rule: string;
  system: string;
  terms: string;
  runs_used: number;
  provisional: boolean;
  within_limit: boolean | null;
  mean_difference: number | null;
  confidence_coefficient: number | null;
  bias_test_passed: boolean | null;
  settings: Record<string, any>;
  runs: RataRun[];
  choices: Outcome[];
  changes: Change[];
  criteria: { name: string; source: string; detail: string }[];
  warnings: string[];
}

/** A test's id, and its RATAs by CEMS. */
export interface Audits {
  id: number;
  rata: Record<string, Rata>;
}
