import { beforeAll, expect, test } from 'vitest';
import { gradeFaults } from '../../../src/api/faults.js';
import { loadNetlist } from '../../../src/api/load.js';
import { shiftPathFaults } from '../../../src/fault/shift-path.js';
import { nameFault, type FaultName } from '../../../src/fault/universe.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { ScanMachine } from '../../../src/netlist/scan-machine.js';
import { findScanChains } from '../../../src/netlist/scan-search.js';
import { X, ZERO } from '../../../src/netlist/values.js';
import { B15_LIBERTY } from '../../support/b15-cells.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { plan, run } from '../stimulus/play.js';

const SLOW = 180_000;
const patterns = (kind: string) => ({ stil: corpusPath('b15-scan', `b15_2ig.${kind}_nf.stil.gz`) });

// The figures are those in the headers of TetraMAX's pattern files.
describeCorpus('b15 with the patterns of TetraMAX', () => {
  let netlist: Netlist;
  const inputOf = (port: string) => netlist.inputs.findIndex(({ name }) => name === port);

  beforeAll(async () => {
    netlist = await loadNetlist(corpusPath('b15-scan', 'b15_2ig.v.gz'), {
      libraries: [{ path: 'b15.lib', text: B15_LIBERTY }],
    });
  }, SLOW);

  test.each([
    ['sa', 678],
    ['tf', 1147],
  ])('the %s patterns all pass', { timeout: SLOW }, async (kind, count) => {
    const { responses, compared, wrong, diagnostics } = await run(netlist, patterns(kind));
    expect([responses.length, wrong, diagnostics]).toEqual([count, 0, []]);
    expect(compared).toBeGreaterThan(50 * count);
  });

  test('the chain is found without them', () => {
    const { chains } = findScanChains(netlist, [inputOf('CLOCK')]);
    expect(chains.map(({ cells, output }) => [cells.length, netlist.outputs[output].name])).toEqual([
      [417, 'test_so000'],
    ]);
  });

  test('stuck-at coverage is within 0.5%', { timeout: SLOW }, async () => {
    const { summary } = await gradeFaults(netlist, patterns('sa'));
    expect(summary.faults).toBe(64_062);
    expect(Math.abs(summary.detected / 62_673 - 1)).toBeLessThan(0.005);
  });

  test('transition faults match, group by group', { timeout: SLOW }, async () => {
    const key = ({ instance, pin, net, type }: FaultName) => `${instance} ${pin} ${net} ${type}`;
    const { faults } = await gradeFaults(netlist, { ...patterns('tf'), model: 'transition' });
    const detected = new Set(faults.filter(({ status }) => status === 'detected').map(key));
    const onShiftPath = shiftPathFaults(netlist, (await plan(netlist, patterns('sa'))).recipe, 'stuck-at');
    const certainWith = (ports: string[]) => {
      const inputs = netlist.inputs.map(({ name }) => (ports.includes(name) ? ZERO : X));
      return new ScanMachine(netlist.circuit, inputs, inputs).values[0];
    };
    const [tied, controlled] = [certainWith([]), certainWith(['CLOCK', 'RESET', 'test_se'])];
    const groups = { control: [0, 0], path: [0, 0], logic: [0, 0] };
    onShiftPath.forEach((credited, fault) => {
      const line = netlist.pins.line[fault >> 1];
      const group = controlled[line] !== tied[line] ? groups.control : credited ? groups.path : groups.logic;
      group[0]++;
      group[1] += +detected.has(key(nameFault(netlist, 'transition', fault)));
    });
    expect(groups).toEqual({ control: [64_062 - 61_334, 430], path: [2244, 1341], logic: [61_334 - 2244, 48_772] });
  });
});
