import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generateTests, gradeFaults, loadNetlist } from '../../src/index.js';
import { gatewheel } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { rowsIn } from './exhaustive.js';

const scratch = scratchFolder();
const ALU = 'netlists/alu.xml';
const SCAN_COUNTER = 'netlists/scan-counter.xml';
/** y = ab + a'c + bc, whose last term is redundant. */
const CONSENSUS = scratch(
  'consensus.bench',
  'INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nn = NOT(a)\np = AND(a, b)\nq = AND(n, c)\nr = AND(b, c)\ny = OR(p, q, r)\n',
);

async function resultOf(...words: string[]) {
  const { status, stdout, stderr } = await gatewheel(...words, '--json', '-');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test.each([
  ['alu.tests', ALU, [], '--vectors'],
  ['pairs.tests', ALU, ['--model', 'transition'], '--vectors'],
  ['counter.tests', 'netlists/counter.xml', ['--scan', '--model', 'transition'], '--vectors'],
  ['counter.stil', SCAN_COUNTER, [], '--stil'],
])('the result is that of grading %s', async (name, netlist, flags, stimulus) => {
  const result = await resultOf('atpg', netlist, ...flags, '--out', scratch(name));
  const graded = await resultOf('faults', netlist, ...flags, stimulus, scratch(name), '--prove');
  expect(result.summary).toMatchObject({ undetected: 0, testCoverage: 100 });
  expect([result.vectors, result.faults]).toEqual([graded.vectors, graded.faults]);
});

test.each(['stuck-at', 'transition'])(
  'STIL for %s faults passes sim, with scan enable held in capture',
  async (model) => {
    const path = scratch(`${model}.stil`);
    const flags = ['--model', model, '--hold', 'scan_enable=0', '--hold', 'reset_n=1'];
    const { conditions, summary } = await resultOf('atpg', SCAN_COUNTER, ...flags, '--out', path);
    expect([conditions.held, summary.detected > 60]).toEqual([['reset_n=1'], true]);
    const captures = readFileSync(path, 'utf8').match(/(?<=Call "capture" \{ "_pi" = )\w+/g)!;
    expect(captures.filter((inputs) => !/^P1.0.$/.test(inputs))).toEqual([]);
    expect(await resultOf('sim', SCAN_COUNTER, '--stil', path)).toMatchObject({ mismatchCount: 0 });
  },
);

test('faults --prove and atpg find just the redundant term', async () => {
  for (const words of [
    ['faults', CONSENSUS, '--random', '1', '--prove'],
    ['atpg', CONSENSUS, '--out', scratch('consensus.tests')],
  ]) {
    const redundant = (await resultOf(...words)).faults.filter(({ reason }) => reason === 'redundant');
    const names = redundant.map(({ instance, pin, type }) => `${instance}/${pin} ${type}`);
    expect(names).toEqual(['r/1 sa0', 'r/2 sa0', 'r/Y sa0', 'y/3 sa0']);
  }
});

test('nothing is proved under delays, and the run says so', async () => {
  const { stdout, stderr } = await gatewheel('faults', CONSENSUS, '--random', '1', '--prove', '--delay', 'unit');
  expect([stdout.includes('redundant'), stderr.includes('no fault is proved redundant')]).toEqual([false, true]);
});

test('keeps given vectors, and adds only what they miss', async () => {
  const netlist = await loadNetlist(ALU);
  const full = await generateTests(netlist);
  const some = rowsIn(full.text).slice(0, -3);
  const { text, result } = await generateTests(netlist, { vectors: some });
  expect(rowsIn(text).slice(0, some.length)).toEqual(some);
  expect(result.vectors).toBeLessThanOrEqual(full.result.vectors + 1);
  expect(result.summary.testCoverage).toBe(100);
  expect((await generateTests(netlist, { vectors: rowsIn(full.text) })).text).toBe(full.text);
});

test('warns when given vectors expect something else', async () => {
  const given = scratch('wrong.vectors', '111 0\n');
  const { stdout, stderr } = await gatewheel('atpg', CONSENSUS, '--vectors', given, '--out', '-');
  expect([stdout.split('\n')[0], stderr.includes('misses 1 expected value')]).toEqual(['111 1', true]);
});

test('tops up an earlier result, down to no vectors at all', async () => {
  const netlist = await loadNetlist(ALU);
  const after = await gradeFaults(netlist, { random: 10 });
  const { text, result } = await generateTests(netlist, { after });
  expect(result).toMatchObject({ tests: [10, rowsIn(text).length], summary: { testCoverage: 100 } });
  const again = await generateTests(netlist, { after: result });
  expect(again).toMatchObject({ text: '', result: { vectors: result.vectors, summary: result.summary } });
});

test('aims only at the chosen faults', async () => {
  const result = await resultOf('atpg', CONSENSUS, '--include', 'q/2', '--out', scratch('two.tests'));
  expect(result).toMatchObject({ vectors: 2, summary: { faults: 2, detected: 2 } });
});

test('lets go of an inout to see what the circuit drives', async () => {
  const text = 'module pad (input d, e, inout p, output y); bufif1 drive (p, d, e); buf sense (y, p); endmodule';
  const generated = await generateTests(await loadNetlist({ path: 'pad.v', text }));
  const ofData = generated.result.faults.filter(({ net }) => net === 'd');
  expect(ofData.map(({ status }) => status)).toEqual(Array(4).fill('detected'));
  expect(generated.text).toContain('Z');
});

test('what only a black box hides is not called untestable', async () => {
  const text = 'module top (input a, output y); wire m; RAM store (.Q(m)); xor mix (y, a, m); endmodule';
  const { result } = await generateTests(await loadNetlist({ path: 'top.v', text }, { blackBoxes: true }));
  expect(result.faults.filter(({ net }) => net === 'a').map(({ status }) => status)).toEqual(
    Array(4).fill('undetected'),
  );
});

test.each([
  [['netlists/counter.xml', '--out', '-'], /is sequential.*\n.*add --scan/],
  [['netlists/counter.xml', '--out', scratch('none.stil')], /need scan chains/],
  [[ALU], /give --out FILE/],
  [[ALU, '--out', ALU], /would overwrite/],
  [[ALU, '--out', '-', '--effort', '0'], /--effort takes a whole number/],
  [[ALU, '--out', '-', '--random', '3', '--vectors', 'netlists/alu.vectors'], /do not go together/],
])('refuses %j', async (words, message) => {
  const { status, stderr } = await gatewheel('atpg', ...words);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
