/** The entries of a fault dictionary, while they are gathered. They are typed, so that snapshots and threads copy them fast. */
import { getHeapStatistics } from 'node:v8';
import { fail } from '../diagnostics/diagnostic.js';
import { grouped } from '../diagnostics/wording.js';
import type { Verdicts } from './engine.js';

/** What an entry takes of Node's heap once it is in a result, with some to spare. */
const HEAP_BYTES_PER_ENTRY = 96;

/** Else Node would crash, and only when the whole campaign is over. */
function mostEntries(): number {
  return Math.floor(getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_ENTRY);
}

export class Dictionary {
  private numbers: Float64Array;
  private length: number;

  /** It starts with a copy of the triples. */
  constructor(triples: ArrayLike<number> = []) {
    this.numbers = new Float64Array(triples);
    this.length = triples.length;
  }

  /** As `Verdicts.dictionary`. */
  get triples(): Float64Array {
    return this.numbers.subarray(0, this.length);
  }

  add(place: number, vector: number, point: number): void {
    if (this.length === this.numbers.length) this.grow();
    this.numbers[this.length++] = place;
    this.numbers[this.length++] = vector;
    this.numbers[this.length++] = point;
  }

  /** Adds the entries of those faults to which `placeOf` gives a place. */
  addAll(triples: ArrayLike<number>, placeOf: (place: number) => number | undefined): this {
    for (let entry = 0; entry < triples.length; entry += 3) {
      const place = placeOf(triples[entry]);
      if (place !== undefined) this.add(place, triples[entry + 1], triples[entry + 2]);
    }
    return this;
  }

  remove(places: ReadonlySet<number>): void {
    const { triples } = this;
    this.length = 0;
    this.addAll(triples, (place) => (places.has(place) ? undefined : place));
  }

  /** The same columns, with a `dictionary` that follows this one. */
  attachedTo(verdicts: Verdicts): Verdicts {
    return Object.defineProperty({ ...verdicts }, 'dictionary', { get: () => this.triples });
  }

  private grow(): void {
    const [entries, most] = [this.length / 3, mostEntries()];
    if (entries >= most) {
      const hint = "use fewer vectors, or raise Node's heap limit with NODE_OPTIONS=--max-old-space-size=MEGABYTES";
      fail('limit', `the dictionary has more than the ${grouped(most)} entries that fit in memory`, undefined, hint);
    }
    const larger = new Float64Array(3 * Math.min(Math.ceil(1.5 * entries) + 64, most));
    larger.set(this.numbers);
    this.numbers = larger;
  }
}
