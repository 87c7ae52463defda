import { fail, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { StimulusOptions } from '../formats/stimulus/plan.js';
import { parseValue, Z, type Value } from '../netlist/values.js';

/** What every run of a stimulus takes. */
export interface RunOptions extends StimulusOptions {
  /** The state of all storage at the start. Without it each has its declared state, or X. */
  readonly init?: 'x' | '0' | '1' | 0 | 1;
  /** At a loop: stop, which is the default, or set its nets to X and go on. */
  readonly onLoop?: 'stop' | 'x';
  /** Takes warnings and notes. */
  readonly onDiagnostic?: (diagnostic: Diagnostic) => void;
}

export function initialValue({ init }: RunOptions): Value | undefined {
  if (init === undefined) return undefined;
  const value = parseValue(String(init));
  return value >= 0 && value !== Z ? value : fail('usage', `the initial state is x, 0 or 1, not '${init}'`);
}

export function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value))
    fail('usage', `${name} is one of ${choices.join(', ')}, not '${value}'`);
}

export function checkCount(name: string, value: number | undefined): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= 1)) return;
  fail('usage', `${name} is a whole number from 1 up, not ${value}`);
}
