/** What the benchmarks share: timing whole processes, averaging, and printing tables. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/platform/package-path.js';

export interface Measurement {
  /** Seconds of user and system time, over all threads and children. */
  readonly cpu: number;
  readonly wall: number;
  /** Peak resident memory in MiB; NaN where the system does not tell. */
  readonly memory: number;
  readonly stdout: string;
}

export interface CommandOptions {
  readonly cwd?: string;
  /** For a program that does not exit with 0 on success. */
  readonly anyStatus?: boolean;
}

/** How often each figure is measured. */
export const RUNS = Math.max(1, Number(process.env.GATEWHEEL_BENCH_RUNS) || 3);

/** The built command, to be followed by its arguments. */
export const GATEWHEEL = [process.execPath, packagePath('dist/gatewheel.cjs')];

/** Bash times to the millisecond. The peak is the kernel's own high-water mark, which is read until the process ends. */
const TIMER = `
  report=$1; shift
  TIMEFORMAT='%R %U %S'
  exec 3>&2
  { time bash -c 'echo $$ > "$0.pid"; exec "$@"' "$report" "$@" 2>&3; } 2> "$report" &
  timer=$!
  exec 4<> <(:)
  while kill -0 $timer 2> /dev/null; do
    read -t 0.02 -u 4
    { read pid < "$report.pid" && while read name size unit; do
      [ "$name" = VmHWM: ] && peak=$size
    done < /proc/$pid/status; } 2> /dev/null
  done
  wait $timer; status=$?
  echo "$peak" >> "$report"
  exit $status`;

/** Runs a command once. Throws if it fails. */
export function measureOnce(command: readonly string[], options: CommandOptions = {}): Measurement {
  return inScratchFolder((folder) => {
    const report = join(folder, 'report');
    const { status, stdout, stderr, error } = spawnSync('bash', ['-c', TIMER, 'timer', report, ...command], {
      cwd: options.cwd,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    if (error) throw error;
    if (status !== 0 && !options.anyStatus) throw new Error(`${command.join(' ')} exited with ${status}:\n${stderr}`);
    const [wall, user, system, peak] = readFileSync(report, 'utf8')
      .replaceAll(',', '.')
      .trim()
      .split(/\s+/)
      .map(Number);
    return { cpu: user + system, wall, memory: peak / 1024, stdout };
  });
}

export interface Job extends CommandOptions {
  readonly command: readonly string[];
}

/**
 * For each job, the medians of RUNS runs, and the last one's output. The jobs run in turn, so that a drift in the
 * machine's speed falls on all alike.
 */
export function measureInTurn(jobs: readonly Job[], afterEach: () => void = () => {}): Measurement[] {
  const rounds = Array.from({ length: RUNS }, () =>
    jobs.map((job) => {
      const measurement = measureOnce(job.command, job);
      afterEach();
      return measurement;
    }),
  );
  return jobs.map((_, place) => {
    const middle = (key: 'cpu' | 'wall' | 'memory'): number => median(rounds.map((round) => round[place][key]));
    return { cpu: middle('cpu'), wall: middle('wall'), memory: middle('memory'), stdout: rounds.at(-1)![place].stdout };
  });
}

export function measure(command: readonly string[], options: CommandOptions = {}): Measurement {
  return measureInTurn([{ command, ...options }])[0];
}

/** Lends an empty folder to synchronous work. */
export function inScratchFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'gatewheel-bench-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The path in an environment variable. If there is none, says what is left out. */
export function pathFrom(variable: string, leftOut: string): string | undefined {
  const path = process.env[variable];
  if (path && existsSync(path)) return path;
  console.log(`${variable} names nothing, so ${leftOut} is left out.`);
  return undefined;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((first, second) => first - second);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function seconds(value: number | undefined): string {
  return value === undefined ? '' : `${value.toFixed(value < 10 ? 2 : 1)} s`;
}

export function ratio(value: number | undefined): string {
  return value === undefined ? '' : `${value.toFixed(value < 10 ? 2 : 1)}×`;
}

/** Prints Markdown, with the first column to the left and the others to the right. */
export function printTable(title: string, header: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = header.map((name, column) => Math.max(4, name.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, column) => (cells[column] ?? '')[column === 0 ? 'padEnd' : 'padStart'](width)).join(' | ')} |`;
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  console.log(['', `### ${title}`, '', ...[header, rule, ...rows].map(line)].join('\n'));
}
