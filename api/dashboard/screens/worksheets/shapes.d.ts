import type { Mistake } from '../../link/shapes.js';

export type Sheet = Record<string, any>;

// methods/worksheets/registry.py

export interface Kind {
  kind: string;
  title: string;
  group: string;
  schema: Record<string, any>;
  example: Sheet;
}

export interface Worked {
  kind: string;
  criteria_met: boolean | null;
  working: { name: string; source: string; symbols: string; numbers: string; value: number; unit: string }[];
  criteria: { name: string; source: string; passed: boolean; detail: string }[];
  warnings: string[];
  [result: string]: any;
}

// daemon/record/worksheets.py

export interface Attached {
  number: number;
  title: string;
  time: string;
  superseded_by: number | null;
  confidential: boolean;
  inputs: Sheet;
  results: Worked | null;
  mistakes: Mistake[];
}
