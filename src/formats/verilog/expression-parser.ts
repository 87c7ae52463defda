import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Edge } from '../../netlist/design.js';
import type { Corner } from '../reader.js';
import { basedLiteral, plainLiteral, stringLiteral } from './literals.js';
import { refuseBehaviour, type Arguments, type Constant, type Node, type RangeSyntax } from './syntax.js';
import type { Tokens } from './tokens.js';

const PRECEDENCE = new Map(
  ['||', '&&', '|', '^ ~^ ^~', '&', '== != === !==', '< <= > >=', '<< >> <<< >>>', '+ -', '* / %', '**'].flatMap(
    (operators, level) => operators.split(' ').map((operator) => [operator, level + 1] as const),
  ),
);
const ASSOCIATIVE = new Set(['||', '&&', '|', '^', '&']);
const UNARY = new Set('~ ! - + & | ^ ~& ~| ~^ ^~'.split(' '));

export class ExpressionParser {
  /** A netlist repeats a few indices and constants very often. */
  private readonly literals = new Map<string, Constant>();
  private literalWords = 0;
  private readonly portNames = new Map<string, string>();

  constructor(
    readonly tokens: Tokens,
    private readonly corner: Corner,
  ) {}

  expression(): Node {
    const { tokens } = this;
    tokens.enter();
    let node = this.binary(1);
    if (tokens.sees('?')) {
      const { file, offset } = tokens;
      tokens.next();
      const whenTrue = this.expression();
      tokens.expect(':');
      node = { kind: 'operation', operator: '?', operands: [node, whenTrue, this.expression()], file, offset };
    }
    tokens.leave();
    return node;
  }

  /** An expression, or the chosen one of `min:typ:max`. */
  triple(): Node {
    const min = this.expression();
    if (!this.tokens.accept(':')) return min;
    const typ = this.expression();
    this.tokens.expect(':');
    return { min, typ, max: this.expression() }[this.corner];
  }

  primary(): Node {
    const { tokens } = this;
    const { file, offset, kind } = tokens;
    if (kind === 'number' || kind === 'based' || kind === 'string') {
      return { kind: 'literal', constant: this.literal(), file, offset };
    }
    if (tokens.accept('(')) {
      const node = this.triple();
      tokens.expect(')');
      return node;
    }
    if (tokens.accept('{')) {
      const parts = tokens.list(() => this.expression());
      const repeated = parts.length === 1 && tokens.sees('{') ? this.expression() : undefined;
      tokens.expect('}');
      if (repeated) return { kind: 'concatenation', parts: [repeated], count: parts[0], file, offset };
      return { kind: 'concatenation', parts, file, offset };
    }
    if (kind === 'word' && tokens.text[0] === '$') {
      if (!tokens.accept('$clog2')) refuseBehaviour(tokens.text, tokens);
      tokens.expect('(');
      const operands = [this.expression()];
      tokens.expect(')');
      return { kind: 'operation', operator: '$clog2', operands, file, offset };
    }
    const name = tokens.name('a name or a number');
    if (!tokens.accept('[')) return { kind: 'name', name, file, offset };
    const first = this.expression();
    const separator = tokens.sees(':') || tokens.sees('+:') || tokens.sees('-:') ? tokens.next() : undefined;
    const second = separator === undefined ? undefined : this.expression();
    tokens.expect(']');
    return { kind: 'select', name, first, separator, second, file, offset };
  }

  range(): RangeSyntax | undefined {
    if (!this.tokens.accept('[')) return undefined;
    const left = this.expression();
    this.tokens.expect(':');
    const right = this.expression();
    this.tokens.expect(']');
    return [left, right];
  }

  edge(): Edge | undefined {
    return this.tokens.accept('posedge') ? 'rise' : this.tokens.accept('negedge') ? 'fall' : undefined;
  }

  /** `#1`, `#(1, 2)` or `#(.WIDTH(8))`. */
  hash(): Arguments | undefined {
    const { tokens } = this;
    if (!tokens.accept('#')) return undefined;
    if (tokens.accept('(')) return this.arguments();
    const { file, offset } = tokens;
    if (tokens.kind !== 'number') return { values: [{ kind: 'name', name: tokens.name('a delay'), file, offset }] };
    const text = tokens.next();
    // The unit of `#2ns` would pass for the name of the instance.
    if (tokens.offset === offset + text.length && /^[munpf]?s$/.test(tokens.text)) {
      fail('bad-delay', 'a delay takes no unit', tokens, 'give the unit with `timescale');
    }
    return { values: [{ kind: 'literal', constant: plainLiteral(text, { file, offset }), file, offset }] };
  }

  /** The values after an opening bracket, and the closing one. */
  arguments(): Arguments {
    const { tokens } = this;
    if (tokens.accept(')')) return { values: [] };
    const names: string[] | undefined = tokens.sees('.') ? [] : undefined;
    const values: (Node | undefined)[] = [];
    do {
      if (names) {
        tokens.expect('.');
        const { file, offset } = tokens;
        const name = this.shared(tokens.name('the name of a port'));
        names.push(name);
        if (!tokens.accept('(')) {
          // `.a` is short for `.a(a)`.
          values.push({ kind: 'name', name, file, offset });
          continue;
        }
      }
      values.push(tokens.sees(')') || tokens.sees(',') ? undefined : this.triple());
      if (names) tokens.expect(')');
    } while (tokens.accept(','));
    if (!tokens.accept(')')) tokens.expected("',' or ')'");
    // Copies drop the spare room that growing left.
    return { names: names?.slice(), values: values.slice() };
  }

  /** One copy of a name that recurs, such as a pin's or a cell's. */
  shared(name: string): string {
    const known = this.portNames.get(name);
    if (known === undefined) this.portNames.set(name, name);
    return known ?? name;
  }

  private binary(lowest: number): Node {
    const { tokens } = this;
    let node = this.unary();
    let links = 0;
    while (!tokens.sees(')') && !tokens.sees(',')) {
      const { text: operator, file, offset } = tokens;
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence < lowest) break;
      // Each link of a chain such as a - b - c deepens the tree, though not the parser's stack.
      tokens.enter();
      links++;
      const operands = [node];
      do {
        tokens.next();
        operands.push(this.binary(precedence + 1));
      } while (tokens.sees(operator) && ASSOCIATIVE.has(operator));
      node = { kind: 'operation', operator, operands, file, offset };
    }
    for (; links > 0; links--) tokens.leave();
    return node;
  }

  private unary(): Node {
    const { tokens } = this;
    if (tokens.kind !== 'symbol' || !UNARY.has(tokens.text)) return this.primary();
    const { file, offset } = tokens;
    tokens.enter();
    const node: Node = { kind: 'operation', operator: tokens.next(), operands: [this.unary()], file, offset };
    tokens.leave();
    return node;
  }

  private literal(): Constant {
    const { tokens } = this;
    if (tokens.kind === 'string') return stringLiteral(tokens.next());
    const location = tokens.location();
    const size = tokens.kind === 'number' ? tokens.next() : undefined;
    const based = tokens.kind === 'based' ? tokens.next() : '';
    const text = (size ?? '') + based;
    let constant = this.literals.get(text);
    if (constant === undefined) {
      constant = based ? basedLiteral(size, based, location) : plainLiteral(text, location);
      this.literals.set(text, constant);
      if (typeof constant === 'object')
        checkLimit('expandedItems', (this.literalWords += constant.width >> 6), location);
    }
    return constant;
  }
}
