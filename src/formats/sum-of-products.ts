import { combination, negation, variable, type Expression } from '../netlist/expression.js';

/** The product that a row such as `1-0` stands for: character i is variable i, and `-` leaves it out. */
function cube(row: string): Expression {
  const literals: Expression[] = [];
  for (let index = 0; index < row.length; index++) {
    if (row[index] !== '-') literals.push(row[index] === '1' ? variable(index) : negation(variable(index)));
  }
  return combination('and', literals);
}

export function sumOfCubes(rows: readonly string[]): Expression {
  return combination('or', rows.map(cube));
}

export function choose(select: Expression, whenOne: Expression, whenZero: Expression): Expression {
  return combination('or', [combination('and', [select, whenOne]), combination('and', [negation(select), whenZero])]);
}
