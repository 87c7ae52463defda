/** Names that a format can spell and that do not clash. */
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Module, Net, Port, Range } from '../../netlist/design.js';
import { bitName, widthOf } from '../../netlist/module-builder.js';
import { VALUE_CHARACTERS } from '../../netlist/values.js';

export type Report = (diagnostic: Diagnostic) => void;

export class Namespace {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  /** Each match of `illegal` becomes an underscore. */
  constructor(
    private readonly illegal: RegExp,
    reserved: Iterable<string> = [],
  ) {
    this.taken = new Set(reserved);
  }

  /** The wanted name, or one like it. A bus takes the names of its bits too. */
  claim(wanted: string, range?: Range): string {
    const base = wanted.replace(this.illegal, '_') || '_';
    for (let count = this.counts.get(base) ?? 1; ; count++) {
      const name = count > 1 ? `${base}_${count}` : base;
      const bits = range ? Array.from({ length: widthOf(range) }, (_, at) => bitName({ name, range }, at)) : [];
      if (this.taken.has(name) || bits.some((bit) => this.taken.has(bit))) continue;
      this.taken.add(name);
      for (const bit of bits) this.taken.add(bit);
      if (count > 1) this.counts.set(base, count);
      return name;
    }
  }
}

export function reportRenamedPort(
  { name, location }: Pick<Port, 'name' | 'location'>,
  given: string,
  report: Report,
): void {
  if (given === name) return;
  const message = `the port '${name}' is written as '${given}': its name is taken, or the format cannot spell it`;
  report(diagnostic('warning', 'renamed-port', message, location));
}

/** A port, bus or single net as it is declared. */
export interface Signal extends Pick<Net, 'kind' | 'internal'> {
  readonly name: string;
  readonly range?: Range;
  readonly nets: readonly number[];
  readonly port?: Port;
  /** A port whose nets belong to other signals. */
  readonly alias?: boolean;
}

/** Gives each net of a module to one signal: a port if it can, else a bus, else one of its own. */
export class Signals {
  readonly ports: Signal[] = [];
  readonly wires: Signal[] = [];
  /** The nets that only stand for a constant, with its text. */
  readonly literals = new Map<number, string>();
  private readonly owners: Signal[] = [];
  private readonly positions: number[] = [];

  /** `sharesNames` lets a port that repeats another's nets repeat its name too. */
  constructor(
    private readonly module: Module,
    readonly names: Namespace,
    sharesNames = false,
  ) {
    for (const port of module.ports) {
      const { range, nets } = port;
      const twin = sharesNames && port.direction === 'output' && this.owners[nets[0]]?.name === port.name;
      const name = twin ? port.name : names.claim(port.name, range);
      this.ports.push(
        this.canOwn(nets) ? this.own({ name, range, nets, port }) : { name, range, nets, port, alias: true },
      );
    }
    for (const { name, range, nets } of module.buses) {
      if (this.canOwn(nets)) this.wires.push(this.own({ name: names.claim(name, range), range, nets }));
    }
    for (const { logic, literal, output } of module.elements) {
      if (!literal || logic.kind !== 'constant' || logic.weak || !module.nets[output].internal) continue;
      if (!this.owners[output]) this.literals.set(output, `1'b${VALUE_CHARACTERS[logic.value].toLowerCase()}`);
    }
    for (const madeUp of [false, true]) {
      module.nets.forEach(({ name, internal = false }, net) => {
        if (internal !== madeUp || this.owners[net] || this.literals.has(net)) return;
        this.wires.push(this.own({ name: names.claim(name), nets: [net], internal }));
      });
    }
  }

  nameOf(net: number): string {
    return bitName(this.owners[net], this.positions[net]);
  }

  /** The nets as few parts as can be: whole signals, slices and bits. `other` spells what no signal owns. */
  parts(nets: readonly number[], spell: (name: string) => string, other: (net: number) => string): string[] {
    const parts: string[] = [];
    for (let start = 0, end = 1; start < nets.length; start = end++) {
      const owner = this.owners[nets[start]];
      if (!owner) {
        parts.push(this.literals.get(nets[start]) ?? other(nets[start]));
        continue;
      }
      const first = this.positions[nets[start]];
      while (end < nets.length && owner.nets[first + end - start] === nets[end]) end++;
      const index = (position: number): string => bitName(owner, position).slice(owner.name.length + 1, -1);
      const select = end - start > 1 ? `${index(first)}:${index(first + end - start - 1)}` : index(first);
      parts.push(
        spell(owner.name) +
          ((end - start === owner.nets.length && nets.length > 1) || !owner.range ? '' : `[${select}]`),
      );
    }
    return parts;
  }

  private canOwn(nets: readonly number[]): boolean {
    const { kind } = this.module.nets[nets[0]] ?? {};
    const isFree = (net: number): boolean => net >= 0 && !this.owners[net] && this.module.nets[net].kind === kind;
    return nets.every(isFree) && new Set(nets).size === nets.length;
  }

  private own(bus: Signal): Signal {
    const signal = { ...bus, kind: this.module.nets[bus.nets[0]].kind };
    signal.nets.forEach((net, position) => {
      this.owners[net] = signal;
      this.positions[net] = position;
    });
    return signal;
  }
}
