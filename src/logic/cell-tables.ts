/**
 * Makes table gates of the path gates, so that a pin which cannot move a cell's output costs no evaluation. Where the
 * logic in front of a path gate reads only that gate's own pins, the table takes it in, and it need not run at all.
 */
import { fanoutOf, inputsOf, NO_DELAY, type Circuit } from '../netlist/circuit.js';
import { TABLE_INPUTS } from '../netlist/evaluate.js';
import type { Value } from '../netlist/values.js';
import { PATHS, TABLE } from './core-terms.js';
import { gatePlanOf } from './gate-plan.js';

export interface CellTables {
  /** The plan's tables, and then these. */
  readonly tables: Uint8Array;
  /** The base of each path gate that has a table. */
  readonly bases: ReadonlyMap<number, number>;
  /** The circuit's `inputLines`, with -1 for each slot whose gate need not hear of its line. */
  readonly heardLines: Int32Array;
}

/** A larger cone is left to run gate by gate. */
const CONE_GATES = 32;

/** `hidden` marks the lines that nobody will look at, which may therefore be left stale. */
export function cellTablesOf(circuit: Circuit, hidden: Uint8Array): CellTables {
  const { inputStart, inputLines, behaviour } = circuit;
  const plan = gatePlanOf(circuit);
  const { start } = fanoutOf(circuit);
  const readers = start.slice(1).map((end, line) => end - start[line]);
  const heardLines = inputLines.slice();
  const inGroup = (line: number): boolean => plan.cyclic[plan.priority[line]] === 1;
  const isFoldable = (gate: number): boolean =>
    hidden[gate] === 1 && plan.kind[gate] === TABLE && circuit.delay[gate] === NO_DELAY && !inGroup(gate);
  const silence = (slot: number): void => {
    const line = inputLines[slot];
    heardLines[slot] = -1;
    if (--readers[line] === 0 && isFoldable(line))
      for (let own = inputStart[line]; own < inputStart[line + 1]; own++) silence(own);
  };

  const bases = new Map<number, number>();
  const byShape = new Map<string, { base: number; table: Uint8Array }>();
  let size = plan.tables.length;
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    if (plan.kind[gate] !== PATHS) continue;
    const lines = inputsOf(circuit, gate);
    // In a group a line can go and come back within a subcycle, which must not count as a change of the pin.
    if (lines.length > TABLE_INPUTS + 1 || lines.some(inGroup)) continue;
    let budget = CONE_GATES;
    const shapeOf = (line: number): string => {
      if (lines.includes(line, 1)) return `pin${lines.indexOf(line, 1)}`;
      return --budget >= 0 && isFoldable(line)
        ? `${behaviour[line]}(${Array.from(inputsOf(circuit, line), shapeOf)})`
        : '?';
    };
    const shape = shapeOf(lines[0]);
    const folds = !shape.includes('?');
    const valueOf = (line: number, word: number): Value =>
      lines.includes(line, 1)
        ? (word >> (2 * lines.indexOf(line, 1))) & 3
        : plan.tables[
            inputsOf(circuit, line).reduce(
              (index, input, pin) => index | (valueOf(input, word) << (2 * pin)),
              plan.tableBase[behaviour[line]],
            )
          ];
    const key = `${lines.length} ${folds ? shape : ''}`;
    if (!byShape.has(key)) {
      const table = new Uint8Array(4 ** lines.length);
      for (let word = 0; word < table.length; word++)
        table[word] = !folds ? word & 3 : word & 3 ? table[word & ~3] : valueOf(lines[0], word);
      const base = Math.ceil(size / table.length) * table.length;
      byShape.set(key, { base, table });
      size = base + table.length;
    }
    bases.set(gate, byShape.get(key)!.base);
    if (folds) silence(inputStart[gate]);
  }

  const tables = new Uint8Array(size);
  tables.set(plan.tables);
  for (const { base, table } of byShape.values()) tables.set(table, base);
  return { tables, bases, heardLines };
}
