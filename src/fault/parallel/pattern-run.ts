/** Parallel patterns: each vector is a lane of a block. */
import { blockKey, columnKey } from '../../netlist/random-vectors.js';
import type { VectorReader, VectorStimulus } from '../../netlist/stimulus.js';
import { ONE, X, ZERO } from '../../netlist/values.js';
import { SEEN_FALL, SEEN_ONE, SEEN_RISE, SEEN_ZERO } from '../engine.js';
import { NodeActivity, type SeenActivity } from './activity.js';
import { LANES } from './kernel.js';
import { FIRST_INPUT } from './layout.js';
import type { Run, RunContext } from './run.js';

/** The vectors in a word of `random-vectors.ts`. */
const RANDOM_WORD = 32;

export class PatternRun implements Run {
  vectorsDone: number;
  private readonly stimulus: VectorStimulus;
  private readonly end: number;
  private readonly nodeActivity: NodeActivity;
  private readonly clockActivity: Uint8Array;
  /** The source that each column drives, or -1; and a value for every source, which is final where no column does. */
  private readonly columnSources: Int32Array;
  private readonly sources: Uint8Array;
  private readonly hasFixedUnknowns: boolean;
  /** In the kernel: the sources or, for random vectors, each moving source with its key; and the keys of a block. */
  private readonly address: number;
  private readonly blockKeys: number;
  private readonly movingCount: number;
  private readonly reader: VectorReader | undefined;

  constructor(private readonly context: RunContext) {
    const { setup, schedule, kernel, start, end } = context;
    const { network } = schedule;
    const { source, columns, held, clocks } = (this.stimulus = setup.stimulus as VectorStimulus);
    kernel.call.preparePatterns();
    this.vectorsDone = start;
    this.end = Math.min(end, source.count);
    this.nodeActivity = new NodeActivity(kernel, network);
    this.clockActivity = new Uint8Array(setup.circuit.inputs.length);

    const sources = (this.sources = new Uint8Array(network.firstGate)
      .fill(X, FIRST_INPUT)
      .fill(ONE, network.firstPulse));
    for (const [input, value] of held) sources[FIRST_INPUT + input] = value;
    for (const clock of clocks) sources[FIRST_INPUT + clock] = ZERO;
    this.columnSources = new Int32Array(source.width).map((_, column) => {
      if (column >= columns.length) return network.firstState + column - columns.length;
      return held.has(columns[column]) ? -1 : FIRST_INPUT + columns[column];
    });
    const moving = [...this.columnSources.keys()].filter((column) => this.columnSources[column] >= 0);
    for (const column of moving) sources[this.columnSources[column]] = ZERO;
    this.movingCount = moving.length;
    this.hasFixedUnknowns = network.hasUnknowns || sources.some((value) => value >= X);
    this.blockKeys = kernel.allocate(LANES / 8);

    const { seed } = source;
    if (seed === undefined) {
      this.address = kernel.allocate(sources.length);
      this.reader = source.open();
      this.reader.skip(start);
    } else {
      const pairs = moving.flatMap((column) => [this.columnSources[column], columnKey(seed, column)]);
      this.address = kernel.copyIn(Int32Array.from(pairs));
      for (let node = FIRST_INPUT; node < sources.length; node++) kernel.call.fillSource(node, sources[node]);
    }
  }

  get activity(): SeenActivity {
    return { atCycleEnds: this.nodeActivity.bytes, atWaits: undefined, clocks: this.clockActivity };
  }

  get memories(): Uint8Array[] {
    return [this.nodeActivity.bytes, this.clockActivity];
  }

  step(): boolean {
    const { kernel, faults } = this.context;
    if (this.vectorsDone >= this.end) return false;
    const firstLane = this.reader === undefined ? this.vectorsDone % RANDOM_WORD : 0;
    const base = this.vectorsDone - firstLane;
    const endLane = Math.min(LANES, this.end - base);
    const unknowns = this.reader === undefined ? this.makeVectors(base) : this.readVectors(this.reader, endLane);
    kernel.call.openBlock(firstLane, endLane, unknowns || this.hasFixedUnknowns);
    if (this.vectorsDone === this.context.start)
      this.clockActivity.fill(SEEN_ZERO | SEEN_ONE | (this.stimulus.launch ? SEEN_RISE | SEEN_FALL : 0));
    this.vectorsDone = base + endLane;
    const isFinished = kernel.call.gradePatterns(base + 1, this.nodeActivity.record) !== 0 && !faults.hasUndropped();
    return !isFinished && this.vectorsDone < this.end;
  }

  close(): void {
    this.reader?.close();
  }

  /** False, as there is no X among them. */
  private makeVectors(base: number): boolean {
    const { kernel } = this.context;
    const keys = new Int32Array(kernel.bytes.buffer, this.blockKeys, LANES / RANDOM_WORD);
    for (let word = 0; word < keys.length; word++)
      keys[word] = blockKey(this.stimulus.source.seed!, base / RANDOM_WORD + word);
    kernel.call.fillRandom(this.address, this.movingCount, this.blockKeys, this.hasFixedUnknowns);
    return false;
  }

  /** True if any has an X. */
  private readVectors(reader: VectorReader, count: number): boolean {
    const { columnSources, address } = this;
    const { kernel, setup } = this.context;
    const row = new Uint8Array(columnSources.length);
    const expected = new Uint8Array(
      setup.circuit.outputs.length + (this.stimulus.scan ? setup.circuit.flipFlops.length : 0),
    );
    const { bytes } = kernel;
    bytes.set(this.sources, address);
    let unknowns = false;
    for (let lane = 0; lane < count; lane++) {
      reader.next(row, expected);
      // Held columns land on the constant X, which the kernel does not read from here.
      for (let column = 0; column < row.length; column++)
        bytes[address + Math.abs(columnSources[column])] = row[column];
      if (kernel.call.storeFrame(address, lane) !== 0) unknowns = true;
    }
    return unknowns;
  }
}
