import { expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { cycleSimulator } from '../../../src/fault/parallel/cycle-simulator.js';
import { createParallelEngine } from '../../../src/fault/parallel/engine.js';
import { formatValues } from '../../../src/netlist/values.js';
import { describeCorpus } from '../../support/corpus.js';
import { finish, setupFor } from '../../support/engine-checks.js';
import { checkExpectedRun, expectedRuns } from '../../support/expected-runs.js';

describeCorpus("equals HOPE's results", () => {
  test.each(expectedRuns())('$circuit $run', async (run) => {
    await checkExpectedRun(run, (setup, task) => finish(createParallelEngine(setup, task)));
    const { circuit, stimulus, initial } = await setupFor(await loadNetlist(run.path), { vectors: run.vectors }, run);
    const responses = [];
    cycleSimulator(circuit, stimulus, initial).run((values) => responses.push(formatValues(values)));
    expect(responses).toEqual(run.responses());
  });
});
