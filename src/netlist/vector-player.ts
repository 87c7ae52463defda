import type { Circuit } from './circuit.js';
import { IDLE_TARGET, type Stimulus, type StimulusPlayer, type StimulusTarget } from './stimulus.js';
import type { VectorReader, VectorStimulus } from './stimulus.js';
import { ONE, X, ZERO } from './values.js';

/** The length of a tick, in femtoseconds, when this stimulus drives this circuit. */
export function tickOf(circuit: Circuit, stimulus: Stimulus): number {
  return Math.min(circuit.precision, stimulus.precision);
}

/** Opens any stimulus, with its first `skipped` vectors behind it. */
export function openStimulus(circuit: Circuit, stimulus: Stimulus, skipped = 0): StimulusPlayer {
  const tick = tickOf(circuit, stimulus);
  if (stimulus.kind === 'vectors') return new VectorPlayer(circuit, stimulus, tick, skipped);
  const player = stimulus.open(tick);
  for (let vector = 0; vector < skipped; vector++) player.play(IDLE_TARGET);
  return player;
}

/**
 * Cycle k starts at kP, where the inputs change and the clocks fall. Outputs are read just before the clocks rise at
 * kP + P/2 or, with no clock, just before (k+1)P. Under scan the clocks fall before the states are read.
 */
class VectorPlayer implements StimulusPlayer {
  private readonly reader: VectorReader;
  private readonly row: Uint8Array;
  private readonly expected: Uint8Array;
  private readonly expectedOutputs: Uint8Array | undefined;
  private readonly expectedStates: Uint8Array | undefined;
  private readonly states: Uint8Array;
  private readonly inputs: Uint8Array;
  private readonly period: number | undefined;
  private cycle: number;

  constructor(
    circuit: Circuit,
    private readonly stimulus: VectorStimulus,
    tick: number,
    skipped: number,
  ) {
    const { source, columns, period, launch, scan } = stimulus;
    const outputCount = circuit.outputs.length;
    this.reader = source.open();
    this.reader.skip(skipped);
    this.row = new Uint8Array(source.width);
    this.states = this.row.subarray(columns.length);
    this.expected = new Uint8Array(outputCount + (scan ? circuit.flipFlops.length : 0));
    this.expectedOutputs = source.expects ? this.expected.subarray(0, outputCount) : undefined;
    this.expectedStates = source.expects ? this.expected.subarray(outputCount) : undefined;
    this.inputs = new Uint8Array(circuit.inputs.length).fill(X);
    this.period = period === undefined ? undefined : period / tick;
    this.cycle = launch ? 2 * skipped : skipped;
  }

  play(target: StimulusTarget): boolean {
    const { inputs, row } = this;
    const { columns, held, scan, launch } = this.stimulus;
    if (!this.reader.next(row, this.expected)) return false;
    for (let column = 0; column < columns.length; column++) inputs[columns[column]] = row[column];
    if (held.size > 0) for (const [input, value] of held) inputs[input] = value;
    target.beginCycle(launch || this.cycle === 0);
    this.driveClocks(target, ZERO);
    if (scan) target.load(this.states);
    if (launch) {
      this.finishCycle(target, false);
      target.beginCycle(false);
    }
    this.finishCycle(target, true);
    if (scan) target.readStates(this.expectedStates);
    return true;
  }

  close(): void {
    this.reader.close();
  }

  private finishCycle(target: StimulusTarget, observed: boolean): void {
    const clocked = this.stimulus.clocks.length > 0;
    this.waitFor(target, clocked ? 0.5 : 1);
    target.endCycle();
    if (observed) target.readOutputs(this.expectedOutputs);
    if (clocked) {
      this.driveClocks(target, ONE);
      this.waitFor(target, 1);
      if (this.stimulus.scan) {
        this.driveClocks(target, ZERO);
        if (this.period === undefined) target.wait();
        else target.settle();
      }
    }
    this.cycle++;
  }

  private driveClocks(target: StimulusTarget, value: number): void {
    const { clocks } = this.stimulus;
    for (let index = 0; index < clocks.length; index++) this.inputs[clocks[index]] = value;
    target.drive(this.inputs);
  }

  private waitFor(target: StimulusTarget, partOfCycle: number): void {
    target.wait(this.period === undefined ? undefined : (this.cycle + partOfCycle) * this.period);
  }
}
