import { expect, test, vi } from 'vitest';
import { runOnThreads } from '../../src/campaign/crew.js';
import { Worklist } from '../../src/campaign/worklist.js';
import { emptyVerdicts } from '../../src/fault/engine.js';

const VECTORS = 1e6;

/** A task with fault 0 crawls until it is stopped or has few faults; any other ends at once. */
vi.mock('../../src/campaign/threads.js', () => ({
  Threads: class {
    async run({ places, vectorsDone }, signal, hear) {
      const verdicts = emptyVerdicts(places.length, 1);
      while (places[0] === 0 && places.length > 100 && !signal.aborted) {
        await new Promise((resolve) => setTimeout(resolve, 2));
        hear({ vectorsDone: ++vectorsDone });
      }
      return signal.aborted ? { snapshot: { vectorsDone, verdicts } } : { verdicts };
    }
    async close() {}
  },
}));

test('an idle thread takes half of the slowest portion, which goes on from where it was', async () => {
  const portionOf = (first: number) => ({
    engine: 'concurrent',
    places: Int32Array.from({ length: 320 }, (_, index) => first + index),
    weight: 0.5,
    vectorsDone: 0,
  });
  const work = new Worklist(1, VECTORS, { verdicts: emptyVerdicts(640, 1), portions: [portionOf(0), portionOf(320)] });
  const finished = [];
  const session = {
    async run(portion, runner) {
      const ending = await runner(portion, () => {});
      if (ending.snapshot) return work.putBack(portion, ending.snapshot);
      finished.push([portion.places.length, portion.vectorsDone > 0]);
      work.finish(portion, ending.verdicts);
    },
  };
  await runOnThreads({ vectors: VECTORS }, undefined, work, session, 2, { splitSeconds: 0.5 });
  expect(finished).toEqual([
    [320, false],
    [160, true],
    [80, true],
    [80, true],
  ]);
});
