/** The names of one module with its parameters fixed, and the bit-level module that is being built from it. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { suggestion } from '../../diagnostics/wording.js';
import type { Delay, Module, Range } from '../../netlist/design.js';
import { bitName, ModuleBuilder, widthOf } from '../../netlist/module-builder.js';
import { NANOSECOND } from '../../netlist/time.js';
import { Evaluator, type Named } from './constants.js';
import { knownBits } from './literals.js';
import type { Constant, Declaration, DeclaredType, ModuleSyntax, Name, Node, Parameter, Select } from './syntax.js';

/** A wire, a reg or a parameter. Its nets are in a row, the leftmost first. */
export interface Signal extends Named {
  readonly firstNet: number;
  direction?: DeclaredType['direction'];
  storage?: DeclaredType['storage'];
  signed: boolean;
}

/** Counts what the input expands to, and refuses too much. */
export type Charge = (items: number, location: Location) => void;

/** Narrower buses cost so little that the size of the file bounds them. */
const FREE_WIDTH = 64;
/** A net or an instance has a name, so it takes several times the memory of a mention of a bit. */
const OBJECT_COST = 4;

export class Scope {
  readonly builder: ModuleBuilder;
  readonly module: Module;
  readonly signals = new Map<string, Signal>();
  readonly evaluator = new Evaluator(
    (node) => this.signal(node),
    (bits, node) => this.chargeWidth(bits, node),
  );
  /** Whether an undeclared name makes a net here, as it does on a pin or on the left of an `assign`. */
  declaresImplicitly = false;
  /** Undeclared names that have only been read so far. */
  private readonly undeclared = new Map<string, Location>();
  private readonly instanceNames = new Set<string>();
  private readonly nameCounts = new Map<string, number>();
  private declared = false;
  /** A node is usually looked up several times in a row. */
  private lastNode: Node | undefined;
  private lastSignal!: Signal;

  constructor(
    readonly syntax: ModuleSyntax,
    name: string,
    readonly charge: Charge,
  ) {
    this.builder = new ModuleBuilder(name, { file: syntax.file, offset: syntax.offset }, syntax.cell);
    this.module = this.builder.module;
    this.module.timeUnit = syntax.timescale?.unit;
    this.module.precision = syntax.timescale?.precision;
  }

  chargeWidth(width: number, location: Location): void {
    if (width > FREE_WIDTH) this.charge(width, location);
  }

  /** For so many nets or instances. */
  chargeObjects(count: number, location: Location): void {
    if (count > FREE_WIDTH) this.charge(count * OBJECT_COST, location);
  }

  defineParameter(parameter: Parameter, override: Constant | undefined): void {
    const { evaluator } = this;
    const { name, type, file, offset } = parameter;
    const value: Node =
      override === undefined ? parameter.value : { kind: 'literal', constant: override, file, offset };
    const range = evaluator.range(type.range);
    let constant = type.storage === 'real' ? evaluator.number(value) : evaluator.constant(value);
    if (range) {
      const width = widthOf(range);
      const own = evaluator.shape(value);
      const wide = evaluator.bits(value, { width: Math.max(width, own.width), signed: own.signed });
      constant = {
        ...knownBits(wide.value, { width, signed: type.signed }),
        unknown: BigInt.asUintN(width, wide.unknown),
      };
    } else if (type.signed && typeof constant === 'object') constant = { ...constant, signed: true };
    if (this.signals.has(name)) fail('declared-twice', `'${name}' is declared twice`, parameter);
    const { width, signed } = evaluator.shape({ kind: 'literal', constant, file, offset });
    this.signals.set(name, { firstNet: -1, width, signed, range, constant });
  }

  declareNets(): void {
    const { declarations } = this.syntax;
    for (const each of declarations)
      if (each.type.range) this.chargeObjects(widthOf(this.evaluator.range(each.type.range)), each);
    for (const declaration of declarations) this.declare(declaration);
    this.declared = true;
  }

  signal(node: Name | Select): Signal {
    if (node === this.lastNode) return this.lastSignal;
    let signal = this.signals.get(node.name);
    if (signal === undefined) {
      const { implicitNets } = this.syntax;
      if (!this.declared || node.kind === 'select' || implicitNets === 'none') this.refuseUndeclared(node.name, node);
      signal = this.addSignal(node.name, undefined, node);
      if (implicitNets !== 'wire') this.module.nets[signal.firstNet].kind = implicitNets;
      if (!this.declaresImplicitly) this.undeclared.set(node.name, node);
    } else if (this.declaresImplicitly && this.undeclared.size > 0) this.undeclared.delete(node.name);
    this.lastNode = node;
    return (this.lastSignal = signal);
  }

  checkAllDeclared(): void {
    for (const [name, location] of this.undeclared) this.refuseUndeclared(name, location);
  }

  /** The nets of a name or a select, left to right. */
  netsOf(node: Name | Select): number[] {
    const signal = this.signal(node);
    if (signal.constant !== undefined) fail('not-a-net', `'${node.name}' is a parameter, not a net`, node);
    if (node.kind === 'name' && signal.width === 1) return [signal.firstNet];
    const { start, width } =
      node.kind === 'select' ? this.evaluator.selection(node) : { start: 0, width: signal.width };
    this.chargeWidth(width, node);
    return width === 1 ? [signal.firstNet + start] : netsFrom(signal.firstNet + start, width);
  }

  /** The nets of something that can be driven. `check` sees each signal in it. */
  targets(node: Node, check?: (signal: Signal, node: Name | Select) => void): number[] {
    if (node.kind === 'name' || node.kind === 'select') {
      check?.(this.signal(node), node);
      return this.netsOf(node);
    }
    if (node.kind === 'concatenation' && !node.count) return node.parts.flatMap((part) => this.targets(part, check));
    return fail('not-a-net', 'a net, a part of a bus or a concatenation of them is needed here', node);
  }

  /** In femtoseconds, rounded to the module's precision. */
  time(node: Node): number {
    const { unit, precision } = this.syntax.timescale ?? { unit: NANOSECOND, precision: 1 };
    // Fifteen digits undo the error of binary fractions, so that 0.145 rounds up as it is written.
    const steps = Number((this.evaluator.number(node) * (unit / precision)).toPrecision(15));
    const time = Math.sign(steps) * Math.round(Math.abs(steps)) * precision;
    if (!Number.isSafeInteger(time)) fail('bad-delay', 'this time is too long', node);
    return time || 0;
  }

  delay(values: readonly (Node | undefined)[], counts: readonly number[], location: Location): Delay {
    if (!counts.includes(values.length) || values.includes(undefined)) {
      fail('bad-delay', `a delay here has ${counts.slice(0, -1).join(', ')} or ${counts.at(-1)} values`, location);
    }
    return values.map((value) => Math.max(0, this.time(value!)));
  }

  claimName(name: string, location: Location): void {
    const { size } = this.instanceNames;
    if (this.instanceNames.add(name).size === size)
      fail('declared-twice', `two instances are named '${name}'`, location);
  }

  /** A name for an element that has none: `wanted`, numbered if that is taken. */
  freshName(wanted: string): string {
    let name = wanted;
    if (this.instanceNames.has(name)) {
      let count = this.nameCounts.get(wanted) ?? 1;
      do name = `${wanted}$${++count}`;
      while (this.instanceNames.has(name));
      this.nameCounts.set(wanted, count);
    }
    this.instanceNames.add(name);
    return name;
  }

  private refuseUndeclared(name: string, location: Location): never {
    return fail('undeclared', `'${name}' is not declared`, location, suggestion(name, this.signals.keys()));
  }

  private declare(declaration: Declaration): void {
    const { name, type } = declaration;
    const range = this.evaluator.range(type.range);
    let signal = this.signals.get(name);
    if (signal === undefined) signal = this.addSignal(name, range, declaration);
    else if (
      signal.constant !== undefined ||
      (signal.direction && type.direction && signal.direction !== type.direction)
    ) {
      fail('declared-twice', `'${name}' is declared twice`, declaration);
    } else if (range && (range.left !== signal.range?.left || range.right !== signal.range.right)) {
      fail('declared-twice', `'${name}' is declared twice, with different ranges`, declaration);
    }
    signal.direction ??= type.direction;
    signal.signed ||= type.signed;
    const { storage } = type;
    if (storage === undefined || (storage === 'wire' && signal.storage)) return;
    signal.storage = storage;
    if (storage === 'wire' || storage === 'trireg' || storage === 'reg' || storage === 'logic' || storage === 'real')
      return;
    for (let bit = 0; bit < signal.width; bit++) this.module.nets[signal.firstNet + bit].kind = storage;
  }

  /** Nets are not found by their own names, since the escaped name `\a[0] ` is not bit 0 of the bus `a`. */
  private addSignal(name: string, range: Range | undefined, location: Location): Signal {
    const { nets } = this.module;
    const width = widthOf(range);
    const signal: Signal = {
      firstNet: nets.length,
      width,
      signed: false,
      range,
      direction: undefined,
      storage: undefined,
    };
    for (let position = 0; position < width; position++)
      nets.push({ name: bitName({ name, range }, position), location });
    this.signals.set(name, signal);
    return signal;
  }
}

export function netsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, position) => first + position);
}
