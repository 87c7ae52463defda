/** How a stimulus is played into a circuit's network: what the fault engine and the cycle simulator both ask first. */
import type { Circuit } from '../../netlist/circuit.js';
import type { PinWiring } from '../../netlist/netlist.js';
import type { Stimulus } from '../../netlist/stimulus.js';
import { X, type Value } from '../../netlist/values.js';
import { initialState } from '../../logic/gate-plan.js';
import { findClockLines, type ClockLines } from './clock-lines.js';
import type { FramerOptions } from './framer.js';
import { capturesOnce, lowerCircuit, type Network } from './network.js';
import { surveyStimulus, type Survey } from './survey.js';

/** The kernel takes some 600 bytes of addresses a node, and more for faults. */
const MOST_NODES = 5_000_000;

export interface ScheduleRequest {
  readonly circuit: Circuit;
  /** Without them there are no faults, and no activity is recorded. */
  readonly pins?: PinWiring;
  readonly observed: Int32Array;
  readonly stimulus: Stimulus;
  readonly initial: Value | undefined;
  readonly transition: boolean;
}

export interface Schedule {
  readonly network: Network;
  readonly clockLines: ClockLines;
  readonly framing: FramerOptions;
  readonly survey: Survey;
  /** By flip-flop. */
  readonly initialStates: Uint8Array;
  /** Each vector is one frame, or two under launch on capture, and depends on no other. */
  readonly patterns: boolean;
}

/** The schedule, or else why frames would not be exact. */
export function scheduleOf({
  circuit,
  pins,
  observed,
  stimulus,
  initial,
  transition,
}: ScheduleRequest): Schedule | string {
  const grades = pins !== undefined;
  const clockLines = findClockLines(circuit, grades ? stimulus.clocks : []);
  const isPlain = stimulus.kind === 'vectors' && !clockLines.feedLogic && (grades || !stimulus.scan);
  const lowered = (idleFrames: boolean): Network | string =>
    lowerCircuit({ circuit, pins, observed, idleFrames: idleFrames && circuit.implicitClock >= 0 });
  let network = lowered(!isPlain);
  if (typeof network === 'string') return network;

  if (network.nodeCount > MOST_NODES) return 'the circuit is too large for the 4 GiB of WebAssembly';

  const initialStates = Uint8Array.from(circuit.flipFlops, (gate) => initialState(circuit, gate, initial));
  const framing = { holds: initialStates.some((state) => state < X), transition, everyWait: clockLines.feedLogic };
  const allHold = initialStates.every((state) => state < X);
  const survey = surveyStimulus(circuit, network, stimulus, { ...framing, allHold }, !grades);
  if (survey.doubt !== undefined) return survey.doubt;

  const oneFrame = isPlain && capturesOnce(network, stimulus.clocks);
  const independent =
    isPlain && (stimulus.scan ? stimulus.launch === transition : circuit.flipFlops.length === 0 && !transition);
  const patterns = oneFrame && independent && !stimulus.masked && !survey.unknownControls;
  if (isPlain && !patterns && (stimulus.scan || !oneFrame)) network = lowered(true) as Network;
  return { network, clockLines, framing, survey, initialStates, patterns };
}
