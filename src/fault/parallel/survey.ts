/** Plays a stimulus beforehand, to find the corners in which frames would not be exact. */
import type { Circuit } from '../../netlist/circuit.js';
import type { Stimulus } from '../../netlist/stimulus.js';
import { X, Z, ZERO, type Value } from '../../netlist/values.js';
import { openStimulus } from '../../netlist/vector-player.js';
import { END_CYCLE, Framer, LOAD, type FramerOptions } from './framer.js';
import type { Network } from './layout.js';

export interface Survey {
  /** Why frames would not be exact. */
  readonly doubt: string | undefined;
  /** Some input on the way to a set or reset is unknown in some frame. */
  readonly unknownControls: boolean;
  readonly drivesZ: boolean;
  readonly loadsZ: boolean;
}

export interface SurveyOptions extends FramerOptions {
  /** Whether every flip-flop starts in a known state. */
  readonly allHold: boolean;
}

/** Vectors of 0s and 1s all go the same way once they have started. */
const TYPICAL_VECTORS = 2;

const RACING_LOAD = 'flip-flops are loaded just as their clock, set or reset changes';

class Surveyor extends Framer implements Survey {
  doubt: string | undefined;
  unknownControls = false;
  drivesZ = false;
  loadsZ = false;
  private allHold: boolean;
  private hasEndedCycle = false;
  private hasEmittedCycle = false;

  constructor(network: Network, options: SurveyOptions) {
    super(network, options, () => {});
    this.allHold = options.allHold;
  }

  override drive(inputs: Uint8Array): void {
    this.drivesZ ||= inputs.includes(Z);
    super.drive(inputs);
  }

  override load(states: Uint8Array): void {
    this.loadsZ ||= states.includes(Z);
    if (this.network.controlledByState) this.doubt ??= 'flip-flops that set or reset others are loaded';
    super.load(states);
  }

  override beginCycle(fresh: boolean): void {
    if (this.options.transition && !fresh && !this.hasEndedCycle) this.doubt ??= 'the first cycle is not fault-free';
    super.beginCycle(fresh);
  }

  override endCycle(): void {
    this.hasEndedCycle = true;
    this.checkSettled();
    super.endCycle();
  }

  override settle(): void {
    const loads = (this.pendingFlags & LOAD) !== 0;
    if (loads && this.network.needsKnownControls && this.hasEmitted && this.changesControls())
      this.doubt ??= RACING_LOAD;
    super.settle();
    this.allHold ||= loads;
  }

  protected override read(flag: number): void {
    this.checkSettled();
    super.read(flag);
  }

  protected override pulseOf(from: Value, to: Value, level: number): Value {
    const pulse = super.pulseOf(from, to, level);
    const { needsKnownControls } = this.network;
    const touched = this.hasEmitted || this.dirty;
    if (pulse !== ZERO && (this.pendingFlags & LOAD) !== 0) this.doubt ??= RACING_LOAD;
    if (needsKnownControls && ((to === X && from !== X) || (pulse !== ZERO && this.starting && this.holds)))
      this.doubtTables();
    if (from !== to && (from === X || to === X) && this.starting && touched && this.holds && !this.allHold)
      this.doubt ??= 'a clock is unknown while some flip-flops hold their first state';
    return pulse;
  }

  protected override emit(): void {
    const { controlInputs, domains, needsKnownControls, hasUnknownControls, controlledByState } = this.network;
    const unknown = hasUnknownControls || controlInputs.some((input) => this.inputs[input] >= X);
    const partlyKnown = controlledByState && !this.allHold;
    this.unknownControls ||= unknown;
    if ((unknown || partlyKnown) && this.holds && !this.hasEmittedCycle)
      this.doubt ??= 'a set or reset is unknown while flip-flops hold their first state';
    // A flip-flop that resets others may come to hold X at any time, if only through a fault.
    if (needsKnownControls && (unknown || controlledByState || domains.some(({ input }) => this.inputs[input] >= X)))
      this.doubtTables();
    this.hasEmittedCycle ||= (this.flags & END_CYCLE) !== 0;
    super.emit();
  }

  private doubtTables(): void {
    this.doubt ??= 'a flip-flop that is a table may meet an unknown clock, set or reset';
  }

  private checkSettled(): void {
    if (this.unsettled) this.doubt ??= 'the circuit is read before it has settled';
  }
}

export function surveyStimulus(
  circuit: Circuit,
  network: Network,
  stimulus: Stimulus,
  options: SurveyOptions,
  findsZ: boolean,
): Survey {
  const surveyor = new Surveyor(network, options);
  const most = isTypicalThroughout(network, stimulus, findsZ) ? TYPICAL_VECTORS : Infinity;
  const player = openStimulus(circuit, stimulus);
  try {
    while (surveyor.playing++ < most && surveyor.doubt === undefined && player.play(surveyor));
    surveyor.flush();
  } finally {
    player.close();
  }
  return surveyor;
}

function isTypicalThroughout(network: Network, stimulus: Stimulus, findsZ: boolean): boolean {
  if (stimulus.kind !== 'vectors') return false;
  const { source, columns, held, scan } = stimulus;
  const moves = (input: number): boolean => columns.includes(input) && !held.has(input);
  const movingClocks = network.domains.some(({ input }) => moves(input));
  const movingControls = network.controlInputs.some(moves);
  if (scan && (movingClocks || (movingControls && network.needsKnownControls))) return false;
  return !source.unknowns || !(findsZ || movingClocks || movingControls);
}
