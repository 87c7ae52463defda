/** Worker threads that share one compiled circuit. */
import { MessageChannel } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import { diagnostic, GatewheelError } from '../diagnostics/diagnostic.js';
import type { FaultSetup } from '../fault/engine.js';
import type { StimulusRecipe } from '../formats/stimulus/recipe.js';
import { packagePath } from '../platform/package-path.js';
import type { Assignment, Ending, Report } from './task.js';
import type { WorkerAnswer, WorkerData } from './worker.js';

const WORKER_FILE = import.meta.url.endsWith('.ts') ? 'scripts/source-worker.js' : 'dist/campaign/worker.js';

function sharedCopy(array: Int32Array | Float64Array): Int32Array | Float64Array {
  const buffer = new SharedArrayBuffer(array.byteLength);
  const copy = array instanceof Int32Array ? new Int32Array(buffer) : new Float64Array(buffer);
  copy.set(array);
  return copy;
}

function withSharedArrays<Table extends object>(table: Table): Table {
  const entries = Object.entries(table).map(([name, value]: [string, unknown]) => [
    name,
    value instanceof Int32Array || value instanceof Float64Array ? sharedCopy(value) : value,
  ]);
  return Object.fromEntries(entries) as Table;
}

function deathOf(cause: unknown): GatewheelError {
  const why = cause instanceof Error ? cause.message : `it ended with status ${String(cause)}`;
  const hint = 'if memory ran out, use fewer --jobs; with --checkpoint the same command goes on from the last save';
  return new GatewheelError([diagnostic('error', 'dead-worker', `a worker thread died: ${why}`, undefined, hint)]);
}

export class Threads {
  private readonly pool: Tinypool;
  /** Rejects when any thread dies. The pool itself would wait for ever for one that merely exits. */
  private readonly death: Promise<never>;
  private hasDied = false;

  constructor(setup: FaultSetup, recipe: StimulusRecipe, count: number) {
    const { circuit, pins, model, initial, vectorLimit, observed, detectionLimit, dictionary } = setup;
    const { driver, slotStart, slots, line } = pins;
    const shared = {
      circuit: withSharedArrays(circuit),
      pins: withSharedArrays({ count: pins.count, driver, slotStart, slots, line }),
    };
    const workerData: WorkerData = {
      setup: { ...shared, model, initial, vectorLimit, observed, detectionLimit, dictionary },
      recipe,
    };
    const filename = packagePath(WORKER_FILE);
    // The flags of the main thread, such as --eval, may make no sense for a worker.
    this.pool = new Tinypool({ filename, minThreads: count, maxThreads: count, workerData, execArgv: [] });
    this.death = new Promise((_, reject) => {
      const die = (cause: unknown): void => {
        this.hasDied = true;
        reject(deathOf(cause));
      };
      this.pool.on('error', die);
      for (const thread of this.pool.threads) thread.once('exit', die);
    });
    this.death.catch(() => {});
  }

  /** Once `signal` is given, the task ends soon, with a snapshot. */
  async run(assignment: Assignment, signal: AbortSignal, hear: (report: Report) => void): Promise<Ending> {
    const [stop, backlog] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
    signal.addEventListener('abort', () => Atomics.store(stop, 0, 1));
    const { port1, port2 } = new MessageChannel();
    // Thrown in an event handler, an error such as a full disk would end the process.
    const trouble = new Promise<never>((_, reject) =>
      port1.on('message', (report: Report) => {
        // Only after a turn of the event loop, or frequent snapshots would keep signals out.
        if (report.snapshot) setImmediate(() => Atomics.store(backlog, 0, 0));
        try {
          hear(report);
        } catch (error) {
          reject(error);
        }
      }),
    );
    const running = this.pool
      .run({ assignment, port: port2, stop, backlog }, { transferList: [port2] as never })
      .catch((error: unknown) => {
        throw deathOf(error);
      }) as Promise<WorkerAnswer>;
    try {
      const answer = await Promise.race([running, trouble, this.death]);
      if ('diagnostics' in answer) throw new GatewheelError(answer.diagnostics);
      return answer;
    } finally {
      port1.removeAllListeners('message').close();
    }
  }

  async close(): Promise<void> {
    const closing = this.pool.destroy().catch(() => {});
    // It waits for every thread to exit, even for one that already has.
    if (!this.hasDied) await closing;
  }
}
