/** Rewrites a design so that Verilog has a plain form for all that is in it. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { remembered } from '../../netlist/circuit.js';
import { isPowerPinName } from '../../netlist/compile/connections.js';
import { hasOnlyPowerPins } from '../../netlist/compile/survey.js';
import { partsOf } from '../../netlist/compile/flatten.js';
import { IMPLICIT_CLOCK, UNCONNECTED } from '../../netlist/design.js';
import type { Delay, Design, Element, Instance, Module, Port, StorageLogic } from '../../netlist/design.js';
import { ModuleBuilder, primitive } from '../../netlist/module-builder.js';
import { X } from '../../netlist/values.js';
import { unknownTypes, usedModules } from './hierarchy.js';
import { Namespace, type Report } from './names.js';
import { storageTable } from './storage-table.js';
import { ILLEGAL } from './verilog-words.js';

function isNativeStorage(element: Element): element is Element & { logic: StorageLogic } {
  return element.logic.kind === 'flip-flop' || element.logic.kind === 'latch';
}

/** In an `always` block, one of clear and preset has to win. */
function asTableIfNeeded(element: Element): Element {
  if (!isNativeStorage(element) || element.inputs.length < 4) return element;
  const { both } = element.logic;
  return typeof both === 'number' && both < X ? element : { ...element, logic: storageTable(element.logic) };
}

/** Whether `<= #` can hold a storage element's delay: it has one time, and would pass a latch's short pulses. */
export function delaysInPlace({ logic, delay = [] }: Element): boolean {
  return delay.every((time) => time === (logic.kind === 'latch' ? 0 : delay[0]));
}

/** What takes several statements must be a cell, to stay one instance with one delay and the same fault sites. */
function needsCell(element: Element): boolean {
  if (isNativeStorage(element)) return element.inputs.length > 3 || !delaysInPlace(element);
  return element.logic.kind === 'function';
}

/** gatewheel lets an instance connect power pins that its cell does not list, but Verilog does not. */
function addPowerPins({ ports, nets }: Module, { connections }: Instance): void {
  for (const { port } of connections) {
    if (!isPowerPinName(port) || ports.some(({ name }) => name === port)) continue;
    ports.push({ name: String(port), direction: 'input', nets: [nets.push({ name: String(port) }) - 1] });
  }
}

class Lowering {
  readonly modules = new Map<string, Module>();
  /** The name of the input that each module gets in place of the implicit clock. */
  readonly clockPorts = new Map<string, string>();
  /** The first storage element that had to become a table. */
  firstTable: Element | undefined;
  private readonly names: Namespace;
  private readonly helpers = new Map<string, string>();

  constructor(private readonly design: Design) {
    const used = usedModules(design);
    this.names = new Namespace(ILLEGAL, [...unknownTypes(design, used), ...used.map(({ name }) => name)]);
  }

  readonly lower = remembered((module: Module): Module => {
    const nets = [...module.nets];
    const ports = [...module.ports];
    let clock: number | undefined;
    const clockNet = (): number => {
      if (clock === undefined) {
        const name = new Namespace(
          ILLEGAL,
          [...nets, ...ports, ...module.buses].map((each) => each.name),
        ).claim('clock');
        clock = nets.push({ name }) - 1;
        ports.push({ name, direction: 'input', nets: [clock] });
        this.clockPorts.set(module.name, name);
      }
      return clock;
    };
    const netOf = (net: number): number => (net === IMPLICIT_CLOCK ? clockNet() : net);
    const lowered: Module = { ...module, nets, ports, elements: [], instances: [] };
    const { file } = module.location ?? { file: { path: '', text: '' } };
    partsOf(module).forEach((part, offset) => {
      // The place in the list stands for the place in the file, which keeps the scan order.
      const location = { file, offset };
      if ('type' in part) return void lowered.instances.push({ ...this.instance(part, netOf), location });
      const output = part.output === UNCONNECTED ? nets.push({ name: 'open', internal: true }) - 1 : part.output;
      const element = asTableIfNeeded({ ...part, output, inputs: part.inputs.map(netOf), location });
      if (element.logic !== part.logic) this.firstTable ??= part;
      if (module.cell || !needsCell(element)) return void lowered.elements.push(element);
      const connections = [output, ...element.inputs].map((net, port) => ({ port, nets: [net] }));
      lowered.instances.push({ name: element.name, type: this.cellFor(element), connections, location });
    });
    const assignments = module.assignments.map(({ target, source }) => ({ target, source: netOf(source) }));
    return { ...lowered, assignments };
  });

  private instance(instance: Instance, netOf: (net: number) => number): Instance {
    const connections = instance.connections.map((each) => ({ ...each, nets: each.nets.map(netOf) }));
    const target = this.design.modules.get(instance.type);
    if (!target) return hasOnlyPowerPins(instance) ? this.filler(instance) : { ...instance, connections };
    const lowered = this.lower(target);
    if (lowered.cell) addPowerPins(lowered, instance);
    this.modules.set(instance.type, lowered);
    const clockPort = this.clockPorts.get(target.name);
    if (clockPort) connections.push({ port: clockPort, nets: [netOf(IMPLICIT_CLOCK)] });
    const type = instance.delay && target.cell ? this.delayed(lowered, instance.delay, instance) : instance.type;
    return { name: instance.name, type, connections };
  }

  /** Other tools would not skip a fill or tap cell that nothing defines, so it gets an empty definition. */
  private filler(instance: Instance): Instance {
    const { name, type } = instance;
    if (!this.modules.has(type)) this.modules.set(type, new ModuleBuilder(type, undefined, true).module);
    addPowerPins(this.modules.get(type)!, instance);
    return { name, type, connections: instance.connections.filter(({ nets }) => nets.length > 0) };
  }

  private helper(key: string, wanted: string, make: (name: string) => Module): string {
    if (!this.helpers.has(key)) {
      const name = this.names.claim(wanted);
      this.helpers.set(key, name);
      this.modules.set(name, make(name));
    }
    return this.helpers.get(key)!;
  }

  private cellFor(element: Element): string {
    const { logic, delay, inputs } = element;
    const pins = isNativeStorage(element)
      ? ['Q', 'D', logic.kind === 'latch' ? 'G' : 'CK', element.logic.clear === undefined ? 'PRE' : 'CLR', 'PRE']
      : ['Y', ...inputs.map((_, input) => `A${input + 1}`)];
    return this.helper(
      JSON.stringify([logic, delay, inputs.length]),
      `${this.design.top.name}_${logic.kind.replace('-', '_')}`,
      (name) => {
        const builder = new ModuleBuilder(name, undefined, true);
        const { module } = builder;
        for (const pin of pins.slice(0, inputs.length + 1)) {
          module.ports.push({ ...builder.bus(pin, undefined), direction: pin === pins[0] ? 'output' : 'input' });
        }
        module.elements.push({ name: pins[0], logic, delay, output: 0, inputs: inputs.map((_, input) => input + 1) });
        return module;
      },
    );
  }

  private withoutDelays(cell: Module, name: string): Module {
    const instances = cell.instances.map((instance) => {
      const inner = this.modules.get(instance.type);
      const make = (given: string): Module => this.withoutDelays(inner!, given);
      return inner
        ? { ...instance, type: this.helper(`undelayed ${inner.name}`, `${inner.name}_undelayed`, make) }
        : instance;
    });
    return {
      ...cell,
      name,
      instances,
      paths: [],
      elements: cell.elements.map((each) => ({ ...each, delay: undefined })),
    };
  }

  /** On a module, `#` sets parameters. So an instance with a delay gets a copy of its cell with that delay on each output. */
  private delayed(cell: Module, delay: Delay, user: Instance): string {
    return this.helper(`delayed ${delay} ${cell.name}`, `${cell.name}_delayed`, (name) => {
      const copy = { ...this.withoutDelays(cell, name), nets: [...cell.nets] };
      const ports = cell.ports.map((port): Port => {
        if (port.direction === 'input' || port.supply !== undefined) return port;
        if (port.direction === 'inout') {
          fail(
            'unwritable',
            `Verilog cannot hold this instance's delay on the inout '${port.name}'`,
            user.location,
            'convert to .xml',
          );
        }
        const nets = port.nets.map((inner) => {
          const output = copy.nets.push({ name: cell.nets[inner].name }) - 1;
          copy.elements.push({ name: `${port.name}_delay`, logic: primitive('wire'), output, inputs: [inner], delay });
          return output;
        });
        return { ...port, nets };
      });
      return { ...copy, ports };
    });
  }
}

export function lowerForVerilog(design: Design, report: Report): Design {
  const lowering = new Lowering(design);
  const top = lowering.lower(design.top);
  const clock = lowering.clockPorts.get(top.name);
  if (clock) {
    const message = `the flip-flops' implicit clock is now the input '${clock}': simulate the result with --clock ${clock}`;
    report(diagnostic('note', 'added-clock', message));
  }
  if (lowering.firstTable) {
    const { name, location } = lowering.firstTable;
    const message = `neither clear nor preset wins in '${name}', so it is written as a table, which takes pins that change together one at a time`;
    report(diagnostic('warning', 'storage-table', message, location));
  }
  return { modules: lowering.modules, top };
}
