/** Parallel faults: the good circuit goes ahead by a block of frames, and the groups of faults follow. */
import type { StimulusPlayer, StimulusTarget } from '../../netlist/stimulus.js';
import { X } from '../../netlist/values.js';
import { openStimulus } from '../../netlist/vector-player.js';
import { ClockActivity, NodeActivity, type SeenActivity } from './activity.js';
import { END_CYCLE, Framer, READ_OUTPUTS, READ_STATES, WAIT, type Frame } from './framer.js';
import { LANES } from './kernel.js';
import type { Run, RunContext } from './run.js';
import { Stepper } from './stepper.js';

/** A block has so many frames of nodes at most, so that progress is reported often enough. */
const BLOCK_WORK = 2 ** 25;
const SHORTEST_BLOCK = 32;
/** The lanes left for the rest of a block's last vector. More frames than that make a block of their own. */
const SPARE_LANES = 4;

/** A framer that also watches the clocks. */
class WatchingFramer extends Framer implements StimulusTarget {
  clocks!: ClockActivity;

  override beginCycle(fresh: boolean): void {
    if (fresh) this.clocks.beginFreshCycle();
    super.beginCycle(fresh);
  }

  override wait(time?: number): void {
    super.wait(time);
    this.clocks.note(this.inputs);
  }

  override endCycle(): void {
    this.clocks.note(this.inputs);
    super.endCycle();
  }
}

export class FrameRun implements Run {
  vectorsDone = 0;
  private readonly player: StimulusPlayer;
  private readonly framer: WatchingFramer;
  private readonly stepper: Stepper;
  private readonly atCycleEnds: NodeActivity;
  private readonly atWaits: NodeActivity | undefined;
  /** For each observed line, its place among the outputs, or -1. */
  private readonly outputPlaces: Int32Array;
  /** In the kernel: a byte for each source, and one for each sink. */
  private readonly sources: number;
  private readonly mask: number;
  private readonly blockFrames: number;
  private frameCount = 0;
  private hasUnknowns = false;

  constructor(private readonly context: RunContext) {
    const { setup, schedule, kernel, start } = context;
    const { circuit, stimulus, observed } = setup;
    const { network, framing } = schedule;
    kernel.call.prepareFrames();
    this.atCycleEnds = new NodeActivity(kernel, network);
    this.atWaits = framing.everyWait ? new NodeActivity(kernel, network) : undefined;
    this.sources = kernel.allocate(network.firstGate);
    this.mask = kernel.allocate(network.nodeCount - network.firstSink);
    const places = new Map([...circuit.outputs].map((line, place) => [line, place]));
    this.outputPlaces = observed.map((line) => places.get(line) ?? -1);
    this.blockFrames = Math.max(SHORTEST_BLOCK, Math.min(LANES - SPARE_LANES, BLOCK_WORK / network.nodeCount));
    this.stepper = new Stepper(network, schedule.initialStates);

    // Playing the skipped vectors is the simplest way to bring the framer to where it was.
    this.framer = new WatchingFramer(network, framing, () => {});
    this.framer.clocks = new ClockActivity(circuit.inputs.length, stimulus.clocks, framing.transition);
    this.player = openStimulus(circuit, stimulus);
    while (this.vectorsDone < start && this.play());
    this.framer.flush();
    this.framer.onFrame = (frame) => this.addFrame(frame);
  }

  get activity(): SeenActivity {
    return { atCycleEnds: this.atCycleEnds.bytes, atWaits: this.atWaits?.bytes, clocks: this.framer.clocks.seen };
  }

  get memories(): Uint8Array[] {
    return [this.stepper.states, this.atCycleEnds.bytes, ...(this.atWaits ? [this.atWaits.bytes] : [])];
  }

  step(): boolean {
    const { faults } = this.context;
    let playing = true;
    for (let vectors = 0; playing && vectors < LANES && this.frameCount < this.blockFrames; vectors++)
      playing = this.play();
    this.framer.flush();
    this.gradeBlock();
    return (faults.sweep() > 0 || faults.hasHarmless) && playing;
  }

  close(): void {
    this.player.close();
  }

  private play(): boolean {
    this.framer.playing = this.vectorsDone + 1;
    if (this.vectorsDone >= this.context.end || !this.player.play(this.framer)) return false;
    this.vectorsDone++;
    return true;
  }

  private addFrame(frame: Frame): void {
    const { kernel, setup } = this.context;
    if (this.frameCount === LANES) this.gradeBlock();
    const lane = this.frameCount++;
    this.stepper.run(frame);
    kernel.bytes.set(this.stepper.sources, this.sources);
    this.stepper.capture();
    if (kernel.call.storeFrame(this.sources, lane) !== 0) this.hasUnknowns = true;
    kernel.call.describeFrame(lane, frame.flags, frame.vector);
    if (setup.stimulus.masked && (frame.flags & (READ_OUTPUTS | READ_STATES)) !== 0) this.maskFrame(frame, lane);
  }

  private maskFrame({ expectedOutputs, expectedStates }: Frame, lane: number): void {
    const { outputPlaces, mask } = this;
    const { bytes, call } = this.context.kernel;
    const hides = (expected: Uint8Array | undefined, place: number): number =>
      +(expected === undefined || expected[place] >= X);
    outputPlaces.forEach((place, point) => (bytes[mask + point] = place < 0 ? 0 : hides(expectedOutputs, place)));
    for (let flipFlop = 0; flipFlop < this.stepper.states.length; flipFlop++)
      bytes[mask + outputPlaces.length + flipFlop] = hides(expectedStates, flipFlop);
    call.maskFrame(lane, mask);
  }

  private gradeBlock(): void {
    const { frameCount, atWaits } = this;
    const { kernel, schedule } = this.context;
    if (frameCount === 0) return;
    kernel.call.evaluateBlock(0, frameCount, this.hasUnknowns || schedule.network.hasUnknowns);
    kernel.call.noteFrames(this.atCycleEnds.record, frameCount, END_CYCLE);
    if (atWaits) kernel.call.noteFrames(atWaits.record, frameCount, END_CYCLE | WAIT);
    kernel.call.gradeFrames(frameCount);
    this.frameCount = 0;
    this.hasUnknowns = false;
  }
}
