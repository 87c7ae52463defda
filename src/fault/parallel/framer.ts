/**
 * Turns the steps of any stimulus into as few frames as will do. A stretch with steady inputs needs a frame only if it
 * is read or noted, if it ends with a clock edge, or if a set or reset that has yet to leave its mark is about to change.
 */
import type { StimulusTarget } from '../../netlist/stimulus.js';
import { ONE, sensed, X, ZERO, type Value } from '../../netlist/values.js';
import { FIRST_INPUT, type Network } from './layout.js';

/** The flags of a frame, in the order of their effect. The kernel has them too. */
export const LOAD = 1;
/** Nothing before it counts as the cycle before. */
export const FRESH = 64;
export const BEGIN_CYCLE = 8;
export const FAULT_FREE = 32;
export const WAIT = 128;
export const END_CYCLE = 16;
export const READ_OUTPUTS = 2;
export const READ_STATES = 4;

const READS = READ_OUTPUTS | READ_STATES;
const WANTED = READS | END_CYCLE | WAIT;

/** Lent for the call. */
export interface Frame {
  readonly flags: number;
  /** The vector that its reads belong to, counted from 1. */
  readonly vector: number;
  /** By place in `circuit.inputs`, by flip-flop (only with LOAD), and by clock domain. */
  readonly inputs: Uint8Array;
  readonly loaded: Uint8Array;
  readonly pulses: Uint8Array;
  readonly expectedOutputs: Uint8Array | undefined;
  readonly expectedStates: Uint8Array | undefined;
}

export interface FramerOptions {
  /** Whether any flip-flop starts in a known state, which it holds against unknown controls while starting. */
  readonly holds: boolean;
  /** Cycles matter. */
  readonly transition: boolean;
  /** Every wait needs a frame. */
  readonly everyWait: boolean;
}

export class Framer implements StimulusTarget, Frame {
  /** The vector being played, counted from 1. The player's owner keeps it up. */
  playing = 0;
  flags: number;
  vector = 0;
  readonly inputs: Uint8Array;
  readonly loaded: Uint8Array;
  readonly pulses: Uint8Array;
  expectedOutputs: Uint8Array | undefined;
  expectedStates: Uint8Array | undefined;
  /** What has been asked for since the circuit last settled. */
  protected readonly driven: Uint8Array;
  private readonly toLoad: Uint8Array;
  protected pendingFlags = 0;
  protected unsettled = true;
  protected starting = true;
  protected holds: boolean;
  protected hasEmitted = false;
  /** Sets and resets may have done something that no frame has shown yet. */
  protected dirty = false;
  private now = 0;
  private spareOutputs = new Uint8Array(0);
  private readonly spareStates: Uint8Array;

  constructor(
    protected readonly network: Network,
    protected readonly options: FramerOptions,
    public onFrame: (frame: Frame) => void,
  ) {
    this.inputs = new Uint8Array(network.firstState - FIRST_INPUT).fill(X);
    this.driven = this.inputs.slice();
    this.loaded = new Uint8Array(network.firstPulse - network.firstState);
    this.toLoad = this.loaded.slice();
    this.spareStates = this.loaded.slice();
    this.pulses = new Uint8Array(network.domains.length);
    this.holds = options.holds;
    this.flags = options.transition ? FAULT_FREE : 0;
  }

  drive(inputs: Uint8Array): void {
    this.driven.set(inputs);
    this.unsettled = true;
  }

  load(states: Uint8Array): void {
    this.toLoad.set(states);
    this.pendingFlags |= LOAD;
    this.unsettled = true;
  }

  beginCycle(fresh: boolean): void {
    if (!this.options.transition) return;
    this.pendingFlags = (this.pendingFlags & ~FAULT_FREE) | BEGIN_CYCLE | (fresh ? FRESH | FAULT_FREE : 0);
    this.unsettled = true;
  }

  wait(time?: number): void {
    if (time !== undefined && time <= this.now) return;
    this.now = time ?? this.now;
    this.settle();
    if (this.options.everyWait) this.flags |= WAIT;
  }

  settle(): void {
    if (!this.unsettled) return;
    this.unsettled = false;
    const { pendingFlags, inputs, driven, pulses } = this;
    if (pendingFlags === 0 && !this.changesAny()) return;
    const { domains, controlledByState } = this.network;
    let pulsed = false;
    for (let domain = 0; domain < domains.length; domain++) {
      const { input, level } = domains[domain];
      pulses[domain] = this.pulseOf(sensed(inputs[input]), sensed(driven[input]), level);
      pulsed ||= pulses[domain] !== ZERO;
    }
    const loads = (pendingFlags & LOAD) !== 0;
    const controlsChange = this.changesControls();
    if (pulsed || (this.flags & WANTED) !== 0 || (this.dirty && controlsChange && !loads)) this.emit();
    this.dirty ||= controlsChange || loads || (pulsed && controlledByState);
    inputs.set(driven);
    if (loads) this.loaded.set(this.toLoad);
    this.holds ||= loads;
    this.flags = (pendingFlags & BEGIN_CYCLE ? this.flags & ~FAULT_FREE : this.flags) | pendingFlags;
    this.pendingFlags = 0;
  }

  endCycle(): void {
    this.flags |= END_CYCLE;
    this.starting = false;
  }

  readOutputs(expected?: Uint8Array): void {
    this.read(READ_OUTPUTS);
    if (expected !== undefined && expected.length !== this.spareOutputs.length)
      this.spareOutputs = new Uint8Array(expected.length);
    this.expectedOutputs = copied(expected, this.spareOutputs);
  }

  readStates(expected?: Uint8Array): void {
    this.read(READ_STATES);
    this.expectedStates = copied(expected, this.spareStates);
    // The states that a frame shows are those that it ends with, so it must end with no clock edge.
    this.flush();
  }

  /** Hands on all that has been read so far. */
  flush(): void {
    if ((this.flags & WANTED) === 0) return;
    this.pulses.fill(ZERO);
    this.emit();
  }

  protected changesControls(): boolean {
    const { controlInputs } = this.network;
    for (let index = 0; index < controlInputs.length; index++)
      if (this.inputs[controlInputs[index]] !== this.driven[controlInputs[index]]) return true;
    return false;
  }

  /** An edge to or from X may or may not act. While starting it leaves a known first state alone. */
  protected pulseOf(from: Value, to: Value, level: number): Value {
    if (from === to || from === level || to === (level ^ 1)) return ZERO;
    if (from !== X && to !== X) return ONE;
    const untouched = !this.hasEmitted && !this.dirty;
    return this.starting && (this.holds || untouched) ? ZERO : X;
  }

  protected emit(): void {
    if ((this.flags & READS) === 0) this.vector = this.playing;
    this.onFrame(this);
    this.flags &= FAULT_FREE;
    this.dirty = false;
    this.hasEmitted = true;
  }

  private changesAny(): boolean {
    const { inputs, driven } = this;
    for (let input = inputs.length - 1; input >= 0; input--) if (inputs[input] !== driven[input]) return true;
    return false;
  }

  protected read(flag: number): void {
    if ((this.flags & flag) !== 0 || ((this.flags & READS) !== 0 && this.vector !== this.playing)) this.flush();
    this.flags |= flag;
    this.vector = this.playing;
  }
}

function copied(values: Uint8Array | undefined, spare: Uint8Array): Uint8Array | undefined {
  if (values === undefined) return undefined;
  spare.set(values);
  return spare;
}
