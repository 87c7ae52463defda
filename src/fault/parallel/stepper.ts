/** The good circuit, a frame at a time. The network becomes a list of two-input ANDs, which `assembly/stepper.ts` runs. */
import { remembered } from '../../netlist/circuit.js';
import { groupByKey, IntList } from '../../netlist/int-list.js';
import { X } from '../../netlist/values.js';
import { LOAD, type Frame } from './framer.js';
import { Kernel } from './kernel.js';
import { AND, BUFFER, FIRST_INPUT, XOR, type Network } from './layout.js';

/** The kernel takes this many steps at once. */
const STRIDE = 4;

/** Literals count the sources and then the steps. */
interface Program {
  readonly operands: Int32Array;
  readonly sinks: Int32Array;
}

const programOf = remembered(({ operations, operands, firstGate, firstSink, nodeCount }: Network): Program => {
  const pairs = new IntList();
  const levels = new IntList();
  let depth = 0;
  const and = (first: number, second: number): number => {
    pairs.push(first);
    pairs.push(second);
    const level = 1 + Math.max(levels.items[first >> 1], levels.items[second >> 1]);
    if (level > depth) depth = level;
    return 2 * levels.push(level);
  };
  const or = (first: number, second: number): number => and(first ^ 1, second ^ 1) ^ 1;
  const literals = new Int32Array(nodeCount);
  for (let node = 0; node < firstGate; node++) literals[node] = 2 * levels.push(0);
  const operand = (slot: number): number => literals[operands[slot] >> 1] ^ (operands[slot] & 1);
  for (let node = firstGate; node < nodeCount; node++) {
    const first = operand(3 * node);
    const second = operand(3 * node + 1);
    if (operations[node] === BUFFER) literals[node] = first;
    else if (operations[node] === AND) literals[node] = and(first, second);
    else if (operations[node] === XOR) literals[node] = or(and(first, second ^ 1), and(first ^ 1, second));
    else {
      const third = operand(3 * node + 2);
      // This form is known where the two choices agree, whatever the select.
      literals[node] = or(and(second, or(first ^ 1, third)), and(first, third));
    }
  }

  // Level by level, no step waits for the one just before it.
  const { items } = groupByKey(levels.toArray(), depth + 1);
  const places = new Int32Array(items.length);
  for (let place = 0; place < items.length; place++) places[items[place]] = place;
  const moved = (literal: number): number => 2 * places[literal >> 1] + (literal & 1);
  const ordered = new Int32Array(2 * STRIDE * Math.ceil(pairs.length / 2 / STRIDE));
  for (let slot = 0; slot < pairs.length; slot++)
    ordered[slot] = moved(pairs.items[2 * (items[firstGate + (slot >> 1)] - firstGate) + (slot & 1)]);
  return { operands: ordered, sinks: literals.slice(firstSink).map(moved) };
});

export class Stepper {
  /** The value of each source, by node, in the frame last run. */
  readonly sources: Uint8Array;
  /** The part of `sources` that is the flip-flops. */
  readonly states: Uint8Array;
  private readonly outputs: Uint8Array;
  private readonly kernel = new Kernel();
  private readonly pairs: number;
  private readonly program: number;
  private readonly programEnd: number;
  private readonly sinks: number;

  constructor(
    private readonly network: Network,
    initialStates: Uint8Array,
  ) {
    const { kernel } = this;
    const { firstState, firstPulse, firstGate, firstSink, firstNextState } = network;
    const { operands, sinks } = programOf(network);
    const pairs = (this.pairs = kernel.allocate(2 * firstGate + operands.length));
    this.program = kernel.copyIn(operands.map((literal) => pairs + literal));
    this.programEnd = this.program + operands.byteLength;
    this.sinks = kernel.copyIn(sinks.map((literal) => pairs + literal));
    const [sources, outputs] = [kernel.allocate(firstGate), kernel.allocate(firstNextState - firstSink)];
    this.sources = kernel.bytes.subarray(sources, sources + firstGate);
    this.outputs = kernel.bytes.subarray(outputs, outputs + firstNextState - firstSink);
    this.states = this.sources.subarray(firstState, firstPulse);
    this.sources[1] = X;
    this.states.set(initialStates);
  }

  run({ flags, inputs, loaded, pulses }: Frame): void {
    const { sources } = this;
    sources.set(inputs, FIRST_INPUT);
    sources.set(pulses, this.network.firstPulse);
    if ((flags & LOAD) !== 0) this.states.set(loaded);
    this.kernel.call.step(sources.byteOffset, sources.length, this.pairs, this.program, this.programEnd);
  }

  /** The observed lines in the frame last run. The array is reused. */
  observe(): Uint8Array {
    this.kernel.call.gather(this.sinks, this.outputs.length, this.outputs.byteOffset);
    return this.outputs;
  }

  /** Ends the frame: the next states become the states. */
  capture(): void {
    this.kernel.call.gather(this.sinks + 4 * this.outputs.length, this.states.length, this.states.byteOffset);
  }
}
