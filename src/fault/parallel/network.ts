/**
 * A zero-delay synchronous circuit as a plain combinational network: one frame of its life.
 *
 * Values are 0, 1 and X; Z is X. A literal is `2 * node`, plus 1 for its inverse. Every node comes after its operands:
 *
 *   0, 1                  the constants 0 and X
 *   FIRST_INPUT…          a SOURCE for each of `circuit.inputs`
 *   firstState…           a SOURCE for the state of each of `circuit.flipFlops`
 *   firstPulse…           a SOURCE for each of `domains`: 1 if the frame ends with that clock edge
 *   firstGate…            BUFFER, AND, XOR and MUX nodes
 *   firstSink…            a BUFFER for each observed line
 *   firstNextState…       a BUFFER for the state that each flip-flop has when the frame ends
 *
 * So observation point p is node `firstSink + p`. Asynchronous set and reset are part of the logic. One scan vector is
 * one frame with the clock inputs at 0 and the pulses at 1, if `capturesOnce` says so.
 */
import type { Circuit } from '../../netlist/circuit.js';
import type { PinWiring } from '../../netlist/netlist.js';
import type { Network } from './layout.js';
import { Lowering } from './lowering/lowering.js';
import { Obstacle } from './lowering/obstacle.js';

export * from './layout.js';

export interface NetworkOptions {
  readonly circuit: Circuit;
  /** Without them the network has no fault sites. */
  readonly pins?: PinWiring;
  readonly observed: Int32Array;
  /** Some frames end with no edge of the implicit clock, so it needs a pulse like any other. */
  readonly idleFrames?: boolean;
}

interface Lowered {
  readonly options: NetworkOptions;
  readonly result: Network | string;
}

const lastLowered = new WeakMap<Circuit, Lowered>();

/** The network, or else why the circuit has none. The last answer for each circuit is remembered. */
export function lowerCircuit(options: NetworkOptions): Network | string {
  const last = lastLowered.get(options.circuit);
  if (last !== undefined && areAlike(last.options, options)) return last.result;
  let result: Network | string;
  try {
    result = new Lowering(options.circuit, options.pins, options.idleFrames ?? false).lower(options.observed);
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    result = error.message;
  }
  lastLowered.set(options.circuit, { options, result });
  return result;
}

function areAlike(first: NetworkOptions, second: NetworkOptions): boolean {
  return (
    first.pins === second.pins &&
    !first.idleFrames === !second.idleFrames &&
    first.observed.length === second.observed.length &&
    first.observed.every((line, point) => line === second.observed[point])
  );
}

/**
 * Whether raising these clocks (places in `circuit.inputs`) and lowering them again leaves in every flip-flop just what
 * one frame does, with all pulses at 1.
 */
export function capturesOnce(network: Network, clocks: readonly number[]): boolean {
  return (
    !network.controlledByState &&
    network.domains.every(({ input, level }) => level === 1 && clocks.includes(input)) &&
    !network.controlInputs.some((input) => clocks.includes(input))
  );
}
