import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { fingerprintStimulus } from '../../../src/formats/stimulus/recipe.js';
import { scratchFolder } from '../../support/scratch.js';
import { plan, refusal, samplePath, stepsOf, verilog } from './play.js';

const scratch = scratchFolder();
const counter = await loadNetlist(samplePath('counter.xml'));

test.each([
  [{}, 'no stimulus'],
  [{ random: 1, vectors: ['000'] }, '--vectors and --random do not go together'],
  [{ random: 0 }, 'from 1 up'],
  [{ random: NaN }, 'from 1 up'],
  [{ random: 1, seed: 2 ** 32 }, 'a seed is a whole number'],
  [{ random: 1, scope: 'a' }, '--scope does not go with --random'],
  [{ stimulus: 'a.vcd', period: 10 }, '--period does not go with --stimulus'],
  [{ stimulus: 'a.vcd', scan: true }, '--scan does not go'],
  [{ stil: 'a.stil', clocks: ['clk'] }, '--clock does not go'],
  [{ random: 1, period: 0 }, 'longer than zero'],
  [{ random: 1, period: '3fs' }, 'half of the period'],
  [{ random: 1, clocks: ['clock'] }, "no input 'clock'"],
  [{ random: 1, clocks: ['clk'], hold: { clk: '0' } }, 'both a clock and held'],
  [{ random: 1, hold: { reset: '2' } }, 'cannot be held'],
  [{ vectors: 'absent.vectors' }, 'no such file'],
])('refuses %j', async (options, message) => {
  expect((await refusal(counter, options)).message).toContain(message);
});

test.each([{ random: 4 }, { vectors: ['00 0000'], scan: true }])(
  'infers the clock for %j, and says so',
  async (options) => {
    const { stimulus, diagnostics } = await plan(counter, options);
    expect(stimulus.clocks).toEqual([0]);
    expect(diagnostics).toMatchObject([{ severity: 'note', message: expect.stringContaining('taking clk') }]);
  },
);

test('the implicit clock is a clock without a word', async () => {
  const netlist = await loadNetlist({ path: 'a.bench', text: 'INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n' });
  expect(await plan(netlist, { vectors: ['1'] })).toMatchObject({ stimulus: { clocks: [1] }, diagnostics: [] });
});

test('warns of flip-flops that are never clocked', async () => {
  const { diagnostics } = await plan(counter, { vectors: ['010', '001'] });
  expect(diagnostics).toMatchObject([{ code: 'never-clocked', hint: 'add --clock clk' }]);
  expect((await plan(counter, { vectors: ['010', '101'] })).diagnostics).toEqual([]);
  expect((await plan(counter, { random: 4, hold: { clk: '0' } })).diagnostics).toMatchObject([
    { code: 'never-clocked' },
  ]);
});

test('half of an odd period is a whole number of ticks', async () => {
  const { stimulus } = await plan(counter, { random: 1, period: '3001ps' });
  expect(stimulus.precision).toBe(100);
  expect(await stepsOf(counter, { random: 1, period: '3001ps' })).toContain('wait 15005');
});

test('a held bus overrides its columns', async () => {
  const netlist = await verilog('module top (input [2:0] a, input b, output y); and (y, a[0], b); endmodule');
  expect(await stepsOf(netlist, { vectors: ['0000'], hold: { a: '1_0X' } })).toContain('drive 10X0');
  expect(await stepsOf(netlist, { vectors: ['1111'], hold: { a: '0' } })).toContain('drive 0001');
  expect((await refusal(netlist, { random: 1, hold: { a: '1' } })).hint).toContain('3 digits');
});

test('the fingerprint follows the content, not the path or the packing', async () => {
  const of = async (options: object) => fingerprintStimulus((await plan(counter, options)).recipe);
  const plain = await of({ vectors: scratch('a', '010\n101\n') });
  expect(await of({ vectors: scratch('b.gz', gzipSync('010\n101\n')) })).toBe(plain);
  const others = [
    { vectors: scratch('a', '010\n100\n') },
    { vectors: ['010', '101', ''], period: 4 },
    { vectors: ['010', '101', ''], hold: { reset: '0' } },
    { random: 2 },
    { random: 2, seed: 2 },
  ];
  expect(new Set([plain, ...(await Promise.all(others.map(of)))]).size).toBe(others.length + 1);
});
