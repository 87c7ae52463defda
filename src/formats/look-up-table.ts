import { checkLimit } from '../diagnostics/limits.js';
import type { Location } from '../diagnostics/source.js';
import type { Logic } from '../netlist/design.js';
import { fromTruthTable } from '../netlist/expression.js';

/** Makes each distinct look-up table once, since a netlist repeats a few of them very often. */
export class LookUpTables {
  private readonly known = new Map<string, Logic>();

  /** Bit r of `bits` is the output for the row in which input i is bit i of r. */
  logicOf(bits: bigint, inputCount: number, location: Location): Logic {
    checkLimit('lutInputs', inputCount, location);
    const rows = BigInt.asUintN(2 ** inputCount, bits);
    const key = `${inputCount} ${rows.toString(16)}`;
    let logic = this.known.get(key);
    if (logic === undefined) {
      const expression = fromTruthTable(inputCount, (row) => ((rows >> BigInt(row)) & 1n) === 1n);
      this.known.set(key, (logic = { kind: 'function', expression }));
    }
    return logic;
  }
}
