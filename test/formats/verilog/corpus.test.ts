import { expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { findLoops } from '../../../src/api/loops.js';
import { simulate } from '../../../src/api/simulate.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { B15_LIBERTY } from '../../support/b15-cells.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { seededRandom } from '../../support/random.js';
import { replay } from '../../support/waves.js';

const sky130 = (name: string, options = {}) =>
  loadNetlist(corpusPath('sky130', `${name}.v.gz`), {
    libraries: [corpusPath('sky130', 'sky130hd_tt.lib.gz')],
    ...options,
  });

const codes = ({ diagnostics }: Netlist) => diagnostics.map(({ code }) => code);
const summary = ({ diagnostics }: Netlist) => diagnostics.find(({ code }) => code === 'sdf-summary')!.message;

/** Each output's values by name, for vectors that depend only on the inputs' names. The Verilog puts N before a number. */
async function responsesByPort(netlist: Netlist, columns: Map<string, string[]>) {
  const plain = (name: string) => name.replace(/^N(?=\d)/, '');
  const inputs = netlist.inputs.filter(({ name }) => name !== 'CK');
  const vectors = Array.from({ length: 60 }, (_, row) =>
    inputs.map(({ name }) => columns.get(plain(name))![row]).join(''),
  );
  const clocks = inputs.length < netlist.inputs.length ? ['CK'] : [];
  const { responses } = await simulate(netlist, { vectors, clocks, init: 0 });
  return new Map(netlist.outputs.map(({ name }, place) => [plain(name), responses!.map((row) => row[place]).join('')]));
}

describeCorpus('Verilog netlists of the corpus', () => {
  test.each(['c17', 'c432', 'c6288', 's27', 's5378', 's38417'])(
    '%s responds as its .bench does, port by port',
    async (name) => {
      const bench = await loadNetlist(corpusPath(name[0] === 'c' ? 'iscas85' : 'iscas89', `${name}.bench`));
      const verilog = await loadNetlist(corpusPath('iscas-verilog', `${name}.v`));
      const { pick } = seededRandom(1);
      const columns = new Map(
        bench.inputs.map(({ name }) => [name, Array.from({ length: 60 }, () => pick(['0', '1']))]),
      );
      const expected = await responsesByPort(bench, columns);
      expect(await responsesByPort(verilog, columns)).toEqual(expected);
      expect([...expected.values()].some((values) => values.includes('0') && values.includes('1'))).toBe(true);
    },
  );

  test('tt_um_urish_simon loads with one note, about its fill cells', async () => {
    const netlist = await sky130('tt_um_urish_simon');
    expect(codes(netlist)).toEqual(['power-only-cells']);
    expect(netlist.powerPorts.toSorted()).toEqual(['vccd1', 'vssd1']);
  });

  test('tt_um_urish_dffram lacks its RAM', async () => {
    await expect(sky130('tt_um_urish_dffram')).rejects.toThrow(/nothing defines 1 cell: RAM32/);
    expect(codes(await sky130('tt_um_urish_dffram', { blackBoxes: true }))).toContain('black-box');
  });

  test.each(['tt_ctrl', 'tt_ctrl.nl'])('%s takes all of its SDF', async (name) => {
    expect(summary(await sky130(name, { sdf: corpusPath('sky130', 'tt_ctrl.sdf.gz') }))).toBe(
      'the SDF annotated 161 of 161 instances, with 191 path delays, 238 wire delays and 60 timing checks; 0 entries matched nothing',
    );
  });

  test('b15 takes all of its SDF, which has no typical values', { timeout: 30_000 }, async () => {
    const options = {
      libraries: [{ path: 'b15.lib', text: B15_LIBERTY }],
      sdf: corpusPath('b15-scan', 'b15_2ig.sdf.gz'),
    };
    const netlist = await loadNetlist(corpusPath('b15-scan', 'b15_2ig.v.gz'), options);
    expect(codes(netlist)).toEqual(['sdf-corner', 'sdf-summary']);
    expect(summary(netlist)).toMatch(/20,795 path delays, 21,282 wire delays and 7,089 timing checks; 0 entries/);
  });
});

describeCorpus('the ring oscillator', () => {
  const RING = 'tt_um_urish_ringosc_cnt';

  test('has one loop, of 15 cells, which stops a zero-delay run once it is let go', async () => {
    const netlist = await sky130(RING);
    const { loops } = await findLoops(netlist);
    expect(loops.map(({ instances }) => instances.length)).toEqual([15]);
    expect(loops[0].instances.filter((name) => !name.startsWith('ringosc[')).toSorted()).toEqual(['_156_', '_157_']);

    // Bit 6 of ui_in stops the ring, and bit 7 clears the counter.
    const row = (stop: string) => netlist.inputs.map(({ name }) => (name === 'ui_in[6]' ? stop : '0')).join('');
    const result = await simulate(netlist, { vectors: [row('1'), row('0')] });
    expect(result).toMatchObject({ stopped: true, vectors: 1 });
    expect(result.loops.map(({ instances }) => instances.toSorted())).toEqual([loops[0].instances.toSorted()]);
  });

  test('runs with unit delays, and counts once in each 30 ns', async () => {
    const netlist = await sky130(RING, { delay: 'unit' });
    const countAfter = (periods: number) => {
      const stimulus = Object.fromEntries(netlist.inputs.map(({ name }) => [name, '0:0']));
      stimulus['ui_in[6]'] = `0:1 200000:0 ${200_000 + periods * 30_000}:1`;
      stimulus['ui_in[7]'] = '0:1 100000:0';
      const waves = replay(netlist, stimulus, 400_000 + periods * 30_000);
      return parseInt([7, 6, 5, 4, 3, 2, 1, 0].map((bit) => waves.get(`uo_out[${bit}]`)!.at(-1)!.at(-1)).join(''), 2);
    };
    expect([1, 10, 100].map(countAfter)).toEqual([1, 10, 100]);
  });
});
