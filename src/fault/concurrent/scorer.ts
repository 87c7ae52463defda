import { X, type Value } from '../../netlist/values.js';
import { Dictionary } from '../dictionary.js';
import { LOOPED, POSSIBLE, type FaultSetup, type Verdicts } from '../engine.js';

/** Turns differences at the observation points into verdicts. */
export class Scorer {
  /** The vector being played, counted from 1. */
  vector = 0;
  /** The faults that have reached the limit of detections. Whoever drops them empties this. */
  readonly finished: number[] = [];
  readonly verdicts: Verdicts;
  private readonly dictionary: Dictionary;
  /** By fault, the last vector that detected it. */
  private readonly lastVector: Float64Array;
  /** For each observed line, its place among the outputs, or -1. */
  private readonly outputPlaces: Int32Array;

  constructor(
    private readonly setup: FaultSetup,
    verdicts: Verdicts,
  ) {
    this.dictionary = new Dictionary(verdicts.dictionary);
    this.verdicts = this.dictionary.attachedTo(verdicts);
    this.lastVector = new Float64Array(verdicts.firstVector.length);
    const places = new Map([...setup.circuit.outputs].map((line, place) => [line, place]));
    this.outputPlaces = setup.observed.map((line) => places.get(line) ?? -1);
  }

  /** Whether a point can show a fault now: its good value is known, and no tester's mask hides it. */
  shows(point: number, good: Value, expected: Uint8Array | undefined): boolean {
    if (good >= X) return false;
    if (!this.setup.stimulus.masked) return true;
    const { length } = this.outputPlaces;
    const place = point < length ? this.outputPlaces[point] : point - length;
    return place < 0 || (expected !== undefined && expected[place] < X);
  }

  /** A fault's value differs from the good one at a point that `shows`. */
  differs(place: number, point: number, value: Value): void {
    const { firstVector, detections, marks } = this.verdicts;
    const again = this.lastVector[place] === this.vector;
    if (!again && this.isDropped(place)) return;
    if (value >= X) {
      marks[place] |= POSSIBLE;
      return;
    }
    if (this.setup.dictionary) this.dictionary.add(place, this.vector, point);
    if (again) return;
    this.lastVector[place] = this.vector;
    if (detections[place]++ === 0) firstVector[place] = this.vector;
    if (this.isDropped(place)) this.finished.push(place);
  }

  /** A fault's circuit has had a loop set to X. */
  loops(place: number): void {
    if (!this.isDropped(place)) this.verdicts.marks[place] |= LOOPED;
  }

  isDropped(place: number): boolean {
    return this.verdicts.detections[place] >= this.setup.detectionLimit;
  }

  /** Forgets all about some faults, which are to be simulated again. */
  reset(places: readonly number[]): void {
    const { firstVector, detections, marks } = this.verdicts;
    for (const place of places) firstVector[place] = detections[place] = marks[place] = this.lastVector[place] = 0;
    if (places.length > 0) this.dictionary.remove(new Set(places));
  }
}
