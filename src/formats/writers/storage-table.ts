import { remembered } from '../../netlist/circuit.js';
import type { StorageLogic, TableLogic, TableRow } from '../../netlist/design.js';
import { storageRuleOf } from '../../netlist/storage.js';
import { X } from '../../netlist/values.js';
import { ternaryInputs } from './exactness.js';

const INPUT_COUNT = 4;

/** Joins the rows that differ only in the level of one input, or of the state. */
function merged(rows: readonly TableRow[]): readonly TableRow[] {
  for (let column = 0; column <= INPUT_COUNT; column++) {
    const groups = new Map<string, TableRow>();
    for (const row of rows) {
      const levels = [...row.inputs, row.state!];
      const key = JSON.stringify([row.edge, row.output, levels.with(column, 0)]);
      const other = groups.get(key);
      if (other) levels[column] |= other.inputs[column] ?? other.state;
      groups.set(key, { ...row, inputs: levels.slice(0, -1), state: levels.at(-1) });
    }
    rows = [...groups.values()];
  }
  return rows;
}

/** A flip-flop or latch with clear and preset as a user-defined primitive, derived from the simulator's own rule. */
export const storageTable = remembered((logic: StorageLogic): TableLogic => {
  const rule = storageRuleOf({ logic, inputCount: INPUT_COUNT });
  const pack = (values: Uint8Array): number => values.reduce((word, value, pin) => word | (value << (2 * pin)), 0);
  const rows: TableRow[] = [];
  for (const values of ternaryInputs(INPUT_COUNT)) {
    const inputs = Array.from(values, (value) => 1 << value);
    for (const state of [0, 1, X]) {
      // Levels decide alone in a latch, and in a flip-flop where they force a value.
      const level = rule.refresh(rule.edgeTriggered ? X : state, pack(values), false);
      if (level !== X) rows.push({ inputs, state: 1 << state, output: level });
      if (level !== X || !rule.edgeTriggered) continue;
      values.forEach((to, input) => {
        for (const from of [0, 1, X].filter((value) => value !== to)) {
          const output = rule.next(state, pack(values.with(input, from)), pack(values), false);
          const edge = { input, transitions: 1 << (from * 3 + to) };
          if (output !== X) rows.push({ inputs, edge, state: 1 << state, output });
        }
      });
    }
  }
  const name = `${logic.kind.replace('-', '_')}_table`;
  return { kind: 'table', name, sequential: true, rows: merged(rows), initial: logic.initial };
});
