import { findFault } from '../fault/notation.js';
import type { FaultModel } from '../fault/universe.js';
import { planStimulus } from '../formats/stimulus/plan.js';
import { stimulusOf } from '../formats/stimulus/recipe.js';
import type { TextSink } from '../formats/text/write.js';
import { writeVectors } from '../formats/vectors/writer.js';
import { fail } from '../diagnostics/diagnostic.js';
import type { SimulationResult } from '../logic/simulation-result.js';
import type { Netlist } from '../netlist/netlist.js';
import { checkChoice, type RunOptions } from './options.js';
import { runSimulation } from './simulation-run.js';

export interface SimulationOptions extends RunOptions {
  /**
   * Takes each response as it is made, with its vector counted from 1, so that the result need not hold them.
   * Null drops them.
   */
  readonly onResponse?: ((response: string, vector: number) => void) | null;
  /** Takes a VCD as it is made. */
  readonly vcd?: TextSink;
  /** Patterns that limit the VCD to some nets or scopes. */
  readonly vcdOnly?: readonly string[];
  /** Takes the vectors, as a vector file. */
  readonly saveVectors?: TextSink;
  /** Keeps the start of the waveforms of these nets and buses in the result; of the ports, if it is empty. */
  readonly waveform?: readonly string[];
  /** Counts the events. */
  readonly statistics?: boolean;
  /** Traces an unknown net or bus back to its cause, at a time or else at the last read of the outputs. */
  readonly explain?: { readonly net: string; readonly time?: string | number };
  /** A failed timing check is always reported; `x` also turns the cell's state to X. */
  readonly onViolation?: 'report' | 'x';
  /** One fault to simulate the circuit with, such as `u7/A sa0`. */
  readonly inject?: string;
  /** `transition` applies each scan vector as two cycles, launch and capture, as `gradeFaults` then does. */
  readonly model?: FaultModel;
}

/** Simulates a netlist. A loop or a mismatch is in the result; only bad input throws. */
export async function simulate(netlist: Netlist, options: SimulationOptions): Promise<SimulationResult> {
  checkChoice('onLoop', options.onLoop, ['stop', 'x']);
  checkChoice('onViolation', options.onViolation, ['report', 'x']);
  checkChoice('the model', options.model, ['stuck-at', 'transition']);
  const injected = options.inject === undefined ? undefined : findFault(netlist, options.inject);
  const transition = injected?.model === 'transition';
  const report = options.onDiagnostic ?? ((): void => {});
  const stimulus = await stimulusOf(
    await planStimulus(netlist, options, { launch: transition || options.model === 'transition', report }),
  );
  if (options.saveVectors) {
    if (stimulus.kind !== 'vectors') fail('usage', 'only random vectors and vector files can be saved as vectors');
    writeVectors(stimulus, options.saveVectors);
  }
  const fault = injected && { pins: netlist.pins, pin: injected.fault >> 1, value: injected.fault & 1, transition };
  if (options.onResponse !== undefined) return runSimulation(netlist, stimulus, options, fault);
  const responses: string[] = [];
  const onResponse = (response: string): void => void responses.push(response);
  return { ...(await runSimulation(netlist, stimulus, { ...options, onResponse }, fault)), responses };
}
