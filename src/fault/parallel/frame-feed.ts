/** Plays a stimulus into the good circuit, and fills the kernel's block with the frames. */
import type { StimulusPlayer } from '../../netlist/stimulus.js';
import { X } from '../../netlist/values.js';
import { openStimulus } from '../../netlist/vector-player.js';
import { ClockActivity } from './activity.js';
import { Framer, READ_OUTPUTS, READ_STATES, type Frame } from './framer.js';
import { LANES } from './kernel.js';
import type { RunContext } from './run.js';
import { Stepper } from './stepper.js';

/** A block has so many frames of nodes at most, so that progress is reported often enough. */
const BLOCK_WORK = 2 ** 25;
const SHORTEST_BLOCK = 32;
/** The lanes left for the rest of a block's last vector. More frames than that make a block of their own. */
const SPARE_LANES = 4;

/** A framer that also watches the clocks. */
class WatchingFramer extends Framer {
  readonly clocks: ClockActivity;

  constructor({ setup, schedule }: RunContext) {
    super(schedule.network, schedule.framing, () => {});
    this.clocks = new ClockActivity(setup.circuit.inputs.length, setup.stimulus.clocks, schedule.framing.transition);
  }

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

export class FrameFeed {
  vectorsDone = 0;
  readonly framer: WatchingFramer;
  readonly stepper: Stepper;
  private readonly player: StimulusPlayer;
  /** For each observed line, its place among the outputs, or -1. */
  private readonly outputPlaces: Int32Array;
  /** In the kernel: a byte for each source, and one for each sink. */
  private readonly sources: number;
  private readonly mask: number;
  private readonly blockFrames: number;
  private frameCount = 0;
  private hasUnknowns = false;

  /** `onBlock` is called when the kernel has worked out the good values of a block. */
  constructor(
    private readonly context: RunContext,
    private readonly onBlock: (frameCount: number) => void,
  ) {
    const { setup, schedule, kernel, start } = context;
    const { circuit, stimulus, observed } = setup;
    const { network } = schedule;
    this.sources = kernel.allocate(network.firstGate);
    this.mask = kernel.allocate(network.nodeCount - network.firstSink);
    const places = new Map([...circuit.outputs].map((line, place) => [line, place]));
    this.outputPlaces = observed.map((line) => places.get(line) ?? -1);
    this.blockFrames = Math.max(SHORTEST_BLOCK, Math.min(LANES - SPARE_LANES, BLOCK_WORK / network.nodeCount));
    this.stepper = new Stepper(network, schedule.initialStates);

    // Playing the skipped vectors is the simplest way to bring the framer to where it was.
    this.framer = new WatchingFramer(context);
    this.player = openStimulus(circuit, stimulus);
    while (this.vectorsDone < start && this.play());
    this.framer.flush();
    this.framer.onFrame = (frame) => this.addFrame(frame);
  }

  /** Plays about a block of whole vectors, and hands on all their frames. False if there are no more. */
  step(): boolean {
    let playing = true;
    for (let vectors = 0; playing && vectors < LANES && this.frameCount < this.blockFrames; vectors++)
      playing = this.play();
    this.framer.flush();
    this.finishBlock();
    return playing;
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
    if (this.frameCount === LANES) this.finishBlock();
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

  private finishBlock(): void {
    const { kernel, schedule } = this.context;
    if (this.frameCount === 0) return;
    kernel.call.openBlock(0, this.frameCount, this.hasUnknowns || schedule.network.hasUnknowns);
    kernel.call.evaluateBlock();
    this.onBlock(this.frameCount);
    this.frameCount = 0;
    this.hasUnknowns = false;
  }
}
