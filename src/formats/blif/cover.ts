import type { Logic, Primitive } from '../../netlist/design.js';
import { negation } from '../../netlist/expression.js';
import { CONSTANTS, primitive } from '../../netlist/module-builder.js';
import { sumOfCubes } from '../sum-of-products.js';

/** The gate that is 1 on exactly these rows, and its complement, if the rows are the usual ones of a gate. */
function gatesOf(rows: readonly string[], inputCount: number): [Primitive, Primitive] | undefined {
  if (rows.length === 1 && /^1+$/.test(rows[0])) return inputCount === 1 ? ['buf', 'not'] : ['and', 'nand'];
  if (rows.length === 1 && /^0+$/.test(rows[0])) return inputCount === 1 ? ['not', 'buf'] : ['nor', 'or'];
  if (rows.length !== inputCount || new Set(rows).size !== inputCount) return undefined;
  if (rows.every((row) => /^-*1-*$/.test(row))) return ['or', 'nor'];
  if (rows.every((row) => /^-*0-*$/.test(row))) return ['nand', 'and'];
  const sorted = rows.toSorted().join();
  return sorted === '01,10' ? ['xor', 'xnor'] : sorted === '00,11' ? ['xnor', 'xor'] : undefined;
}

/** The logic whose output is `value` on the rows, and the opposite elsewhere. */
export function logicOfCover(rows: readonly string[], inputCount: number, value: 0 | 1): Logic {
  if (inputCount === 0) return CONSTANTS[rows.length > 0 ? value : 0];
  const gates = gatesOf(rows, inputCount);
  if (gates) return primitive(gates[1 - value]);
  const sum = sumOfCubes(rows);
  return { kind: 'function', expression: value ? sum : negation(sum) };
}
