/** The sizes of expressions and the values of constant ones, by the rules of IEEE 1364. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Range } from '../../netlist/design.js';
import { widthOf } from '../../netlist/module-builder.js';
import { INTEGER, knownBits, resized } from './literals.js';
import { refuseBehaviour } from './syntax.js';
import type { Bits, Constant, Name, Node, Operation, RangeSyntax, Select, Shape } from './syntax.js';

/** What a name stands for: nets, or with `constant` a parameter. */
export interface Named extends Shape {
  readonly range?: Range;
  readonly constant?: Constant;
}

const BIT: Shape = { width: 1, signed: false };

/** Arithmetic on anything wider is refused, so that no constant takes long. */
const ARITHMETIC_WIDTH = 4096;

const SHIFTS = new Set(['<<', '>>', '<<<', '>>>', '**']);
const COMPARISONS = new Map<string, (first: bigint | number, second: bigint | number) => boolean>([
  ['==', (first, second) => first === second],
  ['===', (first, second) => first === second],
  ['!=', (first, second) => first !== second],
  ['!==', (first, second) => first !== second],
  ['<', (first, second) => first < second],
  ['<=', (first, second) => first <= second],
  ['>', (first, second) => first > second],
  ['>=', (first, second) => first >= second],
]);
const ON_INTEGERS = new Map<string, (first: bigint, second: bigint) => bigint>([
  ['+', (first, second) => first + second],
  ['-', (first, second) => first - second],
  ['*', (first, second) => first * second],
  ['/', (first, second) => first / second],
  ['%', (first, second) => first % second],
  ['&', (first, second) => first & second],
  ['|', (first, second) => first | second],
  ['^', (first, second) => first ^ second],
  ['~^', (first, second) => ~(first ^ second)],
  ['^~', (first, second) => ~(first ^ second)],
]);
const ON_REALS = new Map<string, (first: number, second: number) => number>([
  ['+', (first, second) => first + second],
  ['-', (first, second) => first - second],
  ['*', (first, second) => first * second],
  ['/', (first, second) => first / second],
  ['**', (first, second) => first ** second],
]);

/** Whether the result is one bit, whatever the operands are. */
export function givesOneBit({ operator, operands }: Operation): boolean {
  if (operands.length === 1) return !['~', '+', '-', '$clog2'].includes(operator);
  return COMPARISONS.has(operator) || operator === '&&' || operator === '||';
}

export class Evaluator {
  private readonly shapes = new WeakMap<Node, Shape>();
  private readonly integers = new WeakMap<Node, number>();

  constructor(
    private readonly lookUp: (node: Name | Select) => Named,
    private readonly charge: (bits: number, node: Node) => void,
  ) {}

  /** The width that an expression has by itself. */
  shape(node: Node): Shape {
    if (node.kind === 'name') return this.lookUp(node);
    if (node.kind === 'literal') return typeof node.constant === 'number' ? INTEGER : node.constant;
    if (node.kind === 'select') return { width: this.selection(node).width, signed: false };
    if (node.kind === 'concatenation') {
      let shape = this.shapes.get(node);
      if (shape === undefined) {
        const width = this.repeats(node.count) * node.parts.reduce((sum, part) => sum + this.shape(part).width, 0);
        checkLimit('busWidth', width, node);
        this.shapes.set(node, (shape = { width, signed: false }));
      }
      return shape;
    }
    if (givesOneBit(node)) return BIT;
    if (node.operator === '$clog2') return INTEGER;
    if (SHIFTS.has(node.operator)) return this.shape(node.operands[0]);
    return this.common(node.operator === '?' ? node.operands.slice(1) : node.operands);
  }

  /** The shape to which the operands of one operator are all extended. */
  common(operands: readonly Node[]): Shape {
    const shape = { width: 0, signed: true };
    for (const operand of operands) {
      const { width, signed } = this.shape(operand);
      shape.width = Math.max(shape.width, width);
      shape.signed &&= signed;
    }
    return shape;
  }

  repeats(count: Node | undefined): number {
    if (count === undefined) return 1;
    const repeats = this.integer(count);
    if (repeats < 0) fail('bad-constant', 'a replication cannot have a negative count', count);
    checkLimit('busWidth', repeats, count);
    return repeats;
  }

  /** The selected bits, as places counted from the left of the bus. */
  selection(node: Select): { start: number; width: number } {
    const named = this.lookUp(node);
    const { left, right } = named.range ?? { left: named.width - 1, right: 0 };
    const place = (index: number): number => (left > right ? left - index : index - left);
    if (!this.isConstant(node.first)) refuseBehaviour('a select by the value of a net', node);
    const first = this.integer(node.first);
    const second = node.second ? this.integer(node.second) : first;
    const last = node.separator === '+:' ? first + second - 1 : node.separator === '-:' ? first - second + 1 : second;
    const start = Math.min(place(first), place(last));
    const width = Math.abs(first - last) + 1;
    if (start < 0 || start + width > named.width || (node.separator?.length === 2 && second < 1)) {
      const declared = named.range || named.width > 1 ? `declared [${left}:${right}]` : 'a single bit';
      fail('bad-select', `this select is outside '${node.name}', which is ${declared}`, node);
    }
    if (node.separator === ':' && place(first) > place(last)) {
      fail('bad-select', `this select runs the other way from '${node.name}', declared [${left}:${right}]`, node);
    }
    return { start, width };
  }

  range(syntax: RangeSyntax | undefined): Range | undefined {
    if (syntax === undefined) return undefined;
    const range = { left: this.integer(syntax[0]), right: this.integer(syntax[1]) };
    checkLimit('busWidth', widthOf(range), syntax[0]);
    return range;
  }

  isConstant(node: Node): boolean {
    if (node.kind === 'literal') return true;
    if (node.kind === 'name' || node.kind === 'select') return this.lookUp(node).constant !== undefined;
    return (node.kind === 'operation' ? node.operands : node.parts).every((part) => this.isConstant(part));
  }

  integer(node: Node): number {
    let value = node.kind === 'literal' ? undefined : this.integers.get(node);
    if (value === undefined) {
      value = Math.round(this.number(node));
      if (!Number.isSafeInteger(value)) fail('bad-constant', 'this number is too large', node);
      // Sizing and evaluating both ask, which would double the work at each level of nested selects.
      if (node.kind !== 'literal') this.integers.set(node, value);
    }
    return value;
  }

  number(node: Node): number {
    const constant = this.constant(node);
    return typeof constant === 'number' ? constant : Number(this.known(constant, node));
  }

  constant(node: Node): Constant {
    if (node.kind === 'literal') return node.constant;
    if (!this.isReal(node)) return this.bits(node, this.shape(node));
    if (node.kind !== 'operation') return this.lookUp(node as Name).constant!;
    const values = node.operands.map((operand) => this.number(operand));
    if (node.operator === '?') return values[values[0] ? 1 : 2];
    const operation = ON_REALS.get(node.operator) ?? fail('bad-constant', `'${node.operator}' needs integers`, node);
    return values.length === 1 ? operation(0, values[0]) : operation(values[0], values[1]);
  }

  /** The value of a constant expression where its context gives it this shape. */
  bits(node: Node, shape: Shape): Bits {
    this.charge(shape.width / 64, node);
    if (shape.width === 0) return knownBits(0n, shape);
    if (this.isReal(node)) return knownBits(BigInt(this.integer(node)), shape, false);
    if (node.kind === 'literal') return resized(node.constant as Bits, shape);
    if (node.kind === 'operation') return this.operation(node, shape);
    if (node.kind === 'concatenation') {
      const parts = node.parts.map((part) => this.bits(part, this.shape(part))).filter(({ width }) => width > 0);
      const { width } = this.shape(node);
      this.charge(width, node);
      const joined = (mask: 'value' | 'unknown'): bigint => {
        const digits = parts.map((part) => part[mask].toString(2).padStart(part.width, '0')).join('');
        return BigInt(`0b0${digits.repeat(this.repeats(node.count))}`);
      };
      return resized({ width, signed: false, sized: true, value: joined('value'), unknown: joined('unknown') }, shape);
    }
    const bits = this.lookUp(node).constant;
    if (typeof bits !== 'object')
      fail('not-constant', `a constant is needed here, and '${node.name}' is not one`, node);
    if (node.kind === 'name') return resized(bits, shape);
    const { start, width } = this.selection(node);
    const cut = (mask: bigint): bigint => BigInt.asUintN(width, mask >> BigInt(bits.width - start - width));
    return resized({ width, signed: false, sized: true, value: cut(bits.value), unknown: cut(bits.unknown) }, shape);
  }

  private isReal(node: Node): boolean {
    if (node.kind === 'literal') return typeof node.constant === 'number';
    if (node.kind === 'name') return typeof this.lookUp(node).constant === 'number';
    if (node.kind !== 'operation' || givesOneBit(node)) return false;
    return node.operands.some((operand) => this.isReal(operand));
  }

  private known(bits: Bits, node: Node): bigint {
    if (bits.unknown !== 0n) fail('bad-constant', 'this constant cannot hold x or z', node);
    return bits.signed ? BigInt.asIntN(bits.width, bits.value) : bits.value;
  }

  private operation(node: Operation, shape: Shape): Bits {
    const { operator, operands } = node;
    if (operator === '?') return this.bits(operands[this.number(operands[0]) ? 1 : 2], shape);
    if (givesOneBit(node)) return knownBits(BigInt(this.truth(node)), shape);
    if (shape.width > ARITHMETIC_WIDTH)
      fail('limit', `this passes the limit of ${ARITHMETIC_WIDTH} bits in arithmetic`, node);
    if (operator === '$clog2') {
      const value = this.integer(operands[0]);
      return knownBits(BigInt(value <= 1 ? 0 : (value - 1).toString(2).length), shape);
    }
    const valueOf = (operand: Node): bigint => this.known(this.bits(operand, shape), operand);
    let result = valueOf(operands[0]);
    if (operands.length === 1) result = operator === '~' ? ~result : operator === '-' ? -result : result;
    else if (SHIFTS.has(operator)) {
      const by = this.integer(operands[1]);
      if (by < 0 || (operator === '**' && by * result.toString(2).length > ARITHMETIC_WIDTH)) {
        fail('bad-constant', `the right side of this '${operator}' is out of range`, node);
      }
      const count = BigInt(Math.min(by, ARITHMETIC_WIDTH));
      if (operator === '>>') result = BigInt.asUintN(shape.width, result);
      result = operator === '**' ? result ** count : operator[0] === '<' ? result << count : result >> count;
    } else {
      for (const operand of operands.slice(1)) {
        const value = valueOf(operand);
        if (value === 0n && '/%'.includes(operator)) fail('bad-constant', 'this divides by zero', node);
        result = ON_INTEGERS.get(operator)!(result, value);
      }
    }
    return knownBits(result, shape);
  }

  private truth({ operator, operands }: Operation): boolean {
    if (operator === '&&') return operands.every((operand) => this.number(operand) !== 0);
    if (operator === '||') return operands.some((operand) => this.number(operand) !== 0);
    if (operator === '!') return this.number(operands[0]) === 0;
    const shape = this.common(operands);
    const real = operands.length > 1 && operands.some((operand) => this.isReal(operand));
    const [first, second] = operands.map((each) =>
      real ? this.number(each) : this.known(this.bits(each, shape), each),
    );
    if (operands.length > 1) return COMPARISONS.get(operator)!(first, second);
    const ones = BigInt.asUintN(shape.width, BigInt(first)).toString(2).replaceAll('0', '').length;
    const reduced = operator.includes('&') ? ones === shape.width : operator.includes('|') ? ones > 0 : ones % 2 === 1;
    return reduced !== operator.includes('~');
  }
}
