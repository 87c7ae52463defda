/** Parallel fault simulation in WebAssembly SIMD, for what `planParallel` accepts. */
import { emptyVerdicts } from '../engine.js';
import type { EngineSnapshot, FaultEngine, FaultSetup, FaultTask, Verdicts } from '../engine.js';
import { reportActivity } from './activity.js';
import { FaultTable, type SavedFaults } from './fault-table.js';
import { FrameRun } from './frame-run.js';
import { leaseKernel, type Lease } from './kernel.js';
import { PatternRun } from './pattern-run.js';
import { scheduleOfSetup } from './plan.js';
import type { Run } from './run.js';
import type { Schedule } from './schedule.js';

const LAYOUT = 'parallel-2';
const SLICE_MILLISECONDS = 100;

interface SavedState {
  readonly faults: SavedFaults;
  readonly memories: readonly Uint8Array[];
}

class ParallelEngine implements FaultEngine {
  private lease: Lease | undefined;
  private readonly faults: FaultTable;
  private readonly run: Run;
  private readonly reported: Verdicts;
  private isReported = false;
  private going = true;
  /** Still set after an error, which may have left the kernel in the middle of a group, unfit for another task. */
  private isInStep = false;

  constructor(
    setup: FaultSetup,
    private readonly schedule: Schedule,
    task: FaultTask,
    snapshot: EngineSnapshot | undefined,
  ) {
    const { kernel } = (this.lease = leaseKernel(schedule.network));
    const faults = (this.faults = new FaultTable(this.lease, task.faults, setup));
    this.reported = faults.dictionary.attachedTo(emptyVerdicts(task.faults.length, setup.circuit.gateCount));
    const start = snapshot?.vectorsDone ?? task.vectors?.start ?? 0;
    const context = { setup, schedule, kernel, faults, start, end: task.vectors?.end ?? setup.vectorLimit ?? Infinity };
    this.run = schedule.patterns ? new PatternRun(context) : new FrameRun(context);
    if (snapshot === undefined) return;
    const state = snapshot.state as SavedState;
    faults.restore(state.faults, snapshot.verdicts.dictionary);
    this.run.memories.forEach((memory, index) => memory.set(state.memories[index]));
    this.going = faults.hasUndropped();
  }

  get vectorsDone(): number {
    return this.run.vectorsDone;
  }

  get verdicts(): Verdicts {
    if (!this.isReported) {
      const { network, clockLines } = this.schedule;
      this.faults.report(this.reported);
      reportActivity(network, clockLines, this.run.activity, this.reported.activity);
      this.isReported = true;
    }
    return this.reported;
  }

  advance(): boolean {
    const deadline = performance.now() + SLICE_MILLISECONDS;
    while (this.step()) if (performance.now() > deadline) return true;
    return false;
  }

  /** Grades one block. False when the task is finished. */
  step(): boolean {
    if (!this.going) return false;
    this.isReported = false;
    this.isInStep = true;
    this.going = this.run.step();
    this.isInStep = false;
    return this.going;
  }

  snapshot(): EngineSnapshot {
    if (this.lease === undefined) throw new Error('a closed engine has no snapshot');
    const state: SavedState = {
      faults: this.faults.save(),
      memories: this.run.memories.map((memory) => memory.slice()),
    };
    const positions = this.schedule.patterns ? undefined : this.faults.positions();
    return {
      layout: LAYOUT,
      vectorsDone: this.vectorsDone,
      verdicts: structuredClone(this.verdicts),
      state,
      positions,
    };
  }

  close(): void {
    // The verdicts live in the kernel, which the next task takes over.
    void this.verdicts;
    this.going = false;
    this.run.close();
    if (!this.isInStep) this.lease?.end();
    this.lease = undefined;
  }
}

/**
 * An engine for faults to which the setup's plan has no objection. The network and its place in the kernel are kept for
 * the next engine on the same circuit, so many small tasks cost little, provided that each engine is closed.
 */
export function createParallelEngine(
  setup: FaultSetup,
  task: FaultTask,
  snapshot?: EngineSnapshot,
): FaultEngine & { step(): boolean } {
  const schedule = scheduleOfSetup(setup);
  if (typeof schedule === 'string') throw new Error(`the parallel engine is not exact here, because ${schedule}`);
  return new ParallelEngine(
    setup,
    schedule,
    task,
    snapshot?.layout === LAYOUT && snapshot.vectorsDone > 0 ? snapshot : undefined,
  );
}
