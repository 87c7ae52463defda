/** Values of 0, 1 and X in a formula. One that cannot be X costs a single variable. */
import { AND, BUFFER, XOR } from '../../fault/parallel/layout.js';
import { ONE, ZERO, type Value } from '../../netlist/values.js';
import { ALWAYS, NEVER, type Formula } from './formula.js';

/** Neither holds for X. */
export interface Rails {
  readonly zero: number;
  readonly one: number;
}

export function binary(one: number): Rails {
  return { zero: -one, one };
}

export function constantRails(value: Value): Rails {
  return { zero: value === ZERO ? ALWAYS : NEVER, one: value === ONE ? ALWAYS : NEVER };
}

export function isBinary({ zero, one }: Rails): boolean {
  return zero === -one;
}

export function invertedIf(inverts: number, rails: Rails): Rails {
  return inverts ? { zero: rails.one, one: rails.zero } : rails;
}

/** A node of a network, from its operands. */
export function encodeNode(formula: Formula, operation: number, operands: readonly Rails[]): Rails {
  const [first, second] = operands;
  if (operation === BUFFER) return first;
  const isPlain = operands.every(isBinary);
  if (operation === AND) {
    const one = formula.and(first.one, second.one);
    return { zero: isPlain ? -one : formula.or(first.zero, second.zero), one };
  }
  const third = operation === XOR ? invertedIf(1, second) : operands[2];
  if (isPlain) return binary(formula.mux(first.one, second.one, third.one));
  // Each side has to agree, unless the select rules it out.
  const rail = (side: keyof Rails): number =>
    formula.and(formula.or(first.one, second[side]), formula.or(first.zero, third[side]));
  return { zero: rail('zero'), one: rail('one') };
}

/** What a test has to bring about: opposite values, or just that the faulty circuit lacks a value that the good one has. */
export type Goal = 'detected' | 'possible';

export function shows(formula: Formula, goal: Goal, good: Rails, faulty: Rails): number {
  if (isBinary(good) && isBinary(faulty)) return formula.xor(good.one, faulty.one);
  const wrong = goal === 'detected' ? faulty : { zero: -faulty.one, one: -faulty.zero };
  return formula.or(formula.and(good.one, wrong.zero), formula.and(good.zero, wrong.one));
}
