import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { planParallel } from '../../../src/fault/parallel/plan.js';
import { B15_LIBERTY } from '../../support/b15-cells.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { setupFor } from '../../support/engine-checks.js';
import { compileTestbench, missingForFlow, OSU_LIBERTY, OSU_MODELS, synthesiseProcessor } from '../../support/flow.js';
import { scratchFolder } from '../../support/scratch.js';
import { checkAgainstConcurrent, checkAgainstEvents, takenFaults } from './checks.js';

/** Nearly every fault must be taken, and a sample of them must agree with the concurrent engine. */
function checkDesign(setup, every: number) {
  expect(planParallel(setup)).toMatchObject({ exact: true });
  expect(takenFaults(setup).length / (2 * setup.pins.count)).toBeGreaterThan(setup.model === 'stuck-at' ? 0.999 : 0.8);
  expect(checkAgainstConcurrent(setup, every)).toBeGreaterThan(20);
}

describe.skipIf(missingForFlow.length > 0)('the synthesised processor under a VCD (needs the open flow)', () => {
  const folder = scratchFolder()('.');

  test('takes the fast path, from Liberty and from Verilog models', async () => {
    const flow = synthesiseProcessor(folder);
    const options = { stimulus: compileTestbench(flow, 'rtl').run(150), scope: 'testbench.dut', clocks: ['clock'] };
    for (const library of [OSU_LIBERTY, OSU_MODELS]) {
      const netlist = await loadNetlist(flow.netlist, { libraries: [library] });
      const setup = await setupFor(netlist, options);
      checkDesign(setup, 23);
      expect(checkAgainstEvents(setup)).toBe(true);
      checkDesign(await setupFor(netlist, options, { transition: true, init: '0' }), 23);
    }
  });
});

describeCorpus('real netlists take the fast path', () => {
  test.each([
    ['sa_nf', false],
    ['tf_nf', true],
  ])('b15 with the STIL patterns %s', async (name, transition) => {
    const netlist = await loadNetlist(corpusPath('b15-scan/b15_2ig.v.gz'), {
      libraries: [{ path: 'b15.lib', text: B15_LIBERTY }],
    });
    checkDesign(await setupFor(netlist, { stil: corpusPath(`b15-scan/b15_2ig.${name}.stil.gz`) }, { transition }), 499);
  });

  test('a Tiny Tapeout design', async () => {
    const libraries = [corpusPath('sky130/sky130hd_tt.lib.gz')];
    const netlist = await loadNetlist(corpusPath('sky130/tt_um_urish_simon.v.gz'), { libraries });
    checkDesign(await setupFor(netlist, { random: 200, clocks: ['clk'] }), 3);
  });
});
