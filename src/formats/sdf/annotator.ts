import { checkLimit } from '../../diagnostics/limits.js';
import { remembered } from '../../netlist/circuit.js';
import type { Annotations, CheckEvent, Delay, Element, InstanceTiming, Module } from '../../netlist/design.js';
import { variable, type Expression } from '../../netlist/expression.js';
import { NANOSECOND, precisionOf } from '../../netlist/time.js';
import { conditionOf } from '../verilog/conditions.js';
import type { Node } from '../verilog/syntax.js';
import { conditionInName } from './conditions.js';
import { pinBits, typeOf, type Hierarchy, type PinBit, type Place } from './hierarchy.js';
import { mergeCheck, mergedDelay, mergePath } from './merge.js';
import type { CellEntry, CheckEntry, Entry, Path, PathEntry, PortSpec, WireEntry } from './syntax.js';
import type { Tally } from './tally.js';

/** Why an entry matches nothing. Thrown, since any step of the search can end it. */
class Mismatch {
  constructor(readonly reason: string) {}
}

function miss(reason: string): never {
  throw new Mismatch(reason);
}

function nameOf({ key, module }: Place): string {
  return `'${key || module!.name}'`;
}

/** A primitive's inputs are numbered from 1. */
function inputOf({ inputs }: Element, pin: string): number | undefined {
  return /^[1-9]\d*$/.test(pin) && Number(pin) <= inputs.length ? Number(pin) - 1 : undefined;
}

const conditionsOf = remembered<Module, WeakMap<Node, Expression>>(() => new WeakMap());

export class Annotator implements Annotations {
  precision = NANOSECOND;
  readonly instances = new Map<string, InstanceTiming>();
  readonly outputDelays = new Map<string, Delay>();

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly tally: Tally,
  ) {}

  apply({ type, instance, entries, location }: CellEntry): void {
    const { hierarchy, tally } = this;
    const places = instance === '*' ? hierarchy.ofType(type) : [hierarchy.cell(instance, type)];
    const [first] = places;
    if (first === undefined) {
      const what = instance === '*' ? `of '${type}'` : `'${hierarchy.spell(instance)}'`;
      return tally.unmatched(`the design has no instance ${what}`, location, entries.length);
    }
    if (first.module && first.key !== '' && typeOf(first.module) !== type) {
      return tally.unmatched(`${nameOf(first)} is a '${first.module.name}', not a '${type}'`, location, entries.length);
    }
    for (const entry of entries) {
      try {
        for (const place of places) {
          if (entry.kind === 'path') this.path(place!, entry);
          else if (entry.kind === 'wire') this.wire(place!, entry);
          else this.check(place!, entry);
        }
        tally.matched(entry);
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        tally.unmatched(error.reason, entry.location);
      }
    }
  }

  private timingOf({ key }: Place): InstanceTiming {
    let timing = this.instances.get(key);
    if (timing === undefined) this.instances.set(key, (timing = {}));
    return timing;
  }

  private delayAfter(entry: (PathEntry | WireEntry) & Entry, before?: Delay): Delay {
    const delay = mergedDelay(before, entry.delay, entry.increment);
    for (const time of delay) this.precision = precisionOf(time, this.precision);
    if (delay.every((time) => time >= 0)) return delay;
    this.tally.remark('a negative delay is taken as zero', entry.location);
    return delay.map((time) => Math.max(time, 0));
  }

  /** The instance and the pin that a name below `from` stands for. */
  private owner(from: Place, path: Path): { place: Place; pin: string } {
    if (path.length === 1) return { place: from, pin: path[0] };
    const { hierarchy } = this;
    const place = hierarchy.find(from, path.slice(0, -1));
    if (place) return { place, pin: path.at(-1)! };
    const pin = hierarchy.spell(path);
    if (from.module && pinBits(from.module, pin)) return { place: from, pin };
    return miss(`there is no instance '${hierarchy.spell(path.slice(0, -1))}' in ${nameOf(from)}`);
  }

  private bitsOf(place: Place, pin: string): readonly PinBit[] {
    return pinBits(place.module!, pin) ?? miss(`${nameOf(place)} has no pin '${pin}'`);
  }

  private cellOf(place: Place): Module {
    return place.module?.cell
      ? place.module
      : miss(`${nameOf(place)} is not a library cell, so it has no pin-to-pin timing`);
  }

  private condition(place: Place, node: Node): Expression {
    const known = conditionsOf(place.module!);
    if (!known.has(node)) known.set(node, this.resolve(place, node));
    return known.get(node)!;
  }

  private resolve(place: Place, node: Node): Expression {
    const { nets } = place.module!;
    return conditionOf(node, (leaf) => {
      const index = leaf.kind === 'select' && leaf.first.kind === 'literal' ? leaf.first.constant : undefined;
      const name = typeof index === 'object' ? `${leaf.name}[${index.value}]` : leaf.name;
      const net = nets.findIndex((each) => each.name === name);
      if (net >= 0) return variable(net);
      const spelled =
        conditionInName(name) ?? miss(`the condition reads '${name}', which ${nameOf(place)} does not have`);
      return this.resolve(place, spelled);
    });
  }

  private path(scope: Place, entry: PathEntry & Entry): void {
    const { place, pin } = entry.to ? this.owner(scope, entry.to) : { place: scope, pin: undefined };
    if (place.element) return this.primitivePath(place, entry);
    const cell = this.cellOf(place);
    const all = (excluded: string): PinBit[] =>
      cell.ports.flatMap(({ name, direction, supply }) =>
        direction === excluded || supply !== undefined ? [] : pinBits(cell, name)!,
      );
    const sources = entry.from ? this.bitsOf(place, entry.from.path.at(-1)!) : all('output');
    const targets = pin === undefined ? all('input') : this.bitsOf(place, pin);
    if (targets.some(({ port }) => port.direction === 'input')) miss(`'${pin}' is not an output of ${nameOf(place)}`);
    const condition = typeof entry.condition === 'object' ? this.condition(place, entry.condition) : entry.condition;
    const paths = (this.timingOf(place).paths ??= [...cell.paths]);
    checkLimit('busWidth', sources.length * targets.length, entry.location);
    // An entry for whole buses, or for a whole cell, means the paths that the model has among them.
    const isModelled = (from: PinBit, to: PinBit): boolean =>
      cell.paths.some((path) => path.from === from.net && path.to === to.net);
    const choosy =
      sources.length * targets.length > 1 && sources.some((from) => targets.some((to) => isModelled(from, to)));
    const delayAfter = (before?: Delay): Delay => this.delayAfter(entry, before);
    for (const from of sources) {
      for (const to of targets) {
        if (choosy && !isModelled(from, to)) continue;
        mergePath(paths, cell.paths, { from: from.net, to: to.net, edge: entry.from?.edge, condition }, delayAfter);
      }
    }
  }

  private primitivePath(place: Place, entry: PathEntry & Entry): void {
    if (entry.condition) miss(`${nameOf(place)} is a primitive, so its delay cannot have a condition`);
    const timing = this.timingOf(place);
    const delay = this.delayAfter(entry, timing.delay ?? place.element!.delay);
    if (entry.from && !entry.increment && timing.delay && `${timing.delay}` !== `${delay}`) {
      this.tally.remark('a primitive has one delay for all its inputs, so the last is used', entry.location);
    }
    timing.delay = delay;
  }

  private wire(scope: Place, entry: WireEntry & Entry): void {
    if (entry.from) {
      const source = this.owner(scope, entry.from);
      if (source.place.module) this.bitsOf(source.place, source.pin);
    }
    const { place, pin } = this.owner(scope, entry.to);
    if (place.key === '') {
      for (const { name, port } of this.bitsOf(place, pin)) {
        if (port.direction === 'input') miss(`'${pin}' is an input of the design, so no wire leads to it`);
        this.outputDelays.set(name, this.delayAfter(entry, this.outputDelays.get(name)));
      }
      return;
    }
    if (place.module?.cell === false) miss(`${nameOf(place)} is not a library cell, and a wire delay must end at one`);
    const nets = place.element
      ? [inputOf(place.element, pin) ?? miss(`${nameOf(place)} has no input '${pin}'`)]
      : this.bitsOf(place, pin).map(({ net, port }) =>
          port.direction === 'output' ? miss(`'${pin}' is not an input of ${nameOf(place)}`) : net,
        );
    const delays = (this.timingOf(place).inputDelays ??= new Map());
    for (const net of nets) delays.set(net, this.delayAfter(entry, delays.get(net)));
  }

  private check(scope: Place, { check: kind, reference, data, limit }: CheckEntry): void {
    const { place } = this.owner(scope, reference.path);
    const cell = this.cellOf(place);
    const events = ({ path, edge, condition: node }: PortSpec): CheckEvent[] => {
      const condition = node && this.condition(place, node);
      return this.bitsOf(place, path.at(-1)!).map(({ net }) => ({ net, edge, condition }));
    };
    const clocks = events(reference);
    const signals = data ? events(data) : [undefined];
    if (limit === undefined) return;
    this.precision = precisionOf(limit, this.precision);
    const checks = (this.timingOf(place).checks ??= [...cell.checks]);
    for (const clock of clocks)
      for (const signal of signals) mergeCheck(checks, { kind, reference: clock, data: signal, limit });
  }
}
