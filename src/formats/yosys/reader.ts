/** What Yosys's `write_json` gives for a design at gate level. Its lists of bits start at the rightmost. */
import { fail, GatewheelError } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Bus, Module } from '../../netlist/design.js';
import { bitName, ModuleBuilder } from '../../netlist/module-builder.js';
import { parseValue, X, type Value } from '../../netlist/values.js';
import { LookUpTables } from '../look-up-table.js';
import type { DesignReader } from '../reader.js';
import { checkGateLevel, initialised } from './cells.js';
import { JsonObject, parseJson } from './json.js';
import { isTableCell, tableElement } from './tables.js';

/** A signal's number, or a constant. */
type Bit = number | string;

function bitsOf(owner: JsonObject, name: string): Bit[] {
  const bits = owner.members.get(name);
  const isBit = (bit: unknown): bit is Bit =>
    Number.isInteger(bit) || (typeof bit === 'string' && /^[01xz]$/.test(bit));
  if (!Array.isArray(bits) || !bits.every(isBit)) owner.wrong(name, 'a list of signal numbers and constant bits');
  checkLimit('busWidth', bits.length, owner.location);
  return bits.toReversed();
}

/** An attribute or a parameter as binary digits. Older versions of Yosys write it as a number. */
function digitsOf(owner: JsonObject, name: string): string {
  const value = owner.members.get(name);
  return typeof value === 'number'
    ? (value >>> 0).toString(2).padStart(32, '0')
    : typeof value === 'string'
      ? value
      : '';
}

function hasAttribute(module: JsonObject, name: string): boolean {
  return digitsOf(module.object('attributes'), name).includes('1');
}

class ModuleReader extends ModuleBuilder {
  private readonly signals = new Map<number, number>();
  private readonly initials = new Map<Bit, Value>();
  private readonly tables = new LookUpTables();

  /** Ports name a signal first, then the designer's wires, then Yosys's own. Later names are assigned from the first. */
  read(json: JsonObject): void {
    const ports = json.object('ports').objects();
    const isInput = ([, port]: [string, JsonObject]): number => Number(port.members.get('direction') !== 'output');
    const inputsFirst = ports.toSorted((first, second) => isInput(second) - isInput(first));
    const buses = new Map(inputsFirst.map(([name, port]) => [name, this.declare(name, port)]));
    for (const [name, port] of ports) {
      const direction = port.string('direction');
      if (direction !== 'input' && direction !== 'output' && direction !== 'inout') {
        return port.wrong('direction', 'input, output or inout');
      }
      const bus = buses.get(name)!;
      if (bus.nets.length > 0) this.module.ports.push({ ...bus, direction, location: port.location });
    }
    const wires = json.object('netnames').objects();
    for (const [name, wire] of wires) {
      this.noteInitial(wire);
      if (buses.has(name) || wire.members.get('hide_name')) continue;
      const bus = this.declare(name, wire);
      if (bus.range) this.module.buses.push(bus);
    }
    for (const [name, wire] of wires) if (wire.members.get('hide_name')) this.declareHidden(name, wire);
    for (const [name, cell] of json.object('cells').objects()) this.readCell(name, cell);
  }

  private shapeOf(name: string, wire: JsonObject, width: number): Pick<Bus, 'name' | 'range'> {
    const low = wire.members.get('offset') ?? 0;
    if (typeof low !== 'number' || !Number.isSafeInteger(low)) return wire.wrong('offset', 'a whole number');
    if (name === '') fail('syntax', 'a wire needs a name', wire.location);
    if (width === 0 || (width === 1 && low === 0)) return { name };
    const high = low + width - 1;
    return { name, range: wire.members.get('upto') ? { left: low, right: high } : { left: high, right: low } };
  }

  private declare(name: string, wire: JsonObject): Bus {
    const bits = bitsOf(wire, 'bits');
    const shape = this.shapeOf(name, wire, bits.length);
    const nets = bits.map((bit, position) => {
      const net = this.module.nets.push({ name: bitName(shape, position), location: wire.location }) - 1;
      if (typeof bit === 'number' && !this.signals.has(bit)) this.signals.set(bit, net);
      else this.module.assignments.push({ target: net, source: this.netOf(bit) });
      return net;
    });
    return { ...shape, nets };
  }

  private declareHidden(name: string, wire: JsonObject): void {
    const bits = bitsOf(wire, 'bits');
    const shape = this.shapeOf(name, wire, bits.length);
    bits.forEach((bit, position) => {
      if (typeof bit === 'string' || this.signals.has(bit)) return;
      this.signals.set(bit, this.internalNet(bitName(shape, position), wire.location));
    });
  }

  private noteInitial(wire: JsonObject): void {
    const digits = digitsOf(wire.object('attributes'), 'init');
    if (digits === '') return;
    bitsOf(wire, 'bits').forEach((bit, position, { length }) => {
      const value = parseValue(digits.at(position - length) ?? '0');
      if (value >= 0 && value < X) this.initials.set(bit, value);
    });
  }

  private netOf(bit: Bit): number {
    if (typeof bit === 'string') return this.literal(parseValue(bit));
    if (!this.signals.has(bit)) this.signals.set(bit, this.internalNet(`$${bit}`, this.module.location));
    return this.signals.get(bit)!;
  }

  private readCell(name: string, cell: JsonObject): void {
    const { location } = cell;
    const type = cell.string('type');
    const pins = cell.object('connections');
    const netsOf = (port: string): number[] => bitsOf(pins, port).map((bit) => this.netOf(bit));
    // It only records the hierarchy that flattening removed.
    if (type === '$scopeinfo') return;
    const parameters = cell.object('parameters');
    if (isTableCell(type)) {
      const table = { name, type, location, netsOf, digitsOf: (key: string) => digitsOf(parameters, key) };
      return void this.module.elements.push(tableElement(table, this.tables));
    }
    checkGateLevel(type, location);
    const [parameter] = parameters.members.keys();
    if (parameter !== undefined) {
      const hint = "give Yosys the module's source, and run 'hierarchy -top NAME' before write_json";
      fail('unsupported', `'${name}' sets the parameter ${parameter} of '${type}'`, location, hint);
    }
    const initial = pins.members.has('Q') ? this.initials.get(bitsOf(pins, 'Q')[0]) : undefined;
    const connections = Array.from(pins.members.keys(), (port) => ({
      // Yosys numbers the pins of a cell that was connected by position and that it has no definition of.
      port: /^\$[1-9]\d*$/.test(port) ? Number(port.slice(1)) - 1 : port,
      nets: netsOf(port),
    }));
    this.module.instances.push({ name, type: initialised(type, initial), connections, location });
  }
}

export const readYosysJson: DesignReader = (files) => {
  const modules: Module[] = [];
  const cells: Module[] = [];
  let top: string | undefined;
  for (const { source, library } of files) {
    const root = parseJson(source);
    if (!(root instanceof JsonObject) || !root.members.has('modules')) {
      const hint = "a JSON netlist is what Yosys's write_json gives";
      fail('syntax', 'this JSON has no "modules", so it is not a netlist', { file: source, offset: 0 }, hint);
    }
    for (const [name, json] of root.object('modules').objects()) {
      // A black box only declares the ports of a cell that a library must define.
      if (hasAttribute(json, 'blackbox')) continue;
      const reader = new ModuleReader(name, json.location, library || hasAttribute(json, 'whitebox'));
      try {
        reader.read(json);
      } catch (error) {
        if (!(error instanceof GatewheelError) || error.diagnostics[0].code !== 'not-gate-level') throw error;
        reader.module.problem = error.diagnostics[0];
      }
      (reader.module.cell ? cells : modules).push(reader.module);
      if (!library && hasAttribute(json, 'top')) top ??= name;
    }
  }
  return { modules, cells, top };
};
