/** Boolean functions as Liberty spells them, which is also how the XML formats do. */
import { fail } from '../diagnostics/diagnostic.js';
import { checkLimit } from '../diagnostics/limits.js';
import type { Location } from '../diagnostics/source.js';
import { combination, negation, type Expression } from '../netlist/expression.js';

/** Gives the meaning of a name or a constant. The word still has its backslash escapes. */
export type OperandResolver = (word: string, location: Location) => Expression;

const TOKEN = /(\d+'b[01xz]+|(?:\\[^]|[^\s!~'&*|+^()\\]+)+)|\S/g;

/** The patterns that find names keep a place on their stack for each escape. */
export function checkEscapes(text: string, location: Location): void {
  let count = 0;
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at + 2)) count++;
  checkLimit('escapes', count, location);
}

/**
 * From tightest to loosest: NOT (`!a`, `~a`, `a'`), XOR (`^`), AND (`&`, `*` or a space), OR (`|`, `+`).
 * `start` is where the text begins in its file.
 */
export function parseFunction(text: string, start: Location, resolve: OperandResolver): Expression {
  checkEscapes(text, start);
  const tokens = text.matchAll(TOKEN);
  let token = tokens.next().value;
  const here = (): Location => ({ file: start.file, offset: start.offset + (token?.index ?? text.length) });
  const sees = (symbols: string): boolean => token !== undefined && !token[1] && symbols.includes(token[0]);
  const accept = (symbols: string): boolean => {
    if (!sees(symbols)) return false;
    token = tokens.next().value;
    return true;
  };
  const expected = (what: string): never =>
    fail('syntax', `expected ${what}, but found ${token ? `'${token[0]}'` : 'the end of the function'}`, here());

  function operand(depth: number): Expression {
    let inverted = false;
    while (accept('!~')) inverted = !inverted;
    let result: Expression;
    if (accept('(')) {
      if (depth > 64) checkLimit('nesting', depth, here());
      result = sum(depth + 1);
      if (!accept(')')) expected("')'");
    } else {
      result = resolve(token?.[1] ?? expected('a name'), here());
      token = tokens.next().value;
    }
    while (accept("'")) inverted = !inverted;
    return inverted ? negation(result) : result;
  }

  function parity(depth: number): Expression {
    const operands = [operand(depth)];
    while (accept('^')) operands.push(operand(depth));
    return combination('xor', operands);
  }

  function product(depth: number): Expression {
    const operands = [parity(depth)];
    while (accept('&*') || token?.[1] || sees('(!~')) operands.push(parity(depth));
    return combination('and', operands);
  }

  function sum(depth: number): Expression {
    const operands = [product(depth)];
    while (accept('|+')) operands.push(product(depth));
    return combination('or', operands);
  }

  const expression = sum(1);
  return token ? expected('an operator') : expression;
}

export interface FunctionSpelling {
  readonly not: string;
  readonly and: string;
  readonly or: string;
  readonly xor: string;
}

/** Every inner operation gets parentheses, so the text means the same under any order of precedence. */
export function formatFunction(
  expression: Expression,
  spelling: FunctionSpelling,
  nameOf: (index: number) => string,
): string {
  const format = (part: Expression, outermost = false): string => {
    if (part.operator === 'constant') return `1'b${part.value}`;
    if (part.operator === 'variable') return nameOf(part.index);
    if (part.operator === 'not') return spelling.not + format(part.operand);
    const text = part.operands.map((operand) => format(operand)).join(` ${spelling[part.operator]} `);
    return outermost ? text : `(${text})`;
  };
  return format(expression, true);
}
