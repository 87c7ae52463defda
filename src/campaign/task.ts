/** Takes one engine through one task. The main thread and the workers run the same code. */
import type { EngineName, EngineSnapshot, FaultEngine, FaultSetup, FaultTask, Verdicts } from '../fault/engine.js';
import { Pacer, type Pace } from './pacer.js';

export interface Assignment {
  readonly engine: EngineName;
  readonly task: FaultTask;
  readonly snapshot: EngineSnapshot | undefined;
  /** How often to report what is detected, and to send a snapshot. Never, if undefined. */
  readonly detectionPace: Pace | undefined;
  readonly snapshotPace: Pace | undefined;
}

export interface Report {
  readonly vectorsDone: number;
  /** 1 for each fault of the task that is detected. */
  readonly detected?: Uint8Array;
  readonly snapshot?: EngineSnapshot;
}

/** The final verdicts, or the state in which it was stopped. */
export type Ending = { readonly verdicts: Verdicts } | { readonly snapshot: EngineSnapshot };

export interface Supervisor {
  hear(report: Report): void;
  wantsStop(): boolean;
}

/** Each engine's code is loaded only if it has work, because start-up time counts. */
async function createEngine(setup: FaultSetup, { engine, task, snapshot }: Assignment): Promise<FaultEngine> {
  return engine === 'parallel'
    ? (await import('../fault/parallel/engine.js')).createParallelEngine(setup, task, snapshot)
    : (await import('../fault/concurrent/engine.js')).createConcurrentEngine(setup, task, snapshot);
}

function detectedIn({ firstVector }: Verdicts): Uint8Array {
  const detected = new Uint8Array(firstVector.length);
  for (let place = 0; place < detected.length; place++) detected[place] = +(firstVector[place] > 0);
  return detected;
}

export async function runTask(setup: FaultSetup, assignment: Assignment, supervisor: Supervisor): Promise<Ending> {
  const engine = await createEngine(setup, assignment);
  const detections = assignment.detectionPace && new Pacer(assignment.detectionPace);
  const snapshots = assignment.snapshotPace && new Pacer(assignment.snapshotPace);
  try {
    while (engine.advance()) {
      const { vectorsDone } = engine;
      detections?.whenDue(() => supervisor.hear({ vectorsDone, detected: detectedIn(engine.verdicts) }));
      snapshots?.whenDue(() => supervisor.hear({ vectorsDone, snapshot: engine.snapshot() }));
      supervisor.hear({ vectorsDone });
      // Lets signals and timers in.
      await new Promise(setImmediate);
      if (supervisor.wantsStop()) return { snapshot: engine.snapshot() };
    }
    return { verdicts: engine.verdicts };
  } finally {
    engine.close();
  }
}
