/** What is done to a circuit from outside. Arrays of values are lent for the call, and reused afterwards. */

/** Whatever a stimulus is played into: a simulator, a fault engine, a recorder. */
export interface StimulusTarget {
  /** Sets all of `circuit.inputs`, at the present time. */
  drive(inputs: Uint8Array): void;
  /** Sets the state of all of `circuit.flipFlops`, at the present time, with no delay. */
  load(states: Uint8Array): void;
  /** Runs all that comes before `time`, in ticks. Without a time, runs until the circuit is quiet. */
  wait(time?: number): void;
  /** Runs the present instant to its end, and stays at this time. */
  settle(): void;
  /** Observes `circuit.outputs`. An expected X means any value. */
  readOutputs(expected?: Uint8Array): void;
  /** Observes the state of `circuit.flipFlops`. */
  readStates(expected?: Uint8Array): void;
  /**
   * Cycles matter to transition faults. `endCycle` notes what now reaches each site, and `beginCycle` makes that
   * the value of "the cycle before". A cycle that begins `fresh` has none before it, and so is fault-free.
   * `endCycle` comes before the cycle's reads. The first also ends the start-up hold on initial and loaded states,
   * with effect from the next change, so those reads still see the held states.
   */
  beginCycle(fresh: boolean): void;
  endCycle(): void;
}

/** One pass over a stimulus, a vector at a time. */
export interface StimulusPlayer {
  /** Plays the next vector, up to and including its last wait or read. False, with no read made, at the end. */
  play(target: StimulusTarget): boolean;
  /** Releases any open file. */
  close(): void;
}

interface StimulusBase {
  /** Places in `circuit.inputs`. */
  readonly clocks: readonly number[];
  /** Inputs that keep one value throughout, by their place in `circuit.inputs`. */
  readonly held: ReadonlyMap<number, number>;
  /** Femtoseconds: a power of ten of which all its times are multiples. Infinity if it has no times. */
  readonly precision: number;
  /** Only what has a known expected value is observed, as on a tester. */
  readonly masked: boolean;
}

/** Rows of values, read in order. */
export interface VectorReader {
  /** Fills in the next row, and what it expects if the source `expects`. False at the end. */
  next(row: Uint8Array, expected: Uint8Array): boolean;
  skip(count: number): void;
  close(): void;
}

export interface VectorSource {
  readonly count: number;
  readonly width: number;
  /** Some row holds an X or a Z. */
  readonly unknowns: boolean;
  /** The rows come with expected responses: the outputs and then, under scan, the values captured. */
  readonly expects: boolean;
  /** Set when the rows are those of `random-vectors.ts`, which an engine may then make in bulk. */
  readonly seed?: number;
  open(): VectorReader;
}

/** A vector a cycle, timed as `vector-player.ts` lays down. */
export interface VectorStimulus extends StimulusBase {
  readonly kind: 'vectors';
  readonly source: VectorSource;
  /** The input that each column drives. Under scan the flip-flops follow. A held input ignores its column. */
  readonly columns: readonly number[];
  readonly scan: boolean;
  /** Under scan, each vector is two cycles with the inputs held, and the second is observed. */
  readonly launch: boolean;
  /** Femtoseconds. Without it each step waits until the circuit is quiet. */
  readonly period?: number;
}

/** Any other series of steps, such as a VCD or scan patterns. */
export interface StepStimulus extends StimulusBase {
  readonly kind: 'steps';
  /** The number of vectors, if it is known before they are played. */
  readonly count?: number;
  /** Every vector starts by loading all flip-flops, and reads their states. */
  readonly scan: boolean;
  /** `tick` is in femtoseconds, and divides `precision`. */
  open(tick: number): StimulusPlayer;
}

export type Stimulus = VectorStimulus | StepStimulus;

export function vectorCountOf(stimulus: Stimulus): number | undefined {
  return stimulus.kind === 'vectors' ? stimulus.source.count : stimulus.count;
}

/** A target that does nothing: a base for recorders, and the way to skip vectors. */
export const IDLE_TARGET: StimulusTarget = {
  drive: () => {},
  load: () => {},
  wait: () => {},
  settle: () => {},
  readOutputs: () => {},
  readStates: () => {},
  beginCycle: () => {},
  endCycle: () => {},
};
