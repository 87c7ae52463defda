import { fail } from '../../diagnostics/diagnostic.js';
import { combination, constant, negation, type Expression } from '../../netlist/expression.js';
import type { Name, Node, Select } from './syntax.js';

const OPERATORS = new Map<string, 'and' | 'or' | 'xor'>([
  ['&', 'and'],
  ['&&', 'and'],
  ['|', 'or'],
  ['||', 'or'],
  ['^', 'xor'],
  ['~^', 'xor'],
  ['^~', 'xor'],
  ['==', 'xor'],
  ['===', 'xor'],
  ['!=', 'xor'],
  ['!==', 'xor'],
]);
const NEGATED = new Set(['~^', '^~', '==', '===']);

/** The condition of a path or a timing check, in a model or an SDF. `bitOf` gives the value of a name. */
export function conditionOf(node: Node, bitOf: (node: Name | Select) => Expression): Expression {
  const refuse = (): never =>
    fail('bad-condition', 'a condition is made of single bits, 0, 1 and logic operators', node);
  if (node.kind === 'name' || node.kind === 'select') return bitOf(node);
  if (node.kind === 'literal') {
    const bits = node.constant;
    return typeof bits === 'object' && bits.unknown === 0n && bits.value < 2n ? constant(bits.value ? 1 : 0) : refuse();
  }
  if (node.kind !== 'operation') return refuse();
  const operands = node.operands.map((operand) => conditionOf(operand, bitOf));
  const [first, second] = operands;
  if (node.operator === '!' || node.operator === '~') return negation(first);
  const operator = OPERATORS.get(node.operator) ?? refuse();
  const negated = NEGATED.has(node.operator);
  if (operator === 'xor' && operands.length === 2 && second.operator === 'constant') {
    return negated === (second.value === 1) ? first : negation(first);
  }
  return negated ? negation(combination(operator, operands)) : combination(operator, operands);
}
