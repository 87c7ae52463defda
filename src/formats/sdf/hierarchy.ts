/** Finds an SDF's names in a design, without flattening it. */
import { remembered } from '../../netlist/circuit.js';
import { portLayoutOf } from '../../netlist/compile/connections.js';
import type { Design, Element, Instance, Module, Port } from '../../netlist/design.js';
import type { Path } from './syntax.js';

/** An instance in the design: a module, a cell, or with `element` a primitive. */
export interface Place {
  /** The instance path, joined with dots; empty for the top. */
  readonly key: string;
  readonly module?: Module;
  readonly element?: Element;
}

export interface PinBit {
  readonly port: Port;
  readonly name: string;
  readonly net: number;
}

const childrenOf = remembered(({ elements, instances }: Module) => {
  const children = new Map<string, Element | Instance>();
  for (const element of elements) if (!element.literal) children.set(element.name, element);
  for (const instance of instances) children.set(instance.name, instance);
  return children;
});

const wholePinsOf = remembered((module: Module) => {
  const { bits, byName } = portLayoutOf(module);
  return new Map([...byName].map(([name, { first, width }]) => [name, bits.slice(first, first + width)]));
});

/** The bits of a port, of one bit of it, or of a part such as `D[3:0]`. */
export function pinBits(module: Module, name: string): readonly PinBit[] | undefined {
  const whole = wholePinsOf(module).get(name);
  if (whole) return whole;
  const { bits, byName } = portLayoutOf(module);
  const part = /^(.+)\[(\d+):(\d+)\]$/.exec(name);
  const [left, right] = [2, 3].map((group) => (part ? byName.get(`${part[1]}[${part[group]}]`)?.first : undefined));
  if (left === undefined || right === undefined) return undefined;
  return left <= right ? bits.slice(left, right + 1) : bits.slice(right, left + 1).reverse();
}

/** A module's name without the parameters that it was built with. */
export function typeOf({ name }: Module): string {
  return name.replace(/#\(.*/, '');
}

export class Hierarchy {
  readonly top: Place;
  private byType: Map<string, Place[]> | undefined;

  constructor(
    private readonly design: Design,
    private readonly divider: () => string,
  ) {
    this.top = { key: '', module: design.top };
  }

  /** Where a CELL entry points. Its path may start with the top module's name. */
  cell(path: Path, type: string): Place | undefined {
    const { top } = this.design;
    // A cell that is simulated alone is wrapped in a module of the same name.
    if (path.length === 0 && this.design.modules.get(type)?.cell && type === top.name)
      return this.find(this.top, [type]);
    return this.find(this.top, path) ?? (path[0] === top.name ? this.find(this.top, path.slice(1)) : undefined);
  }

  ofType(type: string): readonly Place[] {
    if (this.byType === undefined) {
      this.byType = new Map();
      for (const place of [this.top, ...this.all()]) {
        if (!place.module || (place === this.top && this.design.modules.get(place.module.name)?.cell)) continue;
        const name = typeOf(place.module);
        if (!this.byType.has(name)) this.byType.set(name, []);
        this.byType.get(name)!.push(place);
      }
    }
    return this.byType.get(type) ?? [];
  }

  spell(path: Path): string {
    return path.join(this.divider());
  }

  /** Flattened netlists have dividers inside their names, and not every tool escapes them. */
  find(from: Place, path: Path): Place | undefined {
    let place: Place | undefined = from;
    for (let start = 0; place && start < path.length;) {
      if (!place.module || place.module.cell) return undefined;
      const children = childrenOf(place.module);
      let name = path[start++];
      while (!children.has(name) && start < path.length) name += this.divider() + path[start++];
      const child = children.get(name);
      place = child && this.placeOf(place, child);
    }
    return place;
  }

  /** Every instance below the top, parents first. The survey has bounded their number and depth. */
  *all(parent = this.top): Generator<Place> {
    const { module } = parent;
    if (!module || module.cell) return;
    for (const child of childrenOf(module).values()) {
      const place = this.placeOf(parent, child);
      if (place === undefined) continue;
      yield place;
      if (place.module?.cell === false) yield* this.all(place);
    }
  }

  private placeOf({ key }: Place, child: Element | Instance): Place | undefined {
    const below = key === '' ? child.name : `${key}.${child.name}`;
    if ('logic' in child) return { key: below, element: child };
    const module = this.design.modules.get(child.type);
    return module && { key: below, module };
  }
}
