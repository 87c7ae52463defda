/** The statements of one `.model`. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import { positionOf, type Location } from '../../diagnostics/source.js';
import { counted } from '../../diagnostics/wording.js';
import { IMPLICIT_CLOCK, type Connection, type Logic, type Module, type StorageLogic } from '../../netlist/design.js';
import { CONSTANTS, ModuleBuilder } from '../../netlist/module-builder.js';
import { X } from '../../netlist/values.js';
import { checkGateLevel } from '../yosys/cells.js';
import { logicOfCover } from './cover.js';

export interface Word {
  readonly text: string;
  readonly location: Location;
}

/** A line's words; the first is the directive, if there is one. */
export type Line = readonly Word[];

const LATCH_TYPES = new Map<string, Pick<StorageLogic, 'kind' | 'active'>>([
  ['re', { kind: 'flip-flop', active: 1 }],
  ['fe', { kind: 'flip-flop', active: 0 }],
  ['ah', { kind: 'latch', active: 1 }],
  ['al', { kind: 'latch', active: 0 }],
]);

/** The nets through which Yosys writes constants, by value. */
const LITERALS = ['$false', '$true', '$undef'];

export class Model extends ModuleBuilder {
  private readonly definitions = new Map<number, Location>();
  private readonly outputs = new Set<number>();
  private readonly clocks: Word[] = [];
  private readonly logics = new Map<string, Logic>();
  private readonly instanceNames = new Set<string>();
  private last: { name: string }[] | undefined;

  addInputs(names: Line): void {
    for (const name of names) this.addPort(name, 'input', this.define(name));
  }

  addOutputs(names: Line): void {
    for (const name of names) {
      const net = this.netOf(name);
      if (!this.outputs.has(net)) this.addPort(name, 'output', net);
      this.outputs.add(net);
    }
  }

  addClocks(names: Line): void {
    for (const name of names) this.clocks.push(name);
  }

  names([directive, ...signals]: Line, rows: readonly Line[]): void {
    const { location } = directive;
    const target = signals.pop() ?? fail('syntax', '.names needs the name of its output', location);
    checkLimit('functionInputs', signals.length, location);
    const cubes = rows.map((row) => {
      const text = row.map((word) => word.text).join('');
      if (text.length !== signals.length + 1 || !/^[01-]*[01]$/.test(text)) {
        const shape = `${counted(signals.length, 'input')} (0, 1 or -) and then the output (0 or 1)`;
        fail('bad-table', `a row of this table is ${shape}`, row[0].location);
      }
      if (!rows[0].at(-1)!.text.endsWith(text.at(-1)!)) {
        fail('bad-table', 'all rows of a table must give the same output', row.at(-1)!.location);
      }
      return text.slice(0, -1);
    });
    const value = rows[0]?.at(-1)!.text.endsWith('0') ? 0 : 1;
    const inputs = signals.map((signal) => this.netOf(signal));
    const literal = inputs.length === 0 && LITERALS.includes(target.text);
    const logic =
      literal && target.text === '$undef'
        ? CONSTANTS[X]
        : this.shared(`${inputs.length} ${value} ${cubes.length} ${cubes}`, () =>
            logicOfCover(cubes, inputs.length, value),
          );
    const output = this.define(target);
    this.module.elements.push({ name: target.text, logic, output, inputs, ...(literal && { literal }), location });
    this.last = this.module.elements;
  }

  latch([{ location }, data, state, ...rest]: Line): void {
    if (!state || rest.length > 3) fail('syntax', 'expected .latch INPUT OUTPUT [TYPE CONTROL] [INITIAL]', location);
    const start = rest.length % 2 === 1 ? rest.pop() : undefined;
    if (start && !/^[0-3]$/.test(start.text)) {
      fail('syntax', `'${start.text}' is not an initial value: 0, 1, 2 or 3`, start.location);
    }
    const [type, control] = rest;
    const trigger = LATCH_TYPES.get(type?.text.toLowerCase() ?? 're');
    if (!trigger) fail('unsupported', `a latch's type must be re, fe, ah or al, not '${type.text}'`, type.location);
    const initial = Number(start?.text) < X ? { initial: Number(start!.text) } : undefined;
    const logic = this.shared(JSON.stringify([trigger, initial]), () => ({ ...trigger, ...initial }));
    const inputs = [this.netOf(data), control && control.text !== 'NIL' ? this.netOf(control) : IMPLICIT_CLOCK];
    this.module.elements.push({ name: state.text, logic, output: this.define(state), inputs, location });
    this.last = this.module.elements;
  }

  instance([{ location }, type, ...pins]: Line): void {
    if (!type) fail('syntax', 'expected the name of a model or a cell', location);
    checkGateLevel(type.text, type.location);
    const connections = pins.map(({ text, location: place }): Connection => {
      const [, port, net] = /^([^=]+)=(.*)$/.exec(text) ?? fail('syntax', `expected PIN=NET, not '${text}'`, place);
      return { port, nets: net === '' ? [] : [this.net(net, place)] };
    });
    // BLIF names no instances. The net on the likely output gives one that the order of the lines does not change.
    const output = connections.find(({ port }) => /^[QXYZO]$/.test(String(port))) ?? connections.at(-1);
    const base = this.module.nets[output?.nets[0] ?? -1]?.name ?? type.text;
    const name = this.instanceNames.has(base) ? `${base}$${this.module.instances.length}` : base;
    this.instanceNames.add(name);
    this.module.instances.push({ name, type: type.text, connections, location });
    this.last = this.module.instances;
  }

  rename([{ location }, name]: Line): void {
    if (!name || !this.last) fail('syntax', '.cname takes a name, and follows the cell that it names', location);
    this.last.push({ ...this.last.pop()!, name: name.text });
  }

  connect([directive, source, target, ...rest]: Line): void {
    if (!target || rest.length > 0) fail('syntax', `expected ${directive.text} FROM TO`, directive.location);
    this.module.assignments.push({ source: this.netOf(source), target: this.define(target) });
  }

  /** A clock that nothing else defines is an input, after the others. Yosys may leave its constants undefined. */
  finish(): Module {
    LITERALS.forEach((name, value) => {
      const target = this.findNet(name);
      if (target === undefined || this.definitions.has(target)) return;
      this.module.assignments.push({ target, source: this.literal(value) });
    });
    for (const clock of this.clocks) if (!this.definitions.has(this.netOf(clock))) this.addInputs([clock]);
    return this.module;
  }

  private shared(key: string, make: () => Logic): Logic {
    if (!this.logics.has(key)) this.logics.set(key, make());
    return this.logics.get(key)!;
  }

  private addPort({ text: name, location }: Word, direction: 'input' | 'output', net: number): void {
    this.module.ports.push({ name, direction, nets: [net], location });
  }

  private netOf({ text, location }: Word): number {
    return this.net(text, location);
  }

  private define(name: Word): number {
    const net = this.netOf(name);
    const earlier = this.definitions.get(net);
    if (earlier) {
      fail('defined-twice', `'${name.text}' is already defined, on line ${positionOf(earlier).line}`, name.location);
    }
    this.definitions.set(net, name.location);
    return net;
  }
}
