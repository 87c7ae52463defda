import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { suggestion } from '../../diagnostics/wording.js';
import { constant, variable, type Expression } from '../../netlist/expression.js';
import { X } from '../../netlist/values.js';
import { parseFunction } from '../boolean-function.js';
import type { Budget } from '../budget.js';
import { CellBuilder } from '../cell-builder.js';
import { choose } from '../sum-of-products.js';
import type { Attribute } from './syntax.js';

/** One bit of a bus, a bundle or a bank: a function that names a whole bus means that bit of it. */
export interface Lane {
  readonly position: number;
  readonly width: number;
}

export const SINGLE: Lane = { position: 0, width: 1 };

/** What a bit of a bus or a bank counts against the limit: it is a net, a pin, a meaning and some logic. */
export const BIT_COST = 16;

export function unsupported(message: string, location: Location): never {
  return fail('unsupported-cell', message, location);
}

/** A cell being built, and what the names in its functions stand for. */
export class CellScope extends CellBuilder {
  /** A bit is worked out when it is first used, so a state variable that nothing reads needs no meaning. */
  private readonly meanings = new Map<string, readonly (() => Expression)[]>();

  constructor(
    name: string,
    location: Location,
    readonly budget: Budget,
  ) {
    super(name, location);
  }

  define(name: string, bits: readonly (() => Expression)[]): void {
    this.meanings.set(name, bits);
  }

  defineNets(name: string, nets: readonly number[]): void {
    this.define(
      name,
      nets.map((net) => () => variable(net)),
    );
  }

  isDefined(name: string): boolean {
    return this.meanings.has(name);
  }

  resolve(name: string, location: Location, { position, width }: Lane): Expression {
    const bits = this.meanings.get(name);
    if (!bits && (name === '0' || name === '1')) return constant(name === '1' ? 1 : 0);
    if (!bits) {
      fail('unknown-pin', `it has no pin or state '${name}'`, location, suggestion(name, this.meanings.keys()));
    }
    if (bits.length !== 1 && bits.length !== width) {
      fail('width', `'${name}' has ${bits.length} bits where ${width} must be`, location);
    }
    return bits[bits.length > 1 ? position : 0]();
  }

  parse({ text, location }: Attribute, lane: Lane): Expression {
    if (lane.width > 1) this.budget.spend(text.length, location);
    return parseFunction(text, location, (word, at) => this.resolve(word.replace(/^1'b|\\/g, ''), at, lane));
  }

  /** The value, or X while the condition holds. */
  unknownWhile(condition: Expression, value: Expression): Expression {
    return choose(condition, variable(this.literal(X)), value);
  }
}
