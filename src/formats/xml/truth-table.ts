import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import { counted } from '../../diagnostics/wording.js';
import { DecisionDiagram } from '../../netlist/decision-diagram.js';
import { combination, negation, type Expression } from '../../netlist/expression.js';
import { sumOfCubes } from '../sum-of-products.js';
import { choice, rowsOf, type Text, type XmlElement } from './document.js';

interface Row extends Text {
  readonly inputs: string;
  readonly outputs: string;
}

/** Some inputs for which the function is 1, if there are any. */
function witness(expression: Expression, inputCount: number, table: XmlElement): string | undefined {
  const { root, variables, low, high } = new DecisionDiagram(expression, table.location);
  if (root === 0) return undefined;
  const bits = new Array<number>(inputCount).fill(0);
  for (let node = root; node > 1; node = low[node] || high[node]) bits[variables[node]] = low[node] ? 0 : 1;
  return bits.join('');
}

function readRows(table: XmlElement, inputCount: number, outputCount: number): Row[] {
  return rowsOf(table).map((row) => {
    const [, inputs, outputs] = /^([01-]*):([01]*)$/.exec(row.text.replace(/\s/g, '')) ?? [];
    if (inputs?.length !== inputCount || outputs.length !== outputCount) {
      const shape = `${counted(inputCount, 'input')} (0, 1 or -), a colon, and ${counted(outputCount, 'output')} (0 or 1)`;
      fail('syntax', `a row of this table is ${shape}`, row.location);
    }
    return { ...row, inputs, outputs };
  });
}

/** The function of each output. The rows must agree, and cover every case unless `otherwise` does. */
export function readTruthTable(table: XmlElement, inputCount: number, outputCount: number): Expression[] {
  checkLimit('functionInputs', inputCount, table.location);
  const rows = readRows(table, inputCount, outputCount);
  const otherwise = choice(table, 'otherwise', ['0', '1']);
  const cover = (chosen: Row[]): Expression => sumOfCubes(chosen.map((row) => row.inputs));
  const missing = otherwise ? undefined : witness(negation(cover(rows)), inputCount, table);
  if (missing !== undefined) {
    fail('bad-table', `no row covers the inputs ${missing}`, table.location, 'add the row, or otherwise="0"');
  }
  return Array.from({ length: outputCount }, (_, column) => {
    const [zeros, ones] = ['0', '1'].map((value) => cover(rows.filter((row) => row.outputs[column] === value)));
    const clash = witness(combination('and', [zeros, ones]), inputCount, table);
    if (clash !== undefined) {
      const last = rows.findLast((row) => [...row.inputs].every((bit, index) => bit === '-' || bit === clash[index]));
      fail('bad-table', `the rows for the inputs ${clash} give both 0 and 1`, last!.location);
    }
    return otherwise === '1' ? negation(zeros) : ones;
  });
}
