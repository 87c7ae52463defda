/** Concurrent fault simulation: one pass for all faults, then a lone run for each that would not settle. */
import type { StimulusPlayer } from '../../netlist/stimulus.js';
import { openStimulus } from '../../netlist/vector-player.js';
import { emptyVerdicts, renumbering } from '../engine.js';
import type { EngineSnapshot, FaultEngine, FaultSetup, FaultTask, Verdicts } from '../engine.js';
import { LoneRun } from './lone-run.js';
import { DROPPED, EJECTED, GoodCircuitUnsettled } from './machines.js';
import { ConcurrentPass } from './pass.js';
import { positionsOf } from './positions.js';
import type { SavedPass } from './saved-pass.js';
import { Scorer } from './scorer.js';

const LAYOUT = 'concurrent-2';
const SLICE_MILLISECONDS = 50;
/** A dropped machine is harmless, so the lists are swept only when this share of the rest has been dropped. */
const SWEEP_SHARE = 1 / 64;

interface SavedState {
  readonly pass: SavedPass | undefined;
  readonly ejected: number[];
}

class ConcurrentEngine implements FaultEngine {
  vectorsDone: number;
  readonly verdicts: Verdicts;
  private readonly scorer: Scorer;
  private pass: ConcurrentPass | undefined;
  private player: StimulusPlayer | undefined;
  /** The faults that still need a lone run; the last may be in it. */
  private ejected: number[];
  private lone: LoneRun | undefined;
  private unswept = 0;
  /** The machines that were in the pass at the last sweep. */
  private swept: number;

  constructor(
    private readonly setup: FaultSetup,
    private readonly task: FaultTask,
    snapshot: EngineSnapshot | undefined,
  ) {
    const state = snapshot?.state as SavedState | undefined;
    this.vectorsDone = snapshot?.vectorsDone ?? task.vectors?.start ?? 0;
    const verdicts = snapshot
      ? structuredClone(snapshot.verdicts)
      : emptyVerdicts(task.faults.length, setup.circuit.gateCount);
    this.scorer = new Scorer(setup, verdicts);
    this.verdicts = this.scorer.verdicts;
    const placeOf = snapshot?.part ? renumbering(snapshot.part) : (machine: number) => machine;
    this.ejected = state?.ejected.flatMap((machine) => placeOf(machine) ?? []) ?? [];
    this.swept = task.faults.length;
    this.scorer.reset(this.ejected);
    if (state && !state.pass) return;
    this.pass = new ConcurrentPass(setup, task.faults, this.scorer, this.verdicts, state?.pass, snapshot?.part);
    this.player = openStimulus(setup.circuit, setup.stimulus, this.vectorsDone);
  }

  advance(): boolean {
    const deadline = performance.now() + SLICE_MILLISECONDS;
    while (this.step()) if (performance.now() > deadline) return true;
    return false;
  }

  /** Plays one vector. False when the task is finished. */
  step(): boolean {
    if (this.pass) this.stepPass(this.pass);
    else if (this.ejected.length > 0) {
      const place = this.ejected.at(-1)!;
      const lone = (this.lone ??= new LoneRun(this.setup, this.task.faults[place], place, this.scorer, this.verdicts));
      if (!lone.advance()) {
        this.vectorsDone = Math.max(this.vectorsDone, lone.vectorsDone);
        lone.close();
        this.lone = undefined;
        this.ejected.pop();
      }
    }
    return this.pass !== undefined || this.ejected.length > 0;
  }

  snapshot(): EngineSnapshot {
    const state: SavedState = { pass: this.pass?.save(), ejected: [...this.ejected] };
    const { setup, task, pass, vectorsDone } = this;
    const positions = pass && positionsOf(setup, task.faults, pass.machines.core.columns.gone);
    return { layout: LAYOUT, vectorsDone, verdicts: structuredClone(this.verdicts), state, positions };
  }

  close(): void {
    this.player?.close();
    this.player = undefined;
    this.lone?.close();
  }

  private stepPass(pass: ConcurrentPass): void {
    const { core } = pass.machines;
    this.scorer.vector = this.vectorsDone + 1;
    let going = this.vectorsDone !== (this.task.vectors?.end ?? this.setup.vectorLimit);
    try {
      going &&= this.player!.play(pass);
    } catch (error) {
      if (!(error instanceof GoodCircuitUnsettled)) throw error;
      core.columns.gone.forEach((_, machine, gone) => (gone[machine] ||= EJECTED));
      going = false;
    }
    if (going) this.vectorsDone++;
    const { gone } = core.columns;
    for (const machine of this.scorer.finished.splice(0)) {
      gone[machine] ||= DROPPED;
      this.unswept++;
    }
    if (!going || !gone.includes(0)) {
      this.ejected = [...gone.keys()].filter((machine) => gone[machine] === EJECTED);
      this.scorer.reset(this.ejected);
      this.pass = undefined;
      this.close();
    } else if (this.unswept > this.swept * SWEEP_SHARE || (this.unswept > 0 && this.vectorsDone % 16 === 0)) {
      core.call.sweep();
      this.swept -= this.unswept;
      this.unswept = 0;
    }
  }
}

export function createConcurrentEngine(
  setup: FaultSetup,
  task: FaultTask,
  snapshot?: EngineSnapshot,
): FaultEngine & { step(): boolean } {
  return new ConcurrentEngine(setup, task, snapshot?.layout === LAYOUT ? snapshot : undefined);
}
