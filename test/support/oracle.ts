/**
 * The judge of the simulators: one circuit with at most one fault, on characters and plain objects, with every gate
 * evaluated at every step. It imports nothing from `src`.
 */
import { CELLS, clockPorts, IMPLICIT, type Atom, type TestDesign } from './random-design.js';

export interface OracleOptions {
  init?: '0' | '1' | 'X';
  /** An even number of nanoseconds. */
  period?: number;
  scan?: boolean;
  transition?: boolean;
}

/** `site` is `instance/pin`, or `input net` or `output net` for a port. */
export interface OracleFault {
  site: string;
  value: '0' | '1';
}

interface Gate extends Omit<Atom, 'inputs'> {
  inputs: { net: string; site?: string }[];
  site?: string;
  paths?: [number, number][];
  result: string;
  driven: string;
  due?: number;
  seen?: string[];
  moved: number[];
  movedAt?: number;
}

/** The circuit loops through a flip-flop or a delay. Where that is cut short decides what follows, so there is no one right answer. */
export class Unsettled extends Error {}

const known = (value: string) => value === '0' || value === '1';
const not = (value: string) => ({ 0: '1', 1: '0' })[value] ?? 'X';
const all = (values: string[]) => (values.includes('0') ? '0' : values.every((value) => value === '1') ? '1' : 'X');
const any = (values: string[]) => not(all(values.map(not)));
const agreed = (values: string[]) => (values.every((value) => value === values[0]) ? values[0] : 'X');

/** The agreed result over all ways to fill in the unknown values. */
function exactly(values: string[], result: (bits: number[]) => string): string {
  const unknown = values.findIndex((value) => !known(value));
  if (unknown < 0) return result(values.map(Number));
  return agreed(['0', '1'].map((bit) => exactly(values.with(unknown, bit), result)));
}

function combine({ type, truth }: Gate, values: string[]) {
  const parity = values.every(known) ? String(values.filter((value) => value === '1').length % 2) : 'X';
  const driving = values.filter((value) => value !== 'Z');
  switch (type) {
    case 'and':
    case 'buf':
      return all(values);
    case 'nand':
    case 'not':
      return not(all(values));
    case 'or':
      return any(values);
    case 'nor':
      return not(any(values));
    case 'xor':
      return parity;
    case 'xnor':
      return not(parity);
    case 'bufif1':
      return { 0: 'Z', 1: all([values[0]]) }[values[1]] ?? 'X';
    case 'notif0':
      return { 1: 'Z', 0: not(values[0]) }[values[1]] ?? 'X';
    case 'bus':
      return driving.length > 0 ? agreed(driving) : 'Z';
    case 'paths':
      return values[0];
    default:
      return exactly(values, (bits) => String(truth!(...bits)));
  }
}

function gatesOf(design: TestDesign) {
  const gates: Gate[] = [];
  const add = (gate: Omit<Gate, 'result' | 'driven' | 'moved'>) =>
    gates.push({ ...gate, result: 'X', driven: 'X', moved: [] });
  for (const net of [...design.inputs, ...design.clocks])
    add({ type: 'input', inputs: [], output: net, site: `input ${net}` });
  for (const { name, ...atom } of design.gates) {
    const storage = atom.active !== undefined;
    const pins = ['D', atom.type === 'latch' ? 'G' : 'CK', atom.clear === undefined ? 'PRE' : 'CLR', 'PRE'];
    const inputs = atom.inputs.map((net, index) => ({
      net,
      site: net === IMPLICIT ? undefined : `${name}/${storage ? pins[index] : index + 1}`,
    }));
    add({ ...atom, inputs, site: `${name}/${storage ? 'Q' : 'Y'}` });
  }
  for (const { name, cell, nets, paths } of design.cells) {
    const { inputs, outputs, atoms, timed } = CELLS[cell];
    const read = (pin: string) =>
      inputs.includes(pin) ? { net: nets[pin], site: `${name}/${pin}` } : { net: `${name}:${pin}` };
    const write = (pin: string) => ({ output: nets[pin], site: `${name}/${pin}` });
    for (const atom of atoms) {
      const direct = outputs.includes(atom.output) && !paths;
      add({
        ...atom,
        inputs: atom.inputs.map(read),
        ...(direct ? write(atom.output) : { output: `${name}:${atom.output}` }),
      });
    }
    if (paths)
      for (const pin of outputs) add({ type: 'paths', paths, inputs: [pin, ...timed].map(read), ...write(pin) });
  }
  for (const net of new Set(gates.map(({ output }) => output))) {
    const drivers = gates.filter(({ output }) => output === net);
    if (drivers.length < 2) continue;
    drivers.forEach((driver, index) => (driver.output = `${net}#${index}`));
    add({ type: 'bus', inputs: drivers.map(({ output }) => ({ net: output })), output: net });
  }
  return gates;
}

/** For each gate, those of `gates` that lead to it through `gates`. */
function ancestors(gates: Gate[]) {
  const byNet = new Map(gates.map((gate) => [gate.output, gate]));
  const parents = ({ inputs }: Gate) => inputs.flatMap(({ net }) => byNet.get(net) ?? []);
  return new Map(
    gates.map((gate) => {
      const found = new Set(parents(gate));
      for (const each of found) for (const parent of parents(each)) found.add(parent);
      return [gate, found];
    }),
  );
}

export class Oracle {
  /** Some group of gates was set to X. */
  looped = false;
  private readonly gates: Gate[];
  private readonly byNet: Map<string, Gate>;
  private readonly groups: Gate[][] = [];
  private readonly deferred: Gate[];
  private now = 0;
  private held: Set<Gate>;
  private starting = true;
  private loading = false;
  /** What reached a slow site in the cycle before; undefined in a fault-free cycle. */
  private before: string | undefined;
  private reached = 'X';

  constructor(
    private readonly design: TestDesign,
    private readonly options: OracleOptions = {},
    private readonly fault?: OracleFault,
  ) {
    const gates = (this.gates = gatesOf(design));
    this.byNet = new Map(gates.map((gate) => [gate.output, gate]));
    this.deferred = gates.filter(({ type, delay, paths }) => type === 'flip-flop' || delay || paths);
    const instant = gates.filter((gate) => gate.type !== 'input' && !this.deferred.includes(gate));
    const above = ancestors(instant);
    const rank = (gate: Gate) => new Set([gate, ...above.get(gate)!]).size;
    for (const gate of instant.toSorted((first, second) => rank(first) - rank(second))) {
      const group = this.groups.find(([member]) => above.get(gate)!.has(member) && above.get(member)!.has(gate));
      if (group) group.push(gate);
      else this.groups.push([gate]);
    }

    const storage = gates.filter(({ active }) => active !== undefined);
    for (const gate of storage) gate.result = gate.driven = options.init ?? 'X';
    this.held = new Set(storage.filter(({ result }) => result !== 'X'));
    for (let changed = true; changed;) {
      changed = false;
      for (const gate of gates) {
        gate.seen = this.inputsOf(gate);
        if (gate.type !== 'input' && gate.result === 'X' && (gate.result = gate.driven = this.evaluate(gate)) !== 'X')
          changed = true;
      }
    }
  }

  /** Applies one vector, and gives the response. */
  apply(row: string, index: number) {
    const { design, options } = this;
    const flipFlops = this.gates.filter(({ type }) => type === 'flip-flop');
    const launch = options.scan && options.transition;
    design.inputs.forEach((net, column) => this.set(this.byNet.get(net)!, row[column]));
    if (options.scan) flipFlops.forEach((gate, column) => this.set(gate, row[design.inputs.length + column]));
    if (options.scan && this.starting) this.held = new Set([...this.held, ...flipFlops]);
    this.loading = options.scan === true;
    let response = '';
    for (let cycle = 0; cycle < (launch ? 2 : 1); cycle++) {
      this.before = (launch ? cycle : index) === 0 ? undefined : this.reached;
      this.clock('0');
      this.run(design.clocks.length > 0 ? 0.5 : 1);
      this.endCycle();
      response = design.outputs.map((net) => this.through(`output ${net}`, this.valueOf(net))).join('');
      if (design.clocks.length === 0) continue;
      this.clock('1');
      this.run(0.5);
      if (!options.scan) continue;
      this.clock('0');
      if (options.period) this.instant();
      else this.run(0);
    }
    return options.scan ? response + flipFlops.map(({ result }) => result).join('') : response;
  }

  private set(gate: Gate, value: string) {
    Object.assign(gate, { result: value, driven: value, due: undefined });
  }

  private clock(value: string) {
    for (const net of this.design.clocks) this.set(this.byNet.get(net)!, value);
  }

  private endCycle() {
    this.starting = this.loading = false;
    this.held.clear();
    const site = this.fault?.site;
    const pin = this.gates.flatMap(({ inputs }) => inputs).find((input) => input.site === site);
    const net = site?.startsWith('output ') ? site.slice(7) : pin?.net;
    if (site) this.reached = net ? this.valueOf(net) : this.gates.find((gate) => gate.site === site)!.driven;
  }

  private through(site: string | undefined, value: string, onBus = false) {
    if (site === undefined || site !== this.fault?.site) return value;
    if (!this.options.transition) return this.fault.value;
    if (this.before === undefined || (onBus && value === 'Z')) return value;
    return (this.fault.value === '0' ? all : any)([value, this.before]);
  }

  private valueOf(net: string) {
    const { site, driven } = this.byNet.get(net)!;
    return this.through(site, driven, net.includes('#'));
  }

  private inputsOf({ inputs }: Gate) {
    return inputs.map(({ net, site }) => this.through(site, this.valueOf(net)));
  }

  private evaluate(gate: Gate) {
    const now = this.inputsOf(gate);
    const old = gate.seen!;
    gate.seen = now;
    if (gate.paths) {
      const moved = gate.paths.flatMap((_, index) => (now[index + 1] === old[index + 1] ? [] : [index]));
      if (moved.length > 0)
        Object.assign(gate, {
          moved: gate.movedAt === this.now ? [...gate.moved, ...moved] : moved,
          movedAt: this.now,
        });
    }
    if (gate.active === undefined) return combine(gate, now);

    const held = this.held.has(gate);
    const level = (value: string, active: number) => (active ? all([value]) : not(value));
    const forced = (wanted: string, [, , ...controls]: string[]) => {
      const clear = gate.clear === undefined ? '0' : level(controls.shift()!, gate.clear);
      const preset = gate.preset === undefined ? '0' : level(controls[0], gate.preset);
      const levels = [clear, preset].map((value) => (held && value === 'X' ? '0' : value));
      return exactly(levels, ([clears, presets]) => [wanted, '1', '0', 'X'][2 * clears + presets]);
    };
    let state = gate.result;
    if (gate.type === 'latch') {
      const enable = level(now[1], gate.active);
      if (!held || enable !== 'X') state = exactly([enable], ([open]) => (open ? all([now[0]]) : state));
    } else if (!this.loading) {
      const edge = level(old[1], gate.active) + level(now[1], gate.active);
      const taken = forced(all([old[0]]), old);
      if (edge === '01') state = taken;
      else if (!held && (edge === '0X' || edge === 'X1')) state = agreed([state, taken]);
    }
    return forced(state, now);
  }

  private delayOf({ delay, paths, moved, movedAt, driven, result }: Gate) {
    if (!paths) return !delay ? 0 : ({ 0: delay[1], 1: delay[0] }[result] ?? Math.min(...delay));
    // Until a pin moves after time 0, every path counts from then.
    if (!movedAt) [moved, movedAt] = [[...paths.keys()], 0];
    const rising = result === '1' || (result === 'X' && driven === '0');
    return Math.max(0, movedAt + Math.min(...moved.map((index) => paths[index][rising ? 0 : 1])) - this.now);
  }

  private settleGroup(group: Gate[]) {
    const pinned = new Set<Gate>();
    for (let states: string[][] = []; ;) {
      const results = group.map((gate) => (pinned.has(gate) ? 'X' : this.evaluate(gate)));
      const before = group.map(({ output }) => this.valueOf(output)).join('');
      group.forEach((gate, index) => (gate.result = gate.driven = results[index]));
      const state = group.map(({ output }) => this.valueOf(output));
      if (state.join('') === before) return;
      const repeat = states.findIndex((earlier) => earlier.join('') === state.join(''));
      if (repeat < 0) states.push(state);
      else {
        const changing = group.filter((_, index) =>
          states.slice(repeat).some((earlier) => earlier[index] !== state[index]),
        );
        for (const [gate, above] of ancestors(changing)) if (above.has(gate)) pinned.add(gate);
        for (const gate of pinned) this.set(gate, 'X');
        this.looped = true;
        states = [];
      }
    }
  }

  private instant() {
    for (let subcycle = 0; subcycle === 0 || this.gates.some(({ due }) => due === this.now); subcycle++) {
      if (subcycle > 100) throw new Unsettled();
      for (const gate of this.gates) if (gate.due === this.now) this.set(gate, gate.result);
      for (const group of this.groups) this.settleGroup(group);
      for (const gate of this.deferred) {
        const result = this.evaluate(gate);
        if (result === gate.result) continue;
        gate.result = result;
        gate.due = result === gate.driven ? undefined : this.now + this.delayOf(gate);
      }
    }
  }

  private run(partOfPeriod: number) {
    const end = this.now + (this.options.period ? this.options.period * partOfPeriod : 400);
    do {
      this.instant();
      this.now = Math.min(end, ...this.gates.map(({ due }) => due ?? end));
    } while (this.now < end);
    if (!this.options.period && this.gates.some(({ due }) => due !== undefined)) throw new Unsettled();
  }
}

export function oracleResponses(design: TestDesign, rows: string[], options: OracleOptions = {}) {
  const oracle = new Oracle(design, options);
  return rows.map((row, index) => oracle.apply(row, index));
}

export function oracleFaults(design: TestDesign): OracleFault[] {
  const sites = gatesOf(design).flatMap(({ site, inputs }) => [site, ...inputs.map((input) => input.site)]);
  const ports = [
    ...[...design.inputs, ...clockPorts(design)].map((net) => `input ${net}`),
    ...design.outputs.map((net) => `output ${net}`),
  ];
  const pins = sites.filter((site) => site?.includes('/')) as string[];
  return [...new Set([...pins, ...ports])].flatMap((site) => (['0', '1'] as const).map((value) => ({ site, value })));
}

/** `detections` lists [vector from 1, place in the response], up to `limit` vectors. 'unsettled' has no one right verdict. */
export function oracleVerdict(
  design: TestDesign,
  rows: string[],
  good: string[],
  fault: OracleFault,
  options: OracleOptions = {},
  limit = 1,
) {
  const oracle = new Oracle(design, options, fault);
  const detections: [number, number][] = [];
  let status = 'undetected';
  try {
    for (let index = 0; index < rows.length && new Set(detections.map(([vector]) => vector)).size < limit; index++) {
      [...oracle.apply(rows[index], index)].forEach((value, place) => {
        if (!known(good[index][place]) || value === good[index][place]) return;
        if (known(value)) detections.push([index + 1, place]);
        else status = 'possible';
      });
    }
  } catch (error) {
    if (!(error instanceof Unsettled)) throw error;
    return { status: 'unsettled', vector: null, detections, looped: true };
  }
  return {
    status: detections.length > 0 ? 'detected' : status,
    vector: detections[0]?.[0] ?? null,
    detections,
    looped: oracle.looped,
  };
}
