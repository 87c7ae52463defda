import { checkLimit } from '../diagnostics/limits.js';
import type { Location } from '../diagnostics/source.js';
import type { Bus, Logic, Module, Primitive, Range } from './design.js';
import { VALUE_CHARACTERS, type Value } from './values.js';

const primitives = new Map<Primitive, Logic>();

/** The one shared `Logic` of a primitive. */
export function primitive(name: Primitive): Logic {
  let logic = primitives.get(name);
  if (logic === undefined) primitives.set(name, (logic = { kind: 'primitive', name }));
  return logic;
}

/** The one shared `Logic` of each strong constant, by value. */
export const CONSTANTS: readonly Logic[] = [0, 1, 2, 3].map((value) => ({ kind: 'constant', value }));

/** A plain rising-edge flip-flop. */
export const FLIP_FLOP: Logic = { kind: 'flip-flop', active: 1 };

export function widthOf(range: Range | undefined): number {
  return range ? Math.abs(range.left - range.right) + 1 : 1;
}

/** The name of a bus's bit, counting positions from the left. */
export function bitName({ name, range }: Pick<Bus, 'name' | 'range'>, position: number): string {
  return range ? `${name}[${range.left + (range.left > range.right ? -position : position)}]` : name;
}

/** Helps a reader fill a module: it keeps the nets by name. */
export class ModuleBuilder {
  readonly module: Module;
  private readonly netsByName = new Map<string, number>();
  private readonly literals: number[] = [];

  constructor(name: string, location?: Location, cell = false) {
    this.module = {
      name,
      cell,
      ports: [],
      nets: [],
      buses: [],
      elements: [],
      instances: [],
      assignments: [],
      paths: [],
      checks: [],
      location,
    };
  }

  findNet(name: string): number | undefined {
    return this.netsByName.get(name);
  }

  /** The net of that name, made on first use. */
  net(name: string, location?: Location): number {
    let net = this.netsByName.get(name);
    if (net === undefined) this.netsByName.set(name, (net = this.module.nets.push({ name, location }) - 1));
    return net;
  }

  /** A new net that no name finds. */
  internalNet(name: string, location?: Location): number {
    return this.module.nets.push({ name, location, internal: true }) - 1;
  }

  /** Makes the nets of a bus. The caller lists it under `ports` or `buses`. */
  bus(name: string, range: Range | undefined, location?: Location): Bus {
    const length = widthOf(range);
    checkLimit('busWidth', length, location);
    const nets = Array.from({ length }, (_, position) => this.net(bitName({ name, range }, position), location));
    return range ? { name, range, nets } : { name, nets };
  }

  /** A net that holds a constant. */
  literal(value: Value): number {
    if (this.literals[value] === undefined) {
      const name = `1'b${VALUE_CHARACTERS[value].toLowerCase()}`;
      const output = (this.literals[value] = this.internalNet(name));
      this.module.elements.push({ name, logic: CONSTANTS[value], output, inputs: [], literal: true });
    }
    return this.literals[value];
  }
}
