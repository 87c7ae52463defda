/** Turns expressions into primitives, one bit at a time, so that X behaves as it does in Verilog. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import type { Delay, Logic, Primitive, TableLogic } from '../../netlist/design.js';
import { primitive } from '../../netlist/module-builder.js';
import { ONE, X, Z, ZERO, type Value } from '../../netlist/values.js';
import type { LookUpTables } from '../look-up-table.js';
import { givesOneBit } from './constants.js';
import { valuesOf } from './literals.js';
import type { Scope } from './scope.js';
import { refuseBehaviour, type Node, type Operation, type Shape } from './syntax.js';

/** A gate that is not placed yet, because the net that it will drive is not known. */
interface Gate {
  readonly logic: Logic;
  readonly inputs: readonly Term[];
  /** Set once it has been placed on a net of its own. */
  net?: number;
}

/** One bit of an expression: a net (0 or more), a constant (`~value`), or a gate. */
export type Term = number | Gate;

const BITWISE = new Map<string, Primitive>([
  ['&', 'and'],
  ['|', 'or'],
  ['^', 'xor'],
  ['~&', 'nand'],
  ['~|', 'nor'],
  ['~^', 'xnor'],
  ['^~', 'xnor'],
  ['&&', 'and'],
  ['||', 'or'],
  ['!', 'nor'],
]);
const INVERSES = new Map<Logic, Primitive>([
  [primitive('and'), 'nand'],
  [primitive('or'), 'nor'],
  [primitive('xor'), 'xnor'],
]);

/** `===`, which is never unknown itself. A table cannot tell Z from X. */
const IDENTICAL: TableLogic = {
  kind: 'table',
  name: 'identical',
  sequential: false,
  rows: [ZERO, ONE, X].flatMap((value) => [
    { inputs: [1 << value, 1 << value], output: ONE },
    { inputs: [1 << value, 7 ^ (1 << value)], output: ZERO },
  ]),
};

export function gate(name: Primitive, ...inputs: Term[]): Gate {
  return { logic: primitive(name), inputs };
}

export function constantOf(term: Term): Value | undefined {
  return typeof term === 'number' && term < 0 ? ~term : undefined;
}

export function inverted(term: Term): Term {
  const inverse = typeof term === 'object' && INVERSES.get(term.logic);
  return inverse ? { logic: primitive(inverse), inputs: term.inputs } : gate('not', term);
}

function reduced(name: Primitive, inputs: readonly Term[]): Term {
  if (inputs.length > 1) return { logic: primitive(name), inputs };
  return name.includes('n') && name !== 'and' ? inverted(inputs[0]) : gate('buf', inputs[0]);
}

export class Lowering {
  constructor(
    private readonly scope: Scope,
    private readonly tables: LookUpTables,
  ) {}

  /** The bits of an expression at its own width, left to right. */
  terms(node: Node): Term[] {
    return this.shaped(node, this.scope.evaluator.shape(node));
  }

  /** The bits that an assignment to so many bits takes. */
  assigned(node: Node, width: number): Term[] {
    const table = width === 1 && this.lookUpTable(node);
    if (table) return [table];
    const own = this.scope.evaluator.shape(node);
    return this.shaped(node, { width: Math.max(width, own.width), signed: own.signed }).slice(-width);
  }

  /** Whether any bit is 1. */
  truth(node: Node): Term {
    const terms = this.terms(node);
    return terms.length === 1 ? terms[0] : reduced('or', terms);
  }

  /** A net that carries the term. A gate and its net are named after `owner`. */
  netOf(term: Term, owner: string, location: Location): number {
    const { scope } = this;
    if (typeof term === 'number') return term >= 0 ? term : scope.builder.literal(~term);
    if (term.net === undefined) {
      const name = scope.freshName(`${owner}$in`);
      term.net = scope.builder.internalNet(name, location);
      this.place(term, name, term.net, owner, undefined, location);
    }
    return term.net;
  }

  drive(target: number, term: Term, delay: Delay | undefined, location: Location): void {
    const { module } = this.scope;
    const { name } = module.nets[target];
    if (typeof term === 'number' && !delay?.some(Boolean)) {
      module.assignments.push({ target, source: this.netOf(term, name, location) });
    } else {
      const driver = typeof term === 'number' ? gate('wire', term) : term;
      this.place(driver, this.scope.freshName(name), target, name, delay, location);
    }
  }

  /** Yosys writes a look-up table as its bits, shifted right by its inputs. */
  private lookUpTable(node: Node): Term | undefined {
    const { evaluator } = this.scope;
    if (node.kind !== 'operation' || node.operator !== '>>') return undefined;
    const [table, select] = node.operands;
    if (!evaluator.isConstant(table) || evaluator.isConstant(select)) return undefined;
    const { value, unknown } = evaluator.bits(table, evaluator.shape(table));
    if (unknown !== 0n) return undefined;
    const inputs = this.terms(select).reverse();
    return { logic: this.tables.logicOf(value, inputs.length, node), inputs };
  }

  private place(
    gate: Gate,
    name: string,
    output: number,
    owner: string,
    delay: Delay | undefined,
    location: Location,
  ): void {
    const inputs = gate.inputs.map((input) => this.netOf(input, owner, location));
    this.scope.module.elements.push({ name, logic: gate.logic, output, inputs, delay, location });
  }

  private shaped(node: Node, shape: Shape): Term[] {
    const { scope } = this;
    const { evaluator } = scope;
    scope.chargeWidth(shape.width, node);
    if (shape.width === 0) fail('bad-constant', 'this expression has no bits', node);
    let terms: Term[];
    if (node.kind === 'concatenation') {
      const once = node.parts.flatMap((part) => (evaluator.shape(part).width === 0 ? [] : this.terms(part)));
      terms = Array.from({ length: evaluator.shape(node).width }, (_, index) => once[index % once.length]);
    } else if (node.kind === 'literal' || (evaluator.isConstant(node) && !this.isStructuralWithUnknowns(node))) {
      return valuesOf(evaluator.bits(node, shape)).map((value) => ~value);
    } else if (node.kind !== 'operation') terms = scope.netsOf(node);
    else terms = givesOneBit(node) ? [this.oneBit(node)] : this.bitwise(node, shape);
    const missing = shape.width - terms.length;
    return missing > 0 ? new Array<Term>(missing).fill(shape.signed ? terms[0] : ~ZERO).concat(terms) : terms;
  }

  /** Constant arithmetic has no X, so an operator that is given one is left to the gates. */
  private isStructuralWithUnknowns(node: Node): boolean {
    const holdsUnknown = (part: Node): boolean => {
      if (part.kind === 'operation') return part.operands.some(holdsUnknown);
      if (part.kind === 'concatenation') return part.parts.some(holdsUnknown);
      const constant = part.kind === 'literal' ? part.constant : this.scope.signal(part).constant;
      return typeof constant === 'object' && constant.unknown !== 0n;
    };
    return node.kind === 'operation' && holdsUnknown(node);
  }

  private bitwise(node: Operation, shape: Shape): Term[] {
    const { operator, operands } = node;
    if (operator === '~') return this.shaped(operands[0], shape).map(inverted);
    if (operator === '?') {
      const [whenOne, whenZero] = [this.shaped(operands[1], shape), this.shaped(operands[2], shape)];
      const select = this.truth(operands[0]);
      return whenOne.map((term, bit) => gate('mux', select, whenZero[bit], term));
    }
    const logic = primitive(BITWISE.get(operator) ?? refuseBehaviour(`the operator '${operator}' on nets`, node));
    const columns = operands.map((operand) => this.shaped(operand, shape));
    return columns[0].map((_, bit) => ({ logic, inputs: columns.map((column) => column[bit]) }));
  }

  private oneBit(node: Operation): Term {
    const { operator, operands } = node;
    const name = BITWISE.get(operator);
    if (name)
      return reduced(name, operands.length === 1 ? this.terms(operands[0]) : operands.map((each) => this.truth(each)));
    if (!/^[=!]=/.test(operator)) refuseBehaviour(`the operator '${operator}' on nets`, node);
    const shape = this.scope.evaluator.common(operands);
    const [left, right] = operands.map((operand) => this.shaped(operand, shape));
    const matches = left.flatMap((first, bit): Term[] => {
      const [term, other] = constantOf(first) === undefined ? [first, right[bit]] : [right[bit], first];
      const value = constantOf(other);
      // Comparing with an unsized number leaves many bits that are the same constant on both sides.
      if (term === other && (value === ZERO || value === ONE)) return [];
      if (operator.length === 2)
        return [value === ONE ? gate('buf', term) : value === ZERO ? inverted(term) : gate('xnor', term, other)];
      if (value === Z) refuseBehaviour(`'${operator}' with z`, node);
      return [{ logic: IDENTICAL, inputs: [term, other] }];
    });
    const equal = matches.length > 1 ? reduced('and', matches) : (matches[0] ?? ~ONE);
    return operator[0] === '!' ? inverted(equal) : equal;
  }
}
