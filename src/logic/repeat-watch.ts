import type { Circuit } from '../netlist/circuit.js';
import type { Value } from '../netlist/values.js';

/** Steps allowed with no state repeating: rounds, subcycles, or instants while waiting for quiet. */
export function stepBound({ gateCount }: Circuit): number {
  return 250_000 + 8 * gateCount;
}

export interface LineChange {
  readonly line: number;
  readonly from: Value;
  readonly to: Value;
}

/** Changes kept to draw the oscillation. */
const KEPT_CHANGES = 4096;

/**
 * Proves that a series of steps will never end, by Brent's method: the state is saved at every power of two, and
 * compared after each step. A count of the lines that differ spares the full comparison nearly always.
 */
export class RepeatWatch {
  /** The lines that changed since the state was saved, with their values then. After a repeat, one period's. */
  readonly changed = new Map<number, Value>();
  /** Their first changes, each with its step. */
  history: (LineChange & { readonly step: number })[] = [];
  /** The steps since the state was saved: the period, after a repeat. */
  steps = 0;
  private differing = 0;
  private saved: ArrayLike<number>;
  private window = 1;

  constructor(
    private readonly capture: () => ArrayLike<number>,
    private remaining: number,
  ) {
    this.saved = capture();
  }

  note(line: number, from: Value, to: Value): void {
    let original = this.changed.get(line);
    if (original === undefined) this.changed.set(line, (original = from));
    this.differing += +(to !== original) - +(from !== original);
    if (this.history.length < KEPT_CHANGES) this.history.push({ line, from, to, step: this.steps });
  }

  /** Call after each step. */
  step(): 'repeated' | 'bound' | undefined {
    this.steps++;
    if (this.differing === 0 && this.changed.size > 0 && this.equalsSaved(this.capture())) return 'repeated';
    if (--this.remaining <= 0) return 'bound';
    // Near the bound the window is left open, so that it shows all that keeps changing.
    if (this.steps >= this.window && this.remaining > this.window / 2) {
      this.window *= 2;
      this.steps = this.differing = 0;
      this.changed.clear();
      this.history = [];
      this.saved = this.capture();
    }
    return undefined;
  }

  private equalsSaved(state: ArrayLike<number>): boolean {
    for (let index = 0; index < state.length; index++) if (state[index] !== this.saved[index]) return false;
    return true;
  }
}
