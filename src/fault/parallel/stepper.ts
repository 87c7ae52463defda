import { X } from '../../netlist/values.js';
import { LOAD, type Frame } from './framer.js';
import { Kernel } from './kernel.js';
import { FIRST_INPUT, UNKNOWN, type Network } from './layout.js';

/** The good circuit, a frame at a time. It has a kernel of its own, whose memory never moves. */
export class Stepper {
  /** The value of each source, by node, in the frame last run. */
  readonly sources: Uint8Array;
  /** The part of `sources` that is the flip-flops. */
  readonly states: Uint8Array;
  private readonly outputs: Uint8Array;
  private readonly kernel = new Kernel();

  constructor(
    private readonly network: Network,
    initialStates: Uint8Array,
  ) {
    const { kernel } = this;
    const { operations, operands, nodeCount, firstState, firstPulse, firstGate, firstSink, firstNextState } = network;
    kernel.call.buildProgram(kernel.copyIn(operations), kernel.copyIn(operands), nodeCount, firstGate, firstSink);
    const [sources, outputs] = [kernel.allocate(firstGate), kernel.allocate(firstNextState - firstSink)];
    this.sources = kernel.view(sources, firstGate);
    this.outputs = kernel.view(outputs, firstNextState - firstSink);
    this.states = this.sources.subarray(firstState, firstPulse);
    this.sources[UNKNOWN >> 1] = X;
    this.states.set(initialStates);
  }

  run({ flags, inputs, loaded, pulses }: Frame): void {
    const { sources } = this;
    sources.set(inputs, FIRST_INPUT);
    sources.set(pulses, this.network.firstPulse);
    if ((flags & LOAD) !== 0) this.states.set(loaded);
    this.kernel.call.step(sources.byteOffset);
  }

  /** The observed lines in the frame last run. The array is reused. */
  observe(): Uint8Array {
    this.kernel.call.gather(0, this.outputs.length, this.outputs.byteOffset);
    return this.outputs;
  }

  /** Ends the frame: the next states become the states. */
  capture(): void {
    this.kernel.call.gather(this.outputs.length, this.states.length, this.states.byteOffset);
  }
}
