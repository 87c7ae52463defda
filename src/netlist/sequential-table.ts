import type { TableLogic, TableRow } from './design.js';
import { rowMatches, unpack } from './evaluate.js';
import type { StorageRule } from './storage.js';
import { either, sensed, X, type Value } from './values.js';

/** Up to this many inputs, each step is looked up once and remembered. */
const REMEMBERED_INPUTS = 8;

/** A sequential user-defined primitive. Its pins carry no roles, so the clock is found by trying the table. */
export class SequentialTable implements StorageRule {
  readonly edgeTriggered: boolean;
  readonly clockPin: number;
  readonly triggerPins: number;
  private readonly levelRows: readonly TableRow[];
  private readonly edgeRows: readonly TableRow[];
  private readonly values: Uint8Array;
  /** The next state plus one, by word, pin, the pin's old value and state. */
  private readonly steps: Uint8Array | undefined;

  constructor(
    { rows }: TableLogic,
    private readonly inputCount: number,
  ) {
    this.levelRows = rows.filter(({ edge }) => edge === undefined);
    this.edgeRows = rows.filter(({ edge }) => edge !== undefined);
    this.values = new Uint8Array(inputCount);
    this.steps = inputCount <= REMEMBERED_INPUTS ? new Uint8Array(4 ** inputCount * inputCount * 16) : undefined;

    const pins = Array.from({ length: inputCount }, (_, pin) => pin);
    const words = Array.from({ length: 2 ** inputCount }, (_, bits) =>
      pins.reduce((word, pin) => word | (((bits >> pin) & 1) << (2 * pin)), 0),
    );
    const at = (word: number, pin: number): number => (word >> (2 * pin)) & 1;
    const canFlip = (pin: number, level: number, state: Value): boolean =>
      words.some((word) => at(word, pin) === level && this.flips(word, pin, state));
    // Only a clock has one edge that can both set and clear.
    this.clockPin = pins.findIndex((pin) => [0, 1].some((level) => canFlip(pin, level, 0) && canFlip(pin, level, 1)));
    this.triggerPins = pins.reduce(
      (mask, pin) =>
        words.some((word) => this.flips(word, pin, 0) || this.flips(word, pin, 1)) ? mask | (1 << pin) : mask,
      0,
    );
    // In a latch, the output follows some pin both ways, at one level of the clock only.
    const follows = (word: number, pin: number): boolean =>
      this.flips(word, pin, 0) && this.flips(word ^ (1 << (2 * pin)), pin, 1);
    const gated = (pin: number): boolean =>
      words.some((word) => follows(word, pin) && !follows(word ^ (1 << (2 * this.clockPin)), pin));
    this.edgeTriggered = this.clockPin >= 0 && !pins.some((pin) => pin !== this.clockPin && gated(pin));
  }

  next(state: Value, before: number, after: number, starting: boolean): Value {
    let word = before;
    for (let turn = -1; turn < this.inputCount; turn++) {
      const pin = turn < 0 ? this.clockPin : turn;
      const mask = 3 << (2 * pin);
      if (pin < 0 || ((word ^ after) & mask) === 0) continue;
      const from = sensed((word & mask) >> (2 * pin));
      word = (word & ~mask) | (after & mask);
      if (from === sensed((word & mask) >> (2 * pin))) continue;
      const next = this.step(state, word, pin, from);
      if (!starting || next !== X || this.passesUnknown(word)) state = next;
    }
    return state;
  }

  refresh(state: Value, word: number, starting: boolean): Value {
    const next = this.lookUp(this.levelRows, state, word, -1, 0) ?? state;
    return starting && next === X && !this.passesUnknown(word) ? state : next;
  }

  /** Whether this is an open latch with unknown data: some pin at X would decide the state, whatever that was. */
  private passesUnknown(word: number): boolean {
    if (this.edgeTriggered) return false;
    for (let pin = 0; pin < this.inputCount; pin++) {
      if (((word >> (2 * pin)) & 3) < X) continue;
      const [low, high] = [0, 1].map((level) => {
        const filled = (word & ~(3 << (2 * pin))) | (level << (2 * pin));
        return either(this.step(0, filled, pin, X), this.step(1, filled, pin, X));
      });
      if ((low ^ high) === 1) return true;
    }
    return false;
  }

  /** Whether, from rest at this word of 0s and 1s, turning one pin over turns the state over. */
  private flips(word: number, pin: number, state: Value): boolean {
    if (this.refresh(state, word, false) !== state) return false;
    return this.step(state, word ^ (1 << (2 * pin)), pin, (word >> (2 * pin)) & 1) === (state ^ 1);
  }

  private step(state: Value, word: number, pin: number, from: Value): Value {
    const { steps } = this;
    const index = ((word * this.inputCount + pin) * 4 + from) * 4 + state;
    if (steps !== undefined && steps[index] !== 0) return steps[index] - 1;
    const transition = from * 3 + sensed((word >> (2 * pin)) & 3);
    // Levels win over edges, and a change that no row covers gives X.
    const next =
      this.lookUp(this.levelRows, state, word, -1, 0) ?? this.lookUp(this.edgeRows, state, word, pin, transition) ?? X;
    if (steps !== undefined) steps[index] = next + 1;
    return next;
  }

  private lookUp(
    rows: readonly TableRow[],
    state: Value,
    word: number,
    pin: number,
    transition: number,
  ): Value | undefined {
    const values = unpack(word, this.values);
    for (const row of rows) {
      const { edge } = row;
      if (edge !== undefined && (edge.input !== pin || ((edge.transitions >> transition) & 1) === 0)) continue;
      if (((row.state ?? 7) >> state) & 1 && rowMatches(row, values)) return row.output === 'hold' ? state : row.output;
    }
    return undefined;
  }
}
