import { and, invert, or, sensed, xor, ONE, ZERO, type Value } from './values.js';

/** A Boolean function of numbered variables. What the numbers mean is up to its owner. */
export type Expression =
  | { readonly operator: 'constant'; readonly value: 0 | 1 }
  | { readonly operator: 'variable'; readonly index: number }
  | { readonly operator: 'not'; readonly operand: Expression }
  | { readonly operator: 'and' | 'or' | 'xor'; readonly operands: readonly Expression[] };

export function constant(value: 0 | 1): Expression {
  return { operator: 'constant', value };
}

export function variable(index: number): Expression {
  return { operator: 'variable', index };
}

export function negation(operand: Expression): Expression {
  return operand.operator === 'not' ? operand.operand : { operator: 'not', operand };
}

export function combination(operator: 'and' | 'or' | 'xor', operands: readonly Expression[]): Expression {
  if (operands.length === 0) return constant(operator === 'and' ? 1 : 0);
  return operands.length === 1 ? operands[0] : { operator, operands };
}

/** The variables that appear, in the order of their first use. */
export function variablesOf(expression: Expression, found = new Set<number>()): Set<number> {
  if (expression.operator === 'variable') found.add(expression.index);
  else if (expression.operator === 'not') variablesOf(expression.operand, found);
  else if (expression.operator !== 'constant') for (const operand of expression.operands) variablesOf(operand, found);
  return found;
}

export function substitute(expression: Expression, replacement: (index: number) => Expression): Expression {
  switch (expression.operator) {
    case 'constant':
      return expression;
    case 'variable':
      return replacement(expression.index);
    case 'not':
      return negation(substitute(expression.operand, replacement));
    default:
      return combination(
        expression.operator,
        expression.operands.map((operand) => substitute(operand, replacement)),
      );
  }
}

const OPERATIONS = { and, or, xor };

/** Evaluates operator by operator, so X is pessimistic. `DecisionDiagram` gives the exact value. */
export function evaluateExpression(expression: Expression, values: ArrayLike<Value>): Value {
  switch (expression.operator) {
    case 'constant':
      return expression.value;
    case 'variable':
      return sensed(values[expression.index]);
    case 'not':
      return invert(evaluateExpression(expression.operand, values));
    default: {
      const operation = OPERATIONS[expression.operator];
      let result: Value = expression.operator === 'and' ? ONE : ZERO;
      for (const operand of expression.operands) result = operation(result, evaluateExpression(operand, values));
      return result;
    }
  }
}

/** A sum of minterms, where bit i of the row number is variable i. */
export function fromTruthTable(inputCount: number, isOne: (row: number) => boolean): Expression {
  const terms: Expression[] = [];
  for (let row = 0; row < 2 ** inputCount; row++) {
    if (!isOne(row)) continue;
    const literals = Array.from({ length: inputCount }, (_, index) =>
      (row >> index) & 1 ? variable(index) : negation(variable(index)),
    );
    terms.push(combination('and', literals));
  }
  return combination('or', terms);
}
