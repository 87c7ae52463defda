/** Keeps worker threads busy with a worklist. One that runs out takes half the faults of the slowest. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Forecast } from './progress.js';
import type { Campaign, Tuning } from './run.js';
import type { Session } from './session.js';
import { Threads } from './threads.js';
import type { Portion, Worklist } from './worklist.js';

/** Ranges are whole blocks of the parallel engine. */
const RANGE_STEP = 512;
/** How often an idle thread looks for work. */
const IDLE_MILLISECONDS = 10;

interface Shift {
  readonly stop: AbortController;
  readonly maySplit: boolean;
  secondsLeft: number;
}

export async function runOnThreads(
  { setup, recipe, vectors }: Campaign,
  signal: AbortSignal | undefined,
  work: Worklist,
  session: Session,
  count: number,
  { rangeSeconds, splitSeconds }: Tuning,
): Promise<void> {
  const threads = new Threads(setup, recipe, count);
  const shifts = new Map<Portion, Shift>();
  let shortest = RANGE_STEP;
  // Ranges are short early, while each drops many faults for the next, and late, so that the threads end together.
  const lengthOf = (start: number, end: number): number =>
    RANGE_STEP * Math.ceil(Math.max(shortest, Math.min(start, end - start) / (2 * count)) / RANGE_STEP);
  let isOver = false;

  const run = async (portion: Portion): Promise<void> => {
    const shift = { stop: new AbortController(), maySplit: work.maySplit(portion), secondsLeft: 0 };
    const forecast = new Forecast();
    const start = performance.now();
    shifts.set(portion, shift);
    await session.run(portion, (assignment, hear) =>
      threads.run(assignment, shift.stop.signal, (report) => {
        shift.secondsLeft = forecast.secondsLeft(report.vectorsDone, vectors) ?? 0;
        hear(report);
      }),
    );
    shifts.delete(portion);
    if (portion.vectors)
      shortest = ((portion.vectors.end - portion.vectors.start) * rangeSeconds * 1000) / (performance.now() - start);
    else if (shift.stop.signal.aborted && !signal?.aborted) work.spread(count - shifts.size);
  };

  const stopSlowest = (): void => {
    const running = [...shifts.values()];
    if (running.some(({ stop }) => stop.signal.aborted)) return;
    running
      .filter(({ maySplit, secondsLeft }) => maySplit && secondsLeft > splitSeconds)
      .sort((first, second) => second.secondsLeft - first.secondsLeft)
      .at(0)
      ?.stop.abort();
  };

  const keepBusy = async (): Promise<void> => {
    while (!signal?.aborted && !isOver && !work.isFinished) {
      const portion = work.take(lengthOf);
      if (portion !== undefined) await run(portion);
      else {
        stopSlowest();
        await sleep(IDLE_MILLISECONDS);
      }
    }
  };

  const stopAll = (): void => shifts.forEach(({ stop }) => stop.abort());
  signal?.addEventListener('abort', stopAll);
  try {
    await Promise.all(Array.from({ length: count }, keepBusy));
  } finally {
    isOver = true;
    signal?.removeEventListener('abort', stopAll);
    await threads.close();
  }
}
