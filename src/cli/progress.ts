/** Shows how a campaign goes: a bar on a terminal, and now and then a plain line in a log. */
import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import type { Progress } from '../campaign/progress.js';
import { grouped } from '../diagnostics/wording.js';
import { percentage } from '../fault/result.js';
import { percent } from '../report/text/layout.js';
import type { Stream } from './terminal.js';

/** In milliseconds. A short run shows nothing; the lines of a log get rarer as it goes on. */
const BEFORE_BAR = 700;
const BEFORE_LINE = 5_000;
const MOST_BETWEEN_LINES = 300_000;
const BAR_WIDTH = 20;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function describe({ vectorsDone, vectors, detected, faults, secondsLeft }: Progress, remark: string): string {
  return [
    ...(remark ? [remark] : []),
    ...(vectors > 0 ? [`${grouped(vectorsDone)}/${grouped(vectors)} vectors`] : []),
    ...(vectors > 0 ? [`coverage ${percent(percentage(detected, faults))}`] : []),
    ...(secondsLeft ? [`${duration(secondsLeft)} left`] : []),
  ].join(', ');
}

export class ProgressDisplay {
  private readonly start = performance.now();
  private readonly isTerminal: boolean;
  private nextLine = BEFORE_LINE;
  private bar: CliProgress.SingleBar | undefined;

  constructor(private readonly stream: Stream) {
    this.isTerminal = stream.isTerminal && process.env.TERM !== 'dumb';
  }

  show(progress: Progress, remark = ''): void {
    const elapsed = performance.now() - this.start;
    if (progress.ended) return this.clear();
    if (this.isTerminal && elapsed >= BEFORE_BAR) {
      const [done, payload] = [progress.vectorsDone / (progress.vectors || 1), { text: describe(progress, remark) }];
      if (this.bar) this.bar.update(done, payload);
      else (this.bar = this.createBar()).start(1, done, payload);
    } else if (elapsed >= this.nextLine) {
      this.nextLine = elapsed + Math.min(elapsed, MOST_BETWEEN_LINES);
      this.stream.write(`progress: ${describe(progress, remark)}\n`);
    }
  }

  /** Makes way for other text. The bar comes back with the next `show`. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private createBar(): CliProgress.SingleBar {
    const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
    const stream = { isTTY: true, columns: process.stderr.columns, write: (text: string) => this.stream.write(text) };
    const format: CliProgress.GenericFormatter = (_, { progress }, { text }: { text: string }) =>
      `${'█'.repeat(Math.round(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${text}`;
    // With `linewrap` it cuts long lines and leaves the terminal's modes alone, so a kill leaves nothing to restore.
    const options = { format, linewrap: true, clearOnComplete: true, gracefulExit: false };
    return new SingleBar({ ...options, stream: stream as unknown as NodeJS.WritableStream });
  }
}
