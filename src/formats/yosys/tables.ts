/** The two cells that Yosys gives a function by parameters: `abc -lut` and `abc -sop` make them. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import type { Element, Logic } from '../../netlist/design.js';
import type { LookUpTables } from '../look-up-table.js';
import { sumOfCubes } from '../sum-of-products.js';

export interface TableCell {
  readonly name: string;
  readonly type: string;
  readonly location: Location;
  /** Left to right. */
  netsOf(port: string): number[];
  /** A parameter in binary; empty if it is not given. */
  digitsOf(parameter: string): string;
}

export function isTableCell(type: string): boolean {
  return type === '$lut' || type === '$sop';
}

/** From the right, a product has two digits an input: it must be 0, and it must be 1. */
function sumOfProducts(digits: string, inputCount: number, productCount: number): Logic {
  const rows = Array.from({ length: productCount }, (_, product) =>
    Array.from({ length: inputCount }, (_, input) => {
      const [low, high] = [1, 2].map((place) => digits.at(-2 * (product * inputCount + input) - place) === '1');
      return low ? (high ? '!' : '0') : high ? '1' : '-';
    }).join(''),
  );
  return { kind: 'function', expression: sumOfCubes(rows.filter((row) => !row.includes('!'))) };
}

export function tableElement(cell: TableCell, tables: LookUpTables): Element {
  const { name, type, location } = cell;
  const [inputs, outputs] = [cell.netsOf('A').reverse(), cell.netsOf('Y')];
  const refuse = (): never => fail('bad-table', `a ${type} needs one output, and a table of 0 and 1`, location);
  const known = (parameter: string): string => /^[01]+$/.exec(cell.digitsOf(parameter))?.[0] ?? refuse();
  if (outputs.length !== 1) refuse();
  const element = { name, output: outputs[0], inputs, location };
  if (type === '$lut')
    return { ...element, logic: tables.logicOf(BigInt(`0b${known('LUT')}`), inputs.length, location) };
  checkLimit('functionInputs', inputs.length, location);
  const productCount = parseInt(known('DEPTH'), 2);
  const digits = productCount === 0 ? '' : known('TABLE');
  if (productCount * 2 * Math.max(inputs.length, 1) > digits.length) refuse();
  return { ...element, logic: sumOfProducts(digits, inputs.length, productCount) };
}
