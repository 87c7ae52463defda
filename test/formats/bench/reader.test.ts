import { expect, test } from 'vitest';
import { loadNetlist, simulate } from '../../../src/index.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { fuzzReader } from '../../support/fuzz.js';
import { bench } from '../../support/netlists.js';

const SAMPLE = `# a comment
INPUT(a)
input(b)
OUTPUT(y)
OUTPUT(__proto__)
q = DFFRSE(y, gnd, gnd, gnd, gnd)
one = vdd
y = LUT 0x2 (a, b) # a and not b
__proto__ = Nand(q, one)
`;

test('reads keywords in any case, tables and constants', async () => {
  const { responses } = await simulate(await bench(SAMPLE), { vectors: ['10', '01', '11'] });
  expect(responses).toEqual(['1X', '00', '01']);
});

test.each([
  ['y = NANDD(a, a)', /2:5: error: 'NANDD' is not a .bench gate type[^]*did you mean 'NAND'/],
  ['y = NOT(a, a)', /2:5: error: NOT takes 1 input, but 'y' has 2/],
  ['y = AND(a a)', /2:11: error: expected ',' or '\)'/],
  ['a = NOT(a)', /2:1: error: 'a' is already defined, on line 1/],
  ['OUPUT(a)', /did you mean 'OUTPUT'/],
  ['y = LUT 0x1f (a, a)', /more bits than the 4/],
  ['y = DFFRSE(a, a, gnd, gnd, gnd)', /only as ABC writes it/],
])('refuses %s', async (line, message) => {
  await expect(bench(`INPUT(a)\n${line}`)).rejects.toThrow(message);
});

test('warns of a net that nothing drives, where it is first read', async () => {
  const { diagnostics } = await bench('INPUT(a)\nOUTPUT(y)\ny = AND(a, lost)');
  expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'undriven-net', position: { line: 3, column: 12 } }]);
});

test('survives mutation', () => fuzzReader([SAMPLE], bench));

describeCorpus('the dialects of the corpus', () => {
  test.each([
    ['bench-dialects/abc_gates.bench', 'bench-dialects/abc_lut.bench'],
    ['bench-dialects/c17_crlf.bench', 'iscas85/c17.bench'],
  ])('%s equals %s', async (...paths) => {
    const [first, second] = await Promise.all(
      paths.map(async (path) => simulate(await loadNetlist(corpusPath(path)), { random: 64, init: 0 })),
    );
    expect(first.responses).toEqual(second.responses);
    expect(new Set(first.responses).size).toBeGreaterThan(1);
  });
});
