import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { IMPLICIT_CLOCK, UNCONNECTED, type Design, type Element, type Instance, type Module } from '../design.js';
import type { Scope } from '../netlist.js';
import { Z, ZERO } from '../values.js';
import { connect, portLayoutOf, ZERO_FILL } from './connections.js';
import { hasOnlyPowerPins } from './survey.js';
import type { Wiring } from './wiring.js';

/** What to do with the things at the bottom of the hierarchy. */
export interface LeafHandler {
  element(scope: Scope, element: Element): void;
  /** Without this, cells are opened like any other module. `nets` are the scope's, one for each port bit. */
  cell?(scope: Scope, instance: Instance, cell: Module, nets: readonly number[]): void;
}

/** In the order of the file, which is that of the scan positions. */
export function partsOf({ elements, instances }: Module): readonly (Element | Instance)[] {
  if (instances.length === 0) return elements;
  const parts: (Element | Instance)[] = [];
  let next = 0;
  for (const instance of instances) {
    const offset = instance.location?.offset ?? Infinity;
    while (next < elements.length && (elements[next].location?.offset ?? 0) <= offset) parts.push(elements[next++]);
    parts.push(instance);
  }
  return parts.concat(elements.slice(next));
}

/** Walks a module's hierarchy in file order, giving every scope its nets and joining them through the ports. */
export class Flattener {
  readonly scopes: Scope[] = [];
  /** Nets that reach a power pin. */
  readonly powerNets: number[] = [];
  /** The net of the implicit clock, once something uses it. */
  implicitClock: number | undefined;

  constructor(
    private readonly design: Design,
    private readonly wiring: Wiring,
    private readonly handler: LeafHandler,
    private readonly report: (diagnostic: Diagnostic) => void,
  ) {}

  /** The wiring's source for a net of a scope, or for one of the stand-ins for a net. */
  source(scope: Scope, net: number): number {
    if (net >= 0) return scope.netBase + net;
    if (net === IMPLICIT_CLOCK) return (this.implicitClock ??= this.wiring.addNets([{}]));
    return ~this.wiring.addConstant(net === ZERO_FILL ? ZERO : Z);
  }

  /** The survey has bounded the depth of this recursion. */
  expand(module: Module, name = module.name, parent?: Scope): Scope {
    const prefix = parent ? `${parent.prefix}${name}.` : '';
    const scope: Scope = { prefix, name, parent, module, netBase: this.wiring.addNets(module.nets) };
    this.scopes.push(scope);
    for (const { target, source } of module.assignments)
      this.wiring.drive(scope.netBase + target, this.source(scope, source));
    const parts = partsOf(module);
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      if ('logic' in part) this.handler.element(scope, part);
      else this.instantiate(scope, part);
    }
    return scope;
  }

  private instantiate(scope: Scope, instance: Instance): void {
    const module = this.design.modules.get(instance.type);
    const powerNets: number[] = [];
    if (module === undefined) {
      const nets = instance.connections.flatMap(({ nets }) => nets).filter((net) => net >= 0);
      if (hasOnlyPowerPins(instance)) powerNets.push(...nets);
      else for (const net of nets) this.wiring.driveUnknownIfUndriven(scope.netBase + net);
    } else {
      const nets = connect(instance, module, powerNets, this.report);
      const { bits } = portLayoutOf(module);
      if (module.cell && this.handler.cell) {
        bits.forEach(({ port }, bit) => port.supply !== undefined && powerNets.push(nets[bit]));
        this.handler.cell(scope, instance, module, nets);
      } else {
        const { netBase } = this.expand(module, instance.name, scope);
        bits.forEach(({ net, port }, bit) => {
          if (nets[bit] >= 0) this.wiring.join(netBase + net, scope.netBase + nets[bit]);
          else if (nets[bit] !== UNCONNECTED) this.wiring.drive(netBase + net, this.source(scope, nets[bit]));
          else if (port.supply !== undefined) this.wiring.drive(netBase + net, ~this.wiring.addConstant(port.supply));
        });
      }
    }
    for (const net of powerNets) if (net >= 0) this.powerNets.push(scope.netBase + net);
  }
}
