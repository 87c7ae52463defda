import { BUFFER, HARMLESS, OPERAND_COUNTS, OUTPUT, siteAt } from '../layout.js';
import type { Draft } from './draft.js';

export interface Compacted {
  readonly operations: Uint8Array;
  readonly operands: Int32Array;
  /** By node of the draft: the literal that has its good value. */
  readonly literals: Int32Array;
  /** By node of the draft: the site at which it is stuck at 0, or HARMLESS. */
  readonly sites: Int32Array;
}

/**
 * Takes out each buffer whose faults can sit elsewhere: on the node before it, if nothing else reads that, or on the
 * operand of its only reader. Sources and sinks all stay.
 */
export function compact({ count, operations, operands }: Draft, firstSink: number): Compacted {
  const readers = new Int32Array(count).fill(1, firstSink);
  const readingSlot = new Int32Array(count);
  for (let node = count - 1; node >= 0; node--) {
    if (readers[node] === 0) continue;
    for (let slot = 3 * node, end = slot + OPERAND_COUNTS[operations[node]]; slot < end; slot++) {
      readers[operands[slot] >> 1]++;
      readingSlot[operands[slot] >> 1] = slot;
    }
  }

  const keptOperations = new Uint8Array(count);
  const keptOperands = new Int32Array(3 * count);
  const literals = new Int32Array(count);
  const sites = new Int32Array(count).fill(HARMLESS);
  let kept = 0;
  for (let node = 0; node < count; node++) {
    if (operations[node] === BUFFER && node < firstSink) {
      const operand = operands[3 * node];
      const before = operand >> 1;
      const isOnlyReader = readers[node] > 0 && readers[before] === 1 && sites[before] !== HARMLESS;
      if (isOnlyReader || readers[node] <= 1) {
        literals[node] = literals[before] ^ (operand & 1);
        if (isOnlyReader) sites[node] = sites[before] ^ (operand & 1);
        continue;
      }
    }
    keptOperations[kept] = operations[node];
    for (let place = 0; place < 3; place++) {
      const operand = operands[3 * node + place];
      keptOperands[3 * kept + place] = literals[operand >> 1] ^ (operand & 1);
    }
    // The constants carry no faults, because unused operands read them.
    if (readers[node] > 0 && node > 1) sites[node] = siteAt(kept, OUTPUT, 0);
    literals[node] = 2 * kept++;
  }

  for (let node = firstSink - 1; node > 1; node--) {
    if (readers[node] === 0 || sites[node] !== HARMLESS) continue;
    const slot = readingSlot[node];
    const reader = Math.floor(slot / 3);
    const site = operations[reader] === BUFFER ? sites[reader] : siteAt(literals[reader] >> 1, slot % 3, 0);
    sites[node] = site ^ (operands[slot] & 1);
  }
  return { operations: keptOperations.slice(0, kept), operands: keptOperands.slice(0, 3 * kept), literals, sites };
}
