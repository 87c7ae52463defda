/**
 * What is known of a campaign's faults, and what remains to do. The rest is a list of portions, each some faults
 * for all vectors or, where the vectors are independent, for a range of them. Verdicts add up in any order: the
 * first vector is the least, detections are summed up to the limit, and marks and activity are ORed. So the result
 * does not depend on how the work was cut, or on who finished first.
 */
import { Dictionary } from '../fault/dictionary.js';
import { emptyVerdicts } from '../fault/engine.js';
import type { EngineName, EngineSnapshot, FaultSetup, FaultTask, Verdicts } from '../fault/engine.js';
import type { Share } from './shares.js';
import { split } from './splitting.js';

export interface Portion {
  readonly engine: EngineName;
  /** Among the campaign's faults. */
  readonly places: Int32Array;
  readonly vectors?: FaultTask['vectors'];
  /** The part of the campaign's faults that it stands for, with those that were dropped. */
  readonly weight: number;
  /** The latest news of it. The snapshot may be older, and its verdicts are not yet in the worklist's. */
  vectorsDone: number;
  snapshot?: EngineSnapshot;
}

/** A checkpoint stores this, so a change to it needs a new version of that format. */
export interface SavedWork {
  readonly verdicts: Verdicts;
  readonly portions: readonly Portion[];
}

/** Every portion repeats the good circuit, which fewer faults than this do not repay. */
const FEWEST_FAULTS: Record<EngineName, number> = { concurrent: 16, parallel: 64 };

/** `mostConcurrent` bounds the faults, and so the memory, of one pass of the concurrent engine. */
export function startingWork(
  setup: FaultSetup,
  shares: readonly Share[],
  vectors: number,
  mostConcurrent: number,
): SavedWork {
  const count = shares.reduce((sum, { places }) => sum + places.length, 0);
  const parallel = shares
    .filter(({ engine }) => engine === 'parallel')
    .map(({ engine, places, independentVectors }): Portion => {
      // Which entries a dictionary has for a fault that is dropped depends on the order of the vectors.
      const byVectors = independentVectors && (!setup.dictionary || setup.detectionLimit === Infinity);
      const range = byVectors ? { start: 0, end: vectors } : undefined;
      return { engine, places, vectors: range, weight: places.length / count, vectorsDone: 0 };
    });
  const places = Int32Array.from(
    shares.flatMap((share) => (share.engine === 'concurrent' ? [...share.places] : [])),
  ).sort();
  const concurrent = split(
    { engine: 'concurrent', places, weight: places.length / count },
    Math.ceil(places.length / mostConcurrent),
  );
  return {
    verdicts: emptyVerdicts(count, setup.circuit.gateCount),
    portions: [...concurrent, ...parallel].filter((portion) => portion.places.length > 0),
  };
}

export class Worklist {
  readonly verdicts: Verdicts;
  private readonly dictionary: Dictionary;
  private waiting: Portion[] = [];
  private readonly running = new Set<Portion>();

  constructor(
    private readonly detectionLimit: number,
    private readonly vectors: number,
    { verdicts, portions }: SavedWork,
  ) {
    this.dictionary = new Dictionary(verdicts.dictionary);
    this.verdicts = this.dictionary.attachedTo(verdicts);
    for (const portion of portions.toReversed()) this.putBack(portion, portion.snapshot);
  }

  get isFinished(): boolean {
    return this.waiting.length + this.running.size === 0;
  }

  /** The vectors that are done, on average over the faults. */
  get vectorsDone(): number {
    let left = 0;
    for (const { vectors, vectorsDone, weight } of this.portions())
      left += weight * ((vectors?.end ?? this.vectors) - vectorsDone);
    return Math.max(0, this.vectors - left);
  }

  portions(): Portion[] {
    return [...this.running, ...this.waiting];
  }

  /** The next portion to run. `lengthOf` says how many vectors to cut from the front of a range. */
  take(lengthOf: (start: number, end: number) => number): Portion | undefined {
    for (let portion = this.waiting.shift(); portion; portion = this.waiting.shift()) {
      if (portion.vectors) {
        const { start, end } = portion.vectors;
        const cut = Math.min(end, start + lengthOf(start, end));
        const { detections, firstVector } = this.verdicts;
        const places = portion.places.filter(
          (place) => detections[place] < this.detectionLimit || firstVector[place] > start,
        );
        if (places.length === 0) continue;
        if (cut < end) this.waiting.unshift({ ...portion, places, vectors: { start: cut, end }, vectorsDone: cut });
        portion = { ...portion, places, vectors: { start, end: cut } };
      }
      this.running.add(portion);
      return portion;
    }
    return undefined;
  }

  finish(portion: Portion, verdicts: Verdicts): void {
    this.running.delete(portion);
    this.absorb(portion.places, verdicts);
  }

  /** For a portion that was stopped. A range needs no snapshot to go on: it only gets shorter. */
  putBack(portion: Portion, snapshot: EngineSnapshot | undefined): void {
    this.running.delete(portion);
    const { vectors } = portion;
    const vectorsDone = snapshot?.vectorsDone ?? vectors?.start ?? 0;
    if (vectors === undefined) return void this.waiting.unshift({ ...portion, vectorsDone, snapshot });
    if (snapshot) this.absorb(portion.places, snapshot.verdicts);
    if (vectorsDone < vectors.end)
      this.waiting.unshift({
        ...portion,
        vectors: { ...vectors, start: vectorsDone },
        vectorsDone,
        snapshot: undefined,
      });
  }

  /** How many of so many threads the rest could keep busy. */
  threadsUsable(threads: number): number {
    const portions = this.portions();
    const counts = portions.map((portion) => (portion.vectors ? threads : this.handsFor(portion, threads, portions)));
    return Math.min(
      threads,
      counts.reduce((sum, count) => sum + count, 0),
    );
  }

  /** Cuts the waiting portions up for some threads. The parallel engine must first have said what its faults cost. */
  spread(threads: number): void {
    this.waiting = this.waiting.flatMap((portion, _, portions) => {
      const staysWhole = portion.vectors || (portion.engine === 'parallel' && !portion.snapshot);
      const count = staysWhole ? 1 : this.handsFor(portion, threads, portions);
      return count === 1 ? [portion] : split(portion, count);
    });
  }

  maySplit(portion: Portion): boolean {
    return portion.vectors === undefined && this.handsFor(portion, 2, [portion]) > 1;
  }

  /** Gives up the rest, and keeps what it had found. */
  abandon(): void {
    for (const { places, snapshot } of this.waiting.splice(0)) if (snapshot) this.absorb(places, snapshot.verdicts);
  }

  /** Into how many a portion is best dealt, so that its engine's portions come to a multiple of the threads. */
  private handsFor(portion: Portion, threads: number, portions: readonly Portion[]): number {
    const peers = portions.filter(({ engine }) => engine === portion.engine);
    // Many portions even out by themselves.
    if (peers.length > 4 * threads) return 1;
    const wanted = Math.ceil(peers.length / threads) * threads;
    const own = Math.floor((wanted + peers.indexOf(portion)) / peers.length);
    const { engine, places, snapshot } = portion;
    const dropped = snapshot?.verdicts.detections.reduce((sum, count) => sum + +(count >= this.detectionLimit), 0) ?? 0;
    return Math.max(1, Math.min(own, Math.floor((places.length - dropped) / FEWEST_FAULTS[engine])));
  }

  private absorb(places: Int32Array, found: Verdicts): void {
    const { firstVector, detections, marks, activity } = this.verdicts;
    for (let index = 0; index < places.length; index++) {
      const place = places[index];
      const vector = found.firstVector[index];
      if (vector > 0) firstVector[place] = Math.min(firstVector[place] || vector, vector);
      detections[place] = Math.min(detections[place] + found.detections[index], this.detectionLimit);
      marks[place] |= found.marks[index];
    }
    for (let line = 0; line < activity.length; line++) activity[line] |= found.activity[line];
    this.dictionary.addAll(found.dictionary, (index) => places[index]);
  }
}
