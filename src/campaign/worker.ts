/** What a worker thread runs. */
import type { MessagePort } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import { GatewheelError, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { FaultSetup } from '../fault/engine.js';
import { stimulusOf, type StimulusRecipe } from '../formats/stimulus/recipe.js';
import type { VectorReader, VectorSource } from '../netlist/stimulus.js';
import { runTask, type Assignment, type Ending, type Report } from './task.js';

export interface WorkerData {
  readonly setup: Omit<FaultSetup, 'stimulus'>;
  readonly recipe: StimulusRecipe;
}

export interface WorkerTask {
  readonly assignment: Assignment;
  /** Takes the reports. */
  readonly port: MessagePort;
  /** Shared. Once its one cell is set, the task stops. */
  readonly stop: Int32Array;
  /** Shared. Its one cell is set while the main thread has a snapshot to deal with. Others are then left out. */
  readonly backlog: Int32Array;
}

/** An error loses its class between threads, so bad input comes back as data. */
export type WorkerAnswer = Ending | { readonly diagnostics: readonly Diagnostic[] };

/** A thread's ranges rise, so it reads on from the last one. Else it would parse the file from the top for each. */
function readingOn(source: VectorSource): VectorSource {
  let reader: VectorReader | undefined;
  let position = 0;
  const open = (): VectorReader => {
    let wanted = 0;
    return {
      skip: (count) => void (wanted += count),
      next(row, expected) {
        if (reader === undefined || position > wanted) {
          reader?.close();
          [reader, position] = [source.open(), 0];
        }
        if (position < wanted) reader.skip(wanted - position);
        position = ++wanted;
        return reader.next(row, expected);
      },
      // The file is closed with the thread.
      close: () => {},
    };
  };
  return { ...source, open };
}

const { setup: shared, recipe } = Tinypool.workerData as WorkerData;
let setup: FaultSetup | undefined;

export default async function work({ assignment, port, stop, backlog }: WorkerTask): Promise<WorkerAnswer> {
  try {
    if (setup === undefined) {
      const stimulus = await stimulusOf(recipe);
      setup = {
        ...shared,
        stimulus: stimulus.kind === 'vectors' ? { ...stimulus, source: readingOn(stimulus.source) } : stimulus,
      };
    }
    const hear = (report: Report): void => {
      if (report.snapshot === undefined || Atomics.exchange(backlog, 0, 1) === 0) port.postMessage(report);
    };
    return await runTask(setup, assignment, { hear, wantsStop: () => Atomics.load(stop, 0) !== 0 });
  } catch (error) {
    if (error instanceof GatewheelError) return { diagnostics: error.diagnostics };
    throw error;
  }
}
