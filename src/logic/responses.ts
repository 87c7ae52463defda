import { gateLeavesOf, leafName } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import { formatValues, VALUE_CHARACTERS, X } from '../netlist/values.js';
import { LISTED_FINDINGS, type Mismatch } from './simulation-result.js';

export function flipFlopName(netlist: Netlist, position: number): string {
  return leafName(netlist, gateLeavesOf(netlist)[netlist.circuit.flipFlops[position]]);
}

/** Joins each vector's reads into a response, and compares them with what was expected. */
export class ResponseCollector {
  vectors = 0;
  compared = 0;
  mismatchCount = 0;
  readonly mismatches: Mismatch[] = [];
  private response = '';

  constructor(
    private readonly netlist: Netlist,
    private readonly onResponse: ((response: string, vector: number) => void) | undefined,
  ) {}

  read(values: Uint8Array, expected: Uint8Array | undefined, states: boolean): void {
    if (this.onResponse) this.response += formatValues(values);
    if (expected === undefined) return;
    for (let index = 0; index < values.length; index++) {
      if (expected[index] === X) continue;
      this.compared++;
      if (values[index] === expected[index] || this.mismatchCount++ >= LISTED_FINDINGS) continue;
      this.mismatches.push({
        vector: this.vectors + 1,
        point: states ? flipFlopName(this.netlist, index) : this.netlist.outputs[index].name,
        expected: VALUE_CHARACTERS[expected[index]],
        actual: VALUE_CHARACTERS[values[index]],
      });
    }
  }

  endVector(): void {
    this.vectors++;
    this.onResponse?.(this.response, this.vectors);
    this.response = '';
  }
}
