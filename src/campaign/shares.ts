/** Decides which engine takes which faults. */
import { fail } from '../diagnostics/diagnostic.js';
import type { EngineName, FaultSetup } from '../fault/engine.js';
import type { EngineShare } from '../fault/result.js';
import { addTo } from '../netlist/multimap.js';

export type EngineChoice = EngineName | 'auto';

/** The faults that go to one engine for one reason. */
export interface Share {
  readonly engine: EngineName;
  readonly reason: string;
  /** Places among the campaign's faults, rising. */
  readonly places: Int32Array;
  /** Whether a task may take a range of the vectors. */
  readonly independentVectors: boolean;
}

/** The first share is that of the preferred engine, and is there even if it has no faults. */
export async function shareFaults(setup: FaultSetup, faults: Int32Array, choice: EngineChoice): Promise<Share[]> {
  const concurrent = (reason: string, places: Int32Array): Share => ({
    engine: 'concurrent',
    reason,
    places,
    independentVectors: false,
  });
  const all = faults.map((_, place) => place);
  if (choice === 'concurrent') return [concurrent('it was asked for', all)];
  const { planParallel } = await import('../fault/parallel/plan.js');
  const plan = planParallel(setup);
  if (!plan.exact) {
    if (choice === 'auto') return [concurrent(plan.reason, all)];
    const hint = 'leave out --engine, and the concurrent engine will take over';
    fail('inexact-engine', `the parallel engine would not be exact here, because ${plan.reason}`, undefined, hint);
  }
  const objections = new Map<string, number[]>();
  const places = all.filter((place) => {
    const objection = plan.objection(faults[place]);
    if (objection !== undefined) addTo(objections, objection, place);
    return objection === undefined;
  });
  return [
    { engine: 'parallel', reason: plan.reason, places, independentVectors: plan.independentVectors },
    ...[...objections.keys()]
      .sort()
      .map((objection) =>
        concurrent(
          `the parallel engine is not exact for a fault if ${objection}`,
          Int32Array.from(objections.get(objection)!),
        ),
      ),
  ];
}

/** Adds up the entries with the same engine and reason, and puts the largest first. Never empty, unless they are. */
export function joinShares(shares: readonly EngineShare[]): EngineShare[] {
  const joined = new Map<string, EngineShare>();
  for (const { engine, faults, reason } of shares) {
    const key = `${engine} ${reason}`;
    joined.set(key, { engine, faults: faults + (joined.get(key)?.faults ?? 0), reason });
  }
  const sorted = [...joined.keys()]
    .sort()
    .map((key) => joined.get(key)!)
    .sort((first, second) => second.faults - first.faults);
  return sorted.filter(({ faults }, place) => faults > 0 || place === 0);
}
