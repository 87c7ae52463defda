import { describe, expect, test } from 'vitest';
import { convertNetlist } from '../../../src/api/convert.js';
import { loadNetlist } from '../../../src/api/load.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { missingForFlow, OSU_MODELS } from '../../support/flow.js';
import { seededRandom } from '../../support/random.js';
import { scratchFolder } from '../../support/scratch.js';
import { describeWith, icarusResponses, walk } from '../icarus.js';
import { respond, run } from '../responses.js';
import { converted, noisyRows, VERSION_1, WORKED_CELLS } from './helpers.js';

const scratch = scratchFolder();

describeWith(['iverilog'], 'written Verilog in Icarus', () => {
  const inIcarus = async (netlist: Netlist, rows: string[], period?: number) =>
    icarusResponses(netlist, [scratch('written.v', (await convertNetlist(netlist, 'verilog')).text)], rows, period);

  test.each(['adder', 'multiplier', 'alu'])('the %s, in X too', async (name) => {
    const netlist = await loadNetlist(`netlists/${name}.xml`);
    const rows = noisyRows(netlist.inputs.length, 300, '00000011111XZ');
    expect(await inIcarus(netlist, rows)).toEqual(await respond(netlist, rows));
  });

  test('the adder’s delays, read before it has settled', async () => {
    const netlist = await loadNetlist('netlists/adder.xml', { delay: 'annotated' });
    const rows = noisyRows(9, 300, '01');
    expect(await inIcarus(netlist, rows, 5.5)).toEqual(await respond(netlist, rows, { period: '5.5ns' }));
  });

  test('fill cells, and power pins that a cell does not list', async () => {
    const text = `module top (input VDD, VSS, a, output y);
        FILL f (.VDD(VDD), .VSS(VSS)); INV i (.A(a), .Y(y), .VDD(VDD), .VSS(VSS));
      endmodule`;
    const netlist = await loadNetlist({ path: 'top.v', text });
    expect(await inIcarus(netlist, ['0', '1'])).toEqual(['1', '0']);
    expect((await converted(netlist, 'verilog')).powerPorts).toEqual(['VDD', 'VSS']);
  });

  test('all that version 1 of the XML can say', async () => {
    const netlist = await loadNetlist(VERSION_1, { delay: 'annotated' });
    const rows = walk(4, 500, seededRandom(6).below).map((row) => `${row}Z`);
    expect((await inIcarus(netlist, rows)).slice(50)).toEqual((await respond(netlist, rows)).slice(50));
  });

  test.each(['DRIVERS', 'BOTH_LOW', 'BOTH_HELD', 'BANK', 'GATE', 'TABLE_FF', 'SHIFT'])(
    'the Liberty cell %s',
    async (top) => {
      const netlist = await loadNetlist([], { libraries: [WORKED_CELLS], top });
      const rows = walk(netlist.inputs.length, 300, seededRandom(4).below);
      expect((await inIcarus(netlist, rows)).slice(50)).toEqual((await respond(netlist, rows)).slice(50));
    },
  );
});

describe.skipIf(missingForFlow.includes('qflow-tech-osu018'))('Verilog models (needs qflow-tech-osu018)', () => {
  test.each(['xml', 'verilog'] as const)('keep their tables, paths and checks as %s', async (format) => {
    for (const top of ['DFFSR', 'DFFNEGX1', 'LATCH', 'MUX2X1', 'TBUFX1', 'FAX1']) {
      const before = await loadNetlist([], { libraries: [OSU_MODELS], top, delay: 'annotated' });
      const after = await converted(before, format);
      const rows = noisyRows(before.inputs.length, 200, '00001111X');
      expect(await run(after, rows, { period: '2ns' }), top).toEqual(await run(before, rows, { period: '2ns' }));
      expect(after.checks).toHaveLength(before.checks.length);
    }
  });
});

describeCorpus('converting the corpus', () => {
  test.each(['iscas85/c2670.bench', 'iscas89/s5378.bench', 'blif/ctrl.blif', 'blif/b01.blif'])('%s', async (path) => {
    const before = await loadNetlist(corpusPath(path));
    const rows = noisyRows(before.inputs.length, 50, '0000000011111111X');
    const expected = await respond(before, rows, { init: '0' });
    for (const format of ['xml', 'verilog', 'bench'] as const) {
      const after = await converted(before, format);
      const clocks = after.inputs.length > before.inputs.length ? ['clock'] : [];
      expect(await respond(after, rows, { init: '0', clocks }), format).toEqual(expected);
    }
  });

  test.each(['xml', 'verilog'] as const)(
    'a taped-out sky130 netlist keeps its ports, fault sites and responses as %s',
    async (format) => {
      const libraries = [corpusPath('sky130', 'sky130hd_tt.lib.gz')];
      const before = await loadNetlist(corpusPath('sky130', 'tt_um_urish_simon.v.gz'), { libraries });
      const after = await converted(before, format);
      expect([after.powerPorts, after.pins.count]).toEqual([before.powerPorts, before.pins.count]);
      const rows = noisyRows(before.inputs.length - 1, 100, '0111');
      const options = { init: '0', clocks: ['clk'] };
      expect(await respond(after, rows, options)).toEqual(await respond(before, rows, options));
    },
  );
});
