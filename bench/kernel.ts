/** The event lists and `flatqueue` on the hold and terminal models, and processes against `simjs`. */
import { EVENT_LISTS } from '../src/kernel/index.js';
import type * as Loops from './kernel/hold.js';
import { drawCustomers, queueOnGatewheel, queueOnSimjs, type Customers } from './kernel/queue.js';
import { DISTRIBUTIONS, drawDelays, holdModel, terminalModel, type Workload } from './kernel/workloads.js';

const CONTENDERS = [...EVENT_LISTS, 'flatqueue'] as const;
type Contender = (typeof CONTENDERS)[number];

const SIZES = [10, 100, 1000, 10_000, 100_000, 1_000_000];
const LONGEST_LINEAR_LIST = 10_000;
/** The two that the targets compare do every hold, and so does the peer. The others get a box of time. */
const FULL_RUNS: readonly Contender[] = ['converging', 'heap', 'flatqueue'];
const LEAST_MILLISECONDS = 30;
/** Up to this size, the full runs are done twice and the better one counts. */
const LONGEST_REPEATED = 100_000;

function processorMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Nanoseconds a hold, adapting to the workload included. */
async function measure(contender: Contender, workload: Workload): Promise<number> {
  const size = workload.times.length;
  if (contender.startsWith('linear') && size > LONGEST_LINEAR_LIST) return NaN;
  const loops: typeof Loops = await import(`./kernel/hold.js?${contender}`);
  const hold = contender === 'flatqueue' ? loops.holdOnFlatQueue(workload) : loops.holdOnList(contender, workload);
  const holdsInPart = Math.max(600_000 / workload.parts.length, size);
  const limit = FULL_RUNS.includes(contender) ? Infinity : (LEAST_MILLISECONDS + size / 5000) / workload.parts.length;
  const chunk = limit === Infinity ? 50_000 : 1000;
  const started = processorMilliseconds();
  let holds = 0;
  for (const delays of workload.parts) {
    const deadline = processorMilliseconds() + limit;
    for (const end = holds + holdsInPart; holds < end && processorMilliseconds() < deadline; holds += chunk) {
      hold(delays, chunk);
    }
  }
  return ((processorMilliseconds() - started) * 1e6) / holds;
}

function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function printHeading(title: string, columns: readonly string[]): void {
  console.log(`\n### ${title}\n`);
  printRow(columns);
  printRow(columns.map(() => '--:'));
}

async function compareLists(title: string, sizes: number[], make: (size: number) => Workload): Promise<void> {
  printHeading(`${title}: nanoseconds a hold`, ['events', ...CONTENDERS, 'heap ÷ converging']);
  for (const size of sizes) {
    const workload = make(size);
    const costs = new Map<Contender, number>();
    for (const contender of size > LONGEST_REPEATED ? CONTENDERS : [...CONTENDERS, ...FULL_RUNS]) {
      costs.set(contender, Math.min(costs.get(contender) ?? Infinity, await measure(contender, workload)));
    }
    const shown = [...costs.values()].map((cost) => (Number.isNaN(cost) ? '-' : cost.toFixed(0)));
    printRow([size.toLocaleString('en-US'), ...shown, (costs.get('heap')! / costs.get('converging')!).toFixed(1)]);
  }
}

async function compareEventLists(): Promise<void> {
  // Compiles every loop before any is timed.
  for (const workload of [holdModel(drawDelays('shifting'), 100), terminalModel(100)]) {
    for (const contender of CONTENDERS) await measure(contender, workload);
  }
  for (const distribution of Object.keys(DISTRIBUTIONS)) {
    const parts = drawDelays(distribution);
    await compareLists(`Hold model, ${distribution}`, SIZES, (size) => holdModel(parts, size));
  }
  await compareLists('Terminal model', [10, 50, 100, 1000, 10_000], terminalModel);
}

function compareProcesses(): void {
  const count = 500_000;
  const queues = [1, 4, 100].map((servers) => drawCustomers(count, servers));
  const answers = queues.map(queueOnGatewheel);
  // One model after another, so that none pays for collecting another's garbage. The best of five counts.
  const rates = (model: (customers: Customers) => number): number[] =>
    queues.map((customers, index) => {
      const costs = Array.from({ length: 5 }, () => {
        const started = processorMilliseconds();
        if (!(Math.abs(model(customers) / answers[index] - 1) < 1e-9)) throw new Error('the queues disagree');
        return processorMilliseconds() - started;
      });
      return (2 * count) / Math.min(...costs) / 1000;
    });
  const ours = rates(queueOnGatewheel);
  const callbacks = rates((customers) => queueOnSimjs(customers, false));
  const entities = rates((customers) => queueOnSimjs(customers, true));
  const columns = ['queue', 'gatewheel', 'simjs', 'ratio', 'simjs, callbacks only', 'ratio'];
  printHeading('A process a customer: million arrivals and departures a second', columns);
  queues.forEach(({ servers }, index) => {
    const compared = [entities[index], callbacks[index]].flatMap((rate) => [
      rate.toFixed(2),
      (ours[index] / rate).toFixed(1),
    ]);
    printRow([`M/M/${servers}`, ours[index].toFixed(2), ...compared]);
  });
}

export async function run(): Promise<void> {
  compareProcesses();
  await compareEventLists();
}
