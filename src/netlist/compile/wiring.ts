/**
 * Gates and nets while a design is being flattened. A source is a net (0 or more) or the output of a gate
 * (`~gate`). `finish` joins each net's drivers, and turns every source into a line.
 */
import { NO_DELAY } from '../circuit.js';
import type { Net } from '../design.js';
import { groupByKey, IntList } from '../int-list.js';
import { CONSTANTS } from '../module-builder.js';
import { ONE, X, Z, ZERO, type Value } from '../values.js';
import type { Catalog } from './catalog.js';

export interface Wired {
  /** -1 for a net that nothing drives or reads. */
  readonly netLine: Int32Array;
  /** Nets that are read but not driven. */
  readonly floating: readonly number[];
  /** Lines that only pulls drive. */
  readonly weakLines: ReadonlySet<number>;
}

const UNSET = -1;
const FOLLOWING = -2;

export class Wiring {
  readonly behaviour = new IntList();
  readonly delay = new IntList();
  readonly inputStart = new IntList();
  /** Sources, and after `finish` lines. */
  readonly inputs = new IntList();
  /** The pin that each slot lies behind, or -1. */
  readonly slotPin = new IntList();
  private readonly parent = new IntList();
  private readonly driverNet = new IntList();
  private readonly driverSource = new IntList();
  private readonly weakDrivers = new Set<number>();
  private readonly kinds = new Map<number, NonNullable<Net['kind']>>();
  private readonly unknownIfUndriven: number[] = [];

  constructor(readonly catalog: Catalog) {}

  get gateCount(): number {
    return this.behaviour.length;
  }

  /** Gives the first of the new nets. */
  addNets(nets: readonly Pick<Net, 'kind'>[]): number {
    const base = this.parent.length;
    for (let index = 0; index < nets.length; index++) {
      const { kind } = nets[index];
      this.parent.push(base + index);
      if (kind !== undefined) this.kinds.set(base + index, kind);
    }
    return base;
  }

  /** Its inputs follow, by `addInput`. */
  addGate(behaviour: number, delay = NO_DELAY): number {
    this.inputStart.push(this.inputs.length);
    this.delay.push(delay);
    return this.behaviour.push(behaviour);
  }

  addInput(source: number, pin = -1): void {
    this.inputs.push(source);
    this.slotPin.push(pin);
  }

  addConstant(value: Value): number {
    return this.addGate(this.catalog.behaviour(CONSTANTS[value], 0));
  }

  drive(net: number, source: number, weak = false): void {
    this.driverSource.push(source);
    const driver = this.driverNet.push(net);
    if (weak) this.weakDrivers.add(driver);
  }

  /** For a net on a black box, whose pins have no known direction. */
  driveUnknownIfUndriven(net: number): void {
    this.unknownIfUndriven.push(net);
  }

  /** Makes two nets one, as a port connection does. */
  join(first: number, second: number): void {
    const [firstRoot, secondRoot] = [this.root(first), this.root(second)];
    this.parent.items[Math.max(firstRoot, secondRoot)] = Math.min(firstRoot, secondRoot);
  }

  root(net: number): number {
    const parent = this.parent.items;
    while (parent[net] !== net) net = parent[net] = parent[parent[net]];
    return net;
  }

  /** Moves a net's drivers to a new net, and gives that; -1 if it had none. */
  splitDrivers(net: number): number {
    let split = -1;
    for (let driver = 0; driver < this.driverNet.length; driver++) {
      if (this.root(this.driverNet.items[driver]) !== this.root(net)) continue;
      if (split < 0) split = this.addNets([{}]);
      this.driverNet.items[driver] = split;
    }
    return split;
  }

  /** 1 for each root that a gate or an assignment reads or drives. */
  usedRoots(): Uint8Array {
    const used = new Uint8Array(this.parent.length);
    for (const { items, length } of [this.inputs, this.driverSource, this.driverNet]) {
      for (let index = 0; index < length; index++) if (items[index] >= 0) used[this.root(items[index])] = 1;
    }
    return used;
  }

  /** 1 for each root that anything but a pull drives. */
  drivenRoots(): Uint8Array {
    const driven = new Uint8Array(this.parent.length);
    const { items, length } = this.driverNet;
    for (let driver = 0; driver < length; driver++) {
      if (this.weakDrivers.size === 0 || !this.weakDrivers.has(driver)) driven[this.root(items[driver])] = 1;
    }
    return driven;
  }

  /** `wanted` nets get a line even if nothing drives them and no gate reads them. */
  finish(wanted: ArrayLike<number>): Wired {
    const netCount = this.parent.length;
    const weakLines = new Set<number>();
    const sources = this.joinDrivers(weakLines);
    const netLine = new Int32Array(netCount).fill(UNSET);
    const floating: number[] = [];
    const chain: number[] = [];
    // Follows assignments upstream. A ring of them has no driver at all.
    const lineOf = (source: number): number => {
      let line = UNSET;
      while (line < 0) {
        if (source < 0) line = ~source;
        else if (netLine[(source = this.root(source))] >= 0) line = netLine[source];
        else {
          const undriven = netLine[source] === FOLLOWING || sources[source] === source;
          netLine[source] = FOLLOWING;
          chain.push(source);
          if (undriven) {
            floating.push(source);
            line = this.addConstant(Z);
          } else source = sources[source];
        }
      }
      while (chain.length > 0) netLine[chain.pop()!] = line;
      return line;
    };
    const { items: inputs, length } = this.inputs;
    for (let slot = 0; slot < length; slot++) inputs[slot] = lineOf(inputs[slot]);
    for (let index = 0; index < wanted.length; index++) if (!(netLine[wanted[index]] >= 0)) lineOf(wanted[index]);
    const readFloating = floating.slice();
    for (let net = 0; net < netCount; net++) {
      const root = this.root(net);
      netLine[net] = sources[root] === root ? netLine[root] : lineOf(root);
    }
    this.inputStart.push(this.inputs.length);
    return { netLine, floating: readFloating, weakLines };
  }

  /** The one source of each root: its only driver, a new gate that resolves several, or itself if it has none. */
  private joinDrivers(weakLines: Set<number>): Int32Array {
    const kinds = new Map<number, Net['kind']>();
    for (const [net, kind] of this.kinds) {
      if (kind === 'tri0' || kind === 'tri1') this.drive(net, ~this.addConstant(kind === 'tri0' ? ZERO : ONE), true);
      else kinds.set(this.root(net), kind);
    }
    const roots = this.driverNet.toArray().map((net) => this.root(net));
    const { start, items } = groupByKey(roots, this.parent.length);
    const sources = new Int32Array(this.parent.length);
    for (let net = 0; net < sources.length; net++) {
      const count = start[net + 1] - start[net];
      const kind = kinds.size > 0 ? kinds.get(net) : undefined;
      if (kind === 'supply0' || kind === 'supply1') sources[net] = ~this.addConstant(kind === 'supply0' ? ZERO : ONE);
      else if (count === 0) sources[net] = net;
      else if (count === 1 && this.weakDrivers.size === 0) sources[net] = this.driverSource.items[items[start[net]]];
      else {
        const drivers = [...items.subarray(start[net], start[net + 1])];
        const weak = drivers.filter((driver) => this.weakDrivers.has(driver));
        if (count === 1) sources[net] = this.driverSource.items[drivers[0]];
        else {
          const mode = kind === 'wand' || kind === 'wor' ? kind : 'wire';
          sources[net] = ~this.addGate(
            this.catalog.behaviourByContent({ kind: 'resolve', mode, weak: weak.length }, count),
          );
          for (const driver of new Set([...weak, ...drivers])) this.addInput(this.driverSource.items[driver]);
        }
        if (weak.length === count) weakLines.add(~sources[net]);
      }
    }
    for (const net of this.unknownIfUndriven) {
      const root = this.root(net);
      if (sources[root] === root) sources[root] = ~this.addConstant(X);
    }
    return sources;
  }
}
