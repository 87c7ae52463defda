import { RandomStream } from '../../src/kernel/random.js';

export interface Workload {
  /** The events' first times. */
  readonly times: Float64Array;
  /** The delays of each part of the run, drawn beforehand. Their number is a power of two. */
  readonly parts: readonly Float64Array[];
  readonly meanDelay: number;
  /** Where each event is in the delays, if each follows them by itself. */
  readonly cursors?: Int32Array;
}

type Draw = (random: RandomStream) => number;

const DRAWN = 1 << 20;
const exponential: Draw = (random) => random.exponential(1);

export const DISTRIBUTIONS: Record<string, Draw[]> = {
  exponential: [exponential],
  uniform: [(random) => random.uniform(0, 2)],
  bimodal: [(random) => (random.chance(0.9) ? random.uniform(0, 0.2) : random.uniform(9, 11))],
  'gate-like': [(random) => (random.chance(0.9) ? random.integer(1, 12) : random.integer(13, 100))],
  shifting: [exponential, (random) => random.exponential(1000), (random) => random.uniform(0, 20)],
};

const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export function drawDelays(distribution: string): Float64Array[] {
  const random = new RandomStream(1, distribution);
  return DISTRIBUTIONS[distribution].map((draw) => new Float64Array(DRAWN).map(() => draw(random)));
}

/** Starts in the steady state: an event is part of the way through a delay, which was picked by its length. */
export function holdModel(parts: Float64Array[], size: number): Workload {
  const random = new RandomStream(1, 'first times');
  const [delays] = parts;
  const longest = delays.reduce((most, delay) => Math.max(most, delay));
  const whole = delays.every(Number.isInteger);
  const times = new Float64Array(size);
  for (let filled = 0, index = 0; filled < size; index++) {
    const left = random.uniform(0, longest);
    if (left < delays[index % DRAWN]) times[filled++] = whole ? Math.ceil(left) : left;
  }
  return { times, parts, meanDelay: mean(delays) };
}

/** Henriksen's users think, type and receive, in milliseconds. Each starts at a different point of one long session. */
export function terminalModel(users: number): Workload {
  const random = new RandomStream(1, 'terminals');
  const session: number[] = [];
  while (session.length < DRAWN) {
    session.push(random.integer(0, 10_000));
    for (let typed = random.integer(5, 15); typed > 0; typed--) session.push(random.integer(150, 350));
    for (let received = random.integer(50, 300); received > 0; received--) session.push(8);
  }
  const delays = Float64Array.from(session.slice(0, DRAWN));
  const times = new Float64Array(users).map(() => random.integer(0, 10_000));
  const cursors = new Int32Array(users).map(() => random.integer(0, DRAWN - 1));
  return { times, parts: [delays], meanDelay: mean(delays), cursors };
}
