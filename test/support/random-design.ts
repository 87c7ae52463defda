/** Random designs, in a form that both the oracle and the compiler can take. */
import { compile } from '../../src/netlist/compile/compile.js';
import { IMPLICIT_CLOCK } from '../../src/netlist/design.js';
import { fromTruthTable } from '../../src/netlist/expression.js';
import { ModuleBuilder } from '../../src/netlist/module-builder.js';
import { seededRandom } from './random.js';

/** A gate. A flip-flop's or latch's inputs are data, clock, then clear and preset if it has them. */
export interface Atom {
  type: string;
  inputs: string[];
  output: string;
  /** For type 'function'. */
  truth?: (...bits: number[]) => number;
  active?: 0 | 1;
  clear?: 0 | 1;
  preset?: 0 | 1;
  /** Rise and fall, in nanoseconds. */
  delay?: [number, number];
}

export interface CellUse {
  name: string;
  cell: keyof typeof CELLS;
  /** By pin. */
  nets: Record<string, string>;
  /** Rise and fall from each of the cell's `timed` pins to every output. */
  paths?: [number, number][];
}

export interface TestDesign {
  inputs: string[];
  /** Ports too, unless the only one is IMPLICIT. */
  clocks: string[];
  outputs: string[];
  gates: (Atom & { name: string })[];
  cells: CellUse[];
}

export const IMPLICIT = '(clock)';

const logic = (output: string, inputs: string, truth: Atom['truth']): Atom => ({
  type: 'function',
  output,
  inputs: inputs.split(' '),
  truth,
});

export const CELLS = {
  MUX: {
    inputs: ['A', 'B', 'S'],
    outputs: ['Y'],
    timed: ['A', 'B', 'S'],
    atoms: [logic('Y', 'A B S', (a, b, s) => (s ? b : a))],
  },
  AOI: {
    inputs: ['A', 'B', 'C'],
    outputs: ['Y'],
    timed: ['A', 'B', 'C'],
    atoms: [logic('Y', 'A B C', (a, b, c) => 1 - ((a & b) | c))],
  },
  ADDER: {
    inputs: ['A', 'B', 'C'],
    outputs: ['S', 'CO'],
    timed: ['A', 'B', 'C'],
    atoms: [logic('S', 'A B C', (a, b, c) => a ^ b ^ c), logic('CO', 'A B C', (a, b, c) => +(a + b + c > 1))],
  },
  SCAN: {
    inputs: ['D', 'SI', 'SE', 'CK', 'RN'],
    outputs: ['Q', 'QN'],
    timed: ['CK', 'RN'],
    atoms: [
      logic('next', 'D SI SE', (data, scan, enable) => (enable ? scan : data)),
      { type: 'flip-flop', inputs: ['next', 'CK', 'RN'], output: 'state', active: 1, clear: 0 },
      logic('Q', 'state', (state) => state),
      logic('QN', 'state', (state) => 1 - state),
    ] as Atom[],
  },
  CLOCK_GATE: {
    inputs: ['E', 'CK'],
    outputs: ['GCK'],
    timed: ['CK'],
    atoms: [
      { type: 'latch', inputs: ['E', 'CK'], output: 'on', active: 0 },
      logic('GCK', 'on CK', (on, clock) => on & clock),
    ] as Atom[],
  },
};

export interface Features {
  gates?: number;
  flipFlops?: number;
  /** A clock port with a tree of buffers, in place of the implicit clock. */
  clockTree?: boolean;
  /** Asynchronous pins, driven by the input `reset`. */
  resets?: boolean;
  cells?: boolean;
  /** A second clock, both edges, gated and derived clocks, and resets from logic. */
  wildClocks?: boolean;
  latches?: boolean;
  tristates?: boolean;
  feedback?: boolean;
  /** The share of the gates that have delays. */
  delays?: number;
}

export function randomDesign(seed: number, features: Features = {}): TestDesign {
  const { below, pick, chance } = seededRandom(seed);
  const { gates: gateCount = 14, flipFlops = 0, wildClocks, cells } = features;
  const resets = features.resets || wildClocks;
  const clockTree = features.clockTree || wildClocks || features.latches || resets;
  const data = Array.from({ length: 3 + below(3) }, (_, index) => `i${index}`);
  const clocks = clockTree ? ['clock', ...(wildClocks ? ['clock2'] : [])] : flipFlops > 0 ? [IMPLICIT] : [];
  const design: TestDesign = {
    inputs: [...data, ...(resets ? ['reset'] : [])],
    clocks,
    outputs: [],
    gates: [],
    cells: [],
  };
  const delay = (): [number, number] => [1 + below(4), 1 + below(4)];
  const addGate = (atom: Atom) =>
    design.gates.push({
      ...atom,
      name: `g${design.gates.length}`,
      ...(chance(features.delays ?? 0) && { delay: delay() }),
    });
  const addCell = (cell: CellUse['cell'], nets: string[]) => {
    const { inputs, outputs, timed } = CELLS[cell];
    const paths = chance(features.delays ?? 0) ? timed.map(delay) : undefined;
    design.cells.push({
      name: `c${design.cells.length}`,
      cell,
      paths,
      nets: Object.fromEntries([...inputs, ...outputs].map((pin, index) => [pin, nets[index]])),
    });
  };

  const nets = [...data, ...Array.from({ length: flipFlops }, (_, index) => `q${index}`)];
  const clockNets = [...clocks];
  if (clockTree) {
    addGate({ type: 'not', inputs: ['clock'], output: 'clockLow' });
    addGate({ type: 'not', inputs: ['clockLow'], output: 'clockA' });
    addGate({ type: 'buf', inputs: ['clock'], output: 'clockB' });
    clockNets.push('clockA', 'clockB');
  }
  if (resets) addGate({ type: 'not', inputs: ['reset'], output: 'resetLow' });
  const any = () =>
    features.feedback && chance(0.08) ? `n${below(gateCount)}` : nets[Math.max(below(nets.length), below(nets.length))];
  const some = (count: number) => Array.from({ length: count }, any);
  if (wildClocks) {
    addCell('CLOCK_GATE', [pick(nets), 'clock', 'gated']);
    addGate({ type: 'and', inputs: [pick(nets), 'clockB'], output: 'anded' });
    clockNets.push('gated', 'anded', 'clockLow', pick(nets));
  }
  for (let index = 0; index < gateCount; index++) {
    const output = `n${index}`;
    if (cells && chance(0.25)) {
      const cell = pick(['MUX', 'AOI', 'ADDER'] as const);
      addCell(cell, [...some(3), output, `${output}c`]);
      if (cell === 'ADDER') nets.push(`${output}c`);
    } else if (features.tristates && chance(0.12)) {
      for (let driver = below(3); driver < 3; driver++)
        addGate({ type: pick(['bufif1', 'notif0']), inputs: some(2), output });
    } else if (features.latches && chance(0.12)) {
      const clear = chance(0.3) ? 1 : undefined;
      const inputs = [any(), chance(0.7) ? pick(clockNets) : any(), ...(clear ? [any()] : [])];
      addGate({ type: 'latch', inputs, output, active: pick([0, 1]), clear });
    } else {
      const type = pick(['and', 'nand', 'or', 'nor', 'xor', 'xnor', 'not', 'buf', 'nand', 'nor']);
      addGate({
        type,
        output,
        inputs: some(type === 'not' || type === 'buf' ? 1 : chance(0.06) ? pick([7, 9, 18]) : 2 + below(2)),
      });
    }
    nets.push(output);
  }
  for (let index = 0; index < flipFlops; index++) {
    const [clock, output] = [pick(clockNets), `q${index}`];
    const control = (usual: string) => (wildClocks && chance(0.25) ? any() : usual);
    if (cells && resets && chance(0.4)) {
      addCell('SCAN', [...some(3), clock, control('resetLow'), output, `${output}n`]);
      design.outputs.push(`${output}n`);
      continue;
    }
    const clear = resets && chance(0.6) ? 1 : undefined;
    const preset = resets && chance(0.2) ? 0 : undefined;
    const inputs = [any(), clock, ...(clear ? [control('reset')] : []), ...(preset === 0 ? [control('resetLow')] : [])];
    addGate({ type: 'flip-flop', inputs, output, active: wildClocks && chance(0.3) ? 0 : 1, clear, preset });
  }
  design.outputs = [...new Set([...design.outputs, nets.at(-1)!, ...some(3)])];
  return design;
}

/** Rows for the design's inputs and then, under scan, its flip-flops. `reset` is 1 at first and seldom after. */
export function randomRows(seed: number, design: TestDesign, count: number, { unknowns = 0, scan = false } = {}) {
  const { pick, chance } = seededRandom(seed + 1_000_003);
  const flipFlops =
    design.gates.filter(({ type }) => type === 'flip-flop').length +
    design.cells.filter(({ cell }) => cell === 'SCAN').length;
  const columns = [...design.inputs, ...Array<string>(scan ? flipFlops : 0).fill('')];
  const value = (name: string, row: number) => {
    if (chance(unknowns)) return pick(name ? ['X', 'X', 'Z'] : ['X']);
    return name === 'reset' ? String(+(row === 0 || chance(0.15))) : pick(['0', '1']);
  };
  return Array.from({ length: count }, (_, row) => columns.map((name) => value(name, row)).join(''));
}

/** The real clock ports, for the `clocks` of a stimulus. */
export function clockPorts(design: TestDesign) {
  return design.clocks.filter((clock) => clock !== IMPLICIT);
}

function buildModule(
  name: string,
  inputs: string[],
  outputs: string[],
  atoms: (Atom & { name?: string })[],
  cell: boolean,
) {
  const builder = new ModuleBuilder(name, undefined, cell);
  for (const port of inputs) builder.module.ports.push({ ...builder.bus(port, undefined), direction: 'input' });
  for (const port of outputs) builder.module.ports.push({ ...builder.bus(port, undefined), direction: 'output' });
  for (const { name, type, inputs, output, truth, active, clear, preset, delay } of atoms) {
    const storage = type === 'flip-flop' || type === 'latch';
    const expression =
      truth && fromTruthTable(inputs.length, (row) => truth(...inputs.map((_, index) => (row >> index) & 1)) === 1);
    builder.module.elements.push({
      name: name ?? output,
      logic: expression
        ? { kind: 'function', expression }
        : storage
          ? { kind: type, active, clear, preset }
          : { kind: 'primitive', name: type },
      output: builder.net(output),
      inputs: inputs.map((net) => (net === IMPLICIT ? IMPLICIT_CLOCK : builder.net(net))),
      delay: delay?.map((time) => time * 1e6),
    });
  }
  return builder;
}

export function compileDesign(design: TestDesign) {
  const top = buildModule('top', [...design.inputs, ...clockPorts(design)], design.outputs, design.gates, false);
  const modules = new Map([['top', top.module]]);
  for (const { name, cell, nets, paths } of design.cells) {
    const { inputs, outputs, atoms, timed } = CELLS[cell];
    const type = paths ? `${cell}_${name}` : cell;
    const builder = buildModule(type, inputs, outputs, atoms, true);
    paths?.forEach((delay, index) => {
      const from = builder.net(timed[index]);
      for (const to of outputs)
        builder.module.paths.push({ from, to: builder.net(to), delay: delay.map((time) => time * 1e6) });
    });
    modules.set(type, builder.module);
    top.module.instances.push({
      name,
      type,
      connections: Object.entries(nets).map(([port, net]) => ({ port, nets: [top.net(net)] })),
    });
  }
  return compile({ modules, top: top.module }, { delay: 'annotated' });
}
