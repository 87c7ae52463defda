/** Plays a VCD into a target, streamed. A vector ends where the outputs are read. */
import type { StepStimulus, StimulusPlayer, StimulusTarget } from '../../netlist/stimulus.js';
import { precisionOf } from '../../netlist/time.js';
import { ONE, X, ZERO } from '../../netlist/values.js';
import type { RecipeBase } from '../stimulus/recipe.js';
import type { TextInput } from '../text/stream.js';
import { Changes, type Tap } from './changes.js';
import { readHeader } from './header.js';
import { FileInstants, RecordedInstants, type InstantRecord, type Instants } from './instants.js';
import { Tokens } from './tokens.js';

export interface VcdRecipe extends RecipeBase {
  readonly kind: 'vcd';
  readonly input: TextInput;
  /** Their places count `circuit.inputs` and then the outputs. */
  readonly taps: readonly Tap[];
  readonly inputCount: number;
  readonly outputCount: number;
  /** Femtoseconds. */
  readonly timescale: number;
  readonly count?: number;
  readonly record?: InstantRecord;
}

export class VcdPlayer implements StimulusPlayer {
  /** As driven, and as the file has them now. */
  private readonly inputs: Uint8Array;
  private readonly nextInputs: Uint8Array;
  /** The outputs that the file held before the present instant. */
  private readonly expected: Uint8Array | undefined;
  /** The present instant's inputs are yet to be driven, since a read came first. */
  private pending = false;
  private drivenAt = -1;
  private inCycle = false;
  private started = false;

  /** `scale` is the ticks in the file's unit of time. */
  constructor(
    private readonly recipe: VcdRecipe,
    private readonly instants: Instants,
    private readonly scale: number,
    readonly close: () => void,
  ) {
    const { inputCount, taps } = recipe;
    this.inputs = new Uint8Array(inputCount).fill(X);
    this.nextInputs = instants.row.subarray(0, inputCount);
    this.expected = taps.some(({ place }) => place >= inputCount) ? instants.row.subarray(inputCount) : undefined;
  }

  play(target: StimulusTarget): boolean {
    const { instants, inputs, nextInputs } = this;
    const { clocks } = this.recipe;
    if (!this.started) this.begin(target);
    if (this.pending) this.drive(target);
    while (instants.next()) {
      const rises = clocks.some((clock) => inputs[clock] === ZERO && nextInputs[clock] === ONE);
      if (clocks.length > 0 ? rises : this.drivenAt >= 0) {
        this.pending = true;
        return this.read(target);
      }
      if (instants.time > 0) target.wait(instants.time * this.scale);
      this.drive(target);
    }
    // Without a clock, the end of the file closes the last vector, if that has lasted for any time.
    const lasted = this.drivenAt >= 0 && instants.time > this.drivenAt;
    this.drivenAt = -1;
    if (lasted && clocks.length === 0) return this.read(target);
    if (lasted) target.wait(instants.time * this.scale);
    else target.settle();
    return false;
  }

  private begin(target: StimulusTarget): void {
    target.beginCycle(!this.started);
    this.started = this.inCycle = true;
  }

  /** As with a vector file, the next cycle begins when a clock falls, or with no clock when the inputs change. */
  private drive(target: StimulusTarget): void {
    const { inputs, nextInputs } = this;
    const { clocks } = this.recipe;
    const falls = !this.pending && clocks.some((clock) => inputs[clock] === ONE && nextInputs[clock] !== ONE);
    if (!this.inCycle && (falls || clocks.length === 0)) this.begin(target);
    inputs.set(nextInputs);
    target.drive(inputs);
    this.drivenAt = this.instants.time;
    this.pending = false;
  }

  private read(target: StimulusTarget): true {
    const time = this.instants.time * this.scale;
    if (!this.inCycle) {
      // A second clock rises before the first has fallen.
      target.wait(time - 1);
      this.begin(target);
    }
    target.wait(time);
    target.endCycle();
    this.inCycle = false;
    target.readOutputs(this.expected);
    return true;
  }
}

export function vcdStimulus(recipe: VcdRecipe): StepStimulus {
  const { input, taps, inputCount, outputCount, timescale, clocks, held, count, record } = recipe;
  const open = (tick: number): StimulusPlayer => {
    if (record) return new VcdPlayer(recipe, new RecordedInstants(record), timescale / tick, () => {});
    const tokens = new Tokens(input);
    readHeader(tokens);
    const changes = new Changes(tokens, taps, inputCount + outputCount);
    return new VcdPlayer(recipe, new FileInstants(changes, inputCount, held, false), timescale / tick, () =>
      tokens.close(),
    );
  };
  const precision = precisionOf(timescale, 1e15);
  return { kind: 'steps', clocks, held: new Map(held), precision, masked: false, scan: false, count, open };
}
