/** Splits a portion of faults into several, which go on from where it was. */
import { Dictionary } from '../fault/dictionary.js';
import { renumbering, type EngineName, type EngineSnapshot, type Verdicts } from '../fault/engine.js';
import { dealer } from './dealing.js';
import type { Portion } from './worklist.js';

/** Few, since neighbours are cheap together, and a thread that runs out takes from the others. */
const RUNS_IN_PORTION: Record<EngineName, number> = { concurrent: 16, parallel: 32 };

type Whole = Pick<Portion, 'engine' | 'places' | 'weight' | 'snapshot'>;

/** Indexes among its places: by the engine's measure of their cost if there is one, and else in runs. */
function handsOf({ engine, places, snapshot }: Whole, count: number): Int32Array[] {
  const dealt = (handOf: (index: number) => number): Int32Array[] => {
    const hands = Array.from({ length: count }, (): number[] => []);
    for (let index = 0; index < places.length; index++) hands[handOf(index)].push(index);
    return hands.filter(({ length }) => length > 0).map((hand) => Int32Array.from(hand));
  };
  const positions = snapshot?.positions;
  const byCost = positions ? dealt((index) => Math.min(Math.floor(positions[index] * count), count - 1)) : [];
  return byCost.length > 1 ? byCost : dealt(dealer(places.length, count, RUNS_IN_PORTION[engine]));
}

function narrowVerdicts(
  { firstVector, detections, marks, activity, dictionary }: Verdicts,
  hand: Int32Array,
): Verdicts {
  return {
    firstVector: Float64Array.from(hand, (index) => firstVector[index]),
    detections: hand.map((index) => detections[index]),
    marks: Uint8Array.from(hand, (index) => marks[index]),
    activity,
    dictionary: new Dictionary().addAll(dictionary, renumbering(hand)).triples,
  };
}

function narrowSnapshot(
  { layout, vectorsDone, verdicts, state, part }: EngineSnapshot,
  hand: Int32Array,
): EngineSnapshot {
  const own = part ? hand.map((index) => part[index]) : hand;
  return { layout, vectorsDone, verdicts: narrowVerdicts(verdicts, hand), state, part: own };
}

/** Gives at most `count` portions. */
export function split(whole: Whole, count: number): Portion[] {
  const { engine, places, weight, snapshot } = whole;
  const hands = handsOf(whole, count);
  return hands.map((hand) => ({
    engine,
    places: hand.map((index) => places[index]),
    weight: weight / hands.length,
    vectorsDone: snapshot?.vectorsDone ?? 0,
    snapshot: snapshot && narrowSnapshot(snapshot, hand),
  }));
}
