/** How storage elements change state. Inputs come packed, pin i in bits 2i and 2i + 1 of a word. */
import { remembered, type Behaviour } from './circuit.js';
import type { StorageLogic, TableLogic } from './design.js';
import { SequentialTable } from './sequential-table.js';
import { either, invert, sensed, ONE, X, ZERO, type Value } from './values.js';

export interface StorageRule {
  /** A flip-flop, and so a scan position; else a latch. */
  readonly edgeTriggered: boolean;
  /** The clock or enable, or -1 if it has none. */
  readonly clockPin: number;
  /** A bit for each pin whose change alone can change the state. */
  readonly triggerPins: number;
  /**
   * The state after the inputs went from `before` to `after`. The clock acts first, on the other pins' old values.
   * While `starting`, an unknown control leaves the initial state alone.
   */
  next(state: Value, before: number, after: number, starting: boolean): Value;
  /** The state that the levels on the inputs impose, with no edge. */
  refresh(state: Value, word: number, starting: boolean): Value;
}

/** ONE if the pin is at its active level, ZERO if it is not or the element has no such pin, else X. */
function activity(word: number, pin: number, level: 0 | 1 | undefined): Value {
  if (level === undefined) return ZERO;
  const value = (word >> (2 * pin)) & 3;
  return level === 1 ? sensed(value) : invert(value);
}

function choose(select: Value, whenZero: Value, whenOne: Value): Value {
  return select === ZERO ? whenZero : select === ONE ? whenOne : either(whenZero, whenOne);
}

class NativeStorage implements StorageRule {
  readonly edgeTriggered: boolean;
  readonly clockPin = 1;
  readonly triggerPins: number;
  private readonly active: 0 | 1;
  private readonly clear: 0 | 1 | undefined;
  private readonly preset: 0 | 1 | undefined;
  private readonly both: StorageLogic['both'];
  private readonly wordBits: number;
  /** The results of `next` so far, plus one. */
  private readonly nextStates: Uint8Array;

  constructor(logic: StorageLogic, inputCount: number) {
    this.edgeTriggered = logic.kind === 'flip-flop';
    this.triggerPins = (1 << inputCount) - (this.edgeTriggered ? 2 : 1);
    this.active = logic.active;
    this.clear = logic.clear;
    this.preset = logic.preset;
    this.both = logic.both;
    this.wordBits = 2 * inputCount;
    this.nextStates = new Uint8Array(4 << (2 * this.wordBits));
  }

  next(state: Value, before: number, after: number, starting: boolean): Value {
    if (starting) return this.workOutNext(state, before, after, true);
    const index = (((before << this.wordBits) | after) << 2) | state;
    return (this.nextStates[index] ||= 1 + this.workOutNext(state, before, after, false)) - 1;
  }

  private workOutNext(state: Value, before: number, after: number, starting: boolean): Value {
    if (this.edgeTriggered && ((before ^ after) & 12) !== 0) {
      const from = activity(before, 1, this.active);
      const to = activity(after, 1, this.active);
      if (from !== to && from !== ONE && to !== ZERO) {
        const taken = this.overridden(sensed(before & 3), state, before, starting);
        if (from === ZERO && to === ONE) state = taken;
        else if (!starting) state = either(state, taken);
      }
    }
    return this.refresh(state, after, starting);
  }

  refresh(state: Value, word: number, starting: boolean): Value {
    if (this.edgeTriggered) return this.overridden(state, state, word, starting);
    const open = activity(word, 1, this.active);
    const passed = starting && open === X ? state : choose(open, state, sensed(word & 3));
    return this.overridden(passed, state, word, starting);
  }

  /** What the asynchronous pins leave of `wanted`. */
  private overridden(wanted: Value, state: Value, word: number, starting: boolean): Value {
    let clear = activity(word, 2, this.clear);
    let preset = activity(word, this.clear === undefined ? 2 : 3, this.preset);
    if (starting) {
      clear &= ONE;
      preset &= ONE;
    }
    if ((clear | preset) === ZERO) return wanted;
    const both = this.both === 'hold' ? state : typeof this.both === 'number' ? this.both : X;
    return choose(clear, choose(preset, wanted, ONE), choose(preset, ZERO, both));
  }
}

/** `before`, with a flip-flop's clock already as it is `after`, so that `next` sees no edge. */
export function withoutEdge({ edgeTriggered, clockPin }: StorageRule, before: number, after: number): number {
  return edgeTriggered ? before ^ ((before ^ after) & (3 << (2 * clockPin))) : before;
}

/** For a behaviour that `isStorage`. */
export const storageRuleOf = remembered(({ logic, inputCount }: Behaviour): StorageRule => {
  const storage = logic as StorageLogic | TableLogic;
  return storage.kind === 'table' ? new SequentialTable(storage, inputCount) : new NativeStorage(storage, inputCount);
});
