import type { StimulusTarget } from '../netlist/stimulus.js';
import type { LogicSimulator } from './simulator.js';

/** Hears of each read. `states` tells the flip-flops from the observed lines. The arrays are lent. */
export type ReadListener = (values: Uint8Array, expected: Uint8Array | undefined, states: boolean) => void;

/** Plays a stimulus into the event simulator. */
export class SimulatorDriver implements StimulusTarget {
  private readonly outputs: Uint8Array;
  private readonly states: Uint8Array;

  constructor(
    readonly simulator: LogicSimulator,
    private readonly onRead: ReadListener,
    private readonly observed = simulator.circuit.outputs,
  ) {
    this.outputs = new Uint8Array(observed.length);
    this.states = new Uint8Array(simulator.circuit.flipFlops.length);
  }

  drive(inputs: Uint8Array): void {
    for (let input = 0; input < inputs.length; input++) this.simulator.setInput(input, inputs[input]);
  }

  load(states: Uint8Array): void {
    const { flipFlops } = this.simulator.circuit;
    for (let index = 0; index < flipFlops.length; index++) this.simulator.setState(flipFlops[index], states[index]);
    this.simulator.network.setLoading(true);
  }

  wait(time?: number): void {
    if (time === undefined) this.simulator.runUntilQuiet();
    else this.simulator.runBefore(time);
    this.simulator.network.setLoading(false);
  }

  settle(): void {
    const { executive } = this.simulator;
    if (executive.nextTime() === executive.now) executive.runInstant();
  }

  readOutputs(expected?: Uint8Array): void {
    const { outputs, observed } = this;
    for (let index = 0; index < observed.length; index++) outputs[index] = this.simulator.values[observed[index]];
    this.onRead(outputs, expected, false);
  }

  readStates(expected?: Uint8Array): void {
    const { flipFlops } = this.simulator.circuit;
    for (let index = 0; index < flipFlops.length; index++)
      this.states[index] = this.simulator.network.stateOf(flipFlops[index]);
    this.onRead(this.states, expected, true);
  }

  beginCycle(fresh: boolean): void {
    this.simulator.beginCycle(fresh);
  }

  endCycle(): void {
    this.simulator.endCycle();
  }
}
