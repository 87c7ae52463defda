import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { logicOfCover } from '../../../src/formats/blif/cover.js';
import { evaluatorOf } from '../../../src/netlist/evaluate.js';
import { leafName } from '../../../src/netlist/names.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { fuzzReader } from '../../support/fuzz.js';
import { seededRandom } from '../../support/random.js';
import { allRows, refusal, respond } from '../responses.js';

const SAMPLE = 'test/formats/blif/fixtures/sample.blif';
const load = (text: string) => loadNetlist({ path: 'test.blif', text });

describe('reading BLIF', () => {
  test('covers, latches, models and cells', async () => {
    const netlist = await loadNetlist(SAMPLE);
    expect(await respond(netlist, ['000', '011', '110', '101', '1X1'])).toEqual([
      '01100010',
      '10101000',
      '10100100',
      '10101011',
      '1010XX11',
    ]);
    expect(Array.from({ length: netlist.leaves.count }, (_, leaf) => leafName(netlist, leaf))).toContain('adder.s');
  });

  test('a backslash continues a line only at its end', async () => {
    const { inputs } = await load('.inputs \\a[0] b\\c d\\\r\n e\\ f#comment\n.outputs d');
    expect(inputs.map(({ name }) => name)).toEqual(['\\a[0]', 'b\\c', 'd', 'e\\', 'f']);
  });

  test('every small cover means its rows, whether or not it is taken for a gate', () => {
    const cubes = allRows(2, '01-');
    const covers = [
      ...cubes.flatMap((first) => [[first], ...cubes.map((second) => [first, second])]),
      ['0'],
      ['1'],
      ['-'],
      ['0', '1'],
      ['1--', '-1-', '-1-'],
    ];
    for (const rows of covers) {
      for (const value of [0, 1] as const) {
        const inputCount = rows[0].length;
        const evaluate = evaluatorOf({ logic: logicOfCover(rows, inputCount, value), inputCount });
        for (const inputs of allRows(inputCount)) {
          const covered = rows.some((row) => new RegExp(row.replaceAll('-', '.')).test(inputs));
          expect(evaluate(Uint8Array.from(inputs)), `${rows} ${inputs}`).toBe(covered ? value : 1 - value);
        }
      }
    }
  });

  test('flip-flops on the implicit clock, and on either edge of a named one', async () => {
    const implicit = await load('.inputs d\n.outputs p q\n.latch d p 1\n.latch d q 3\n');
    expect(await respond(implicit, ['0', '1', '1'])).toEqual(['1X', '00', '11']);
    const named = await load('.inputs d\n.clock c\n.outputs p q\n.latch d p re c\n.latch d q fe c\n');
    expect(await respond(named, ['10', '11', '01', '00'])).toEqual(['XX', '1X', '1X', '10']);
  });

  test.each([
    ['.names a y\n11 1', '3:1 a row of this table is 1 input'],
    ['.names a y\n1 1\n0 0', '4:3 all rows of a table must give the same output'],
    ['.names y a', "2:10 'a' is already defined, on line 1"],
    ['.latch a y as a', "2:12 a latch's type must be"],
    ['.latch a y 7', "2:12 '7' is not an initial value"],
    ['.subckt $add A=a', "2:9 '$add' is one of Yosys's word-level cells"],
    ['.gate INV a', "2:11 expected PIN=NET, not 'a'"],
    ['.output y', "2:1 '.output' is not a BLIF directive (did you mean '.outputs'?)"],
    ['.start_kiss', '2:1 .start_kiss is not supported'],
    ['.end\n.names y', "3:1 expected .model, but found '.names'"],
  ])('refuses %j', async (text, message) => {
    expect(await refusal(() => load(`.inputs a\n${text}\n`))).toContain(message);
  });

  test('gives a result or a located error for any text', () => fuzzReader([readFileSync(SAMPLE, 'utf8')], load, 100));
});

describeCorpus('the corpus’s BLIF', () => {
  const randomRows = (width: number) => {
    const { below } = seededRandom(5);
    return Array.from({ length: 100 }, () => Array.from({ length: width }, () => below(2)).join(''));
  };

  test.each([
    ['b01', 'b01'],
    ['b14_opt', 'b14'],
  ])('%s gives the responses of %s.bench', async (name, other) => {
    const [blif, bench] = await Promise.all(
      [corpusPath('blif', `${name}.blif`), corpusPath('itc99', `${other}.bench`)].map((path) => loadNetlist(path)),
    );
    const rows = randomRows(bench.inputs.length);
    expect(await respond(blif, rows)).toEqual(await respond(bench, rows, { init: '0' }));
  });

  test('the 128-bit adder adds', async () => {
    const number = (bits: string) => BigInt(`0b${[...bits].reverse().join('')}`);
    const rows = randomRows(256);
    const sums = (await respond(await loadNetlist(corpusPath('blif', 'adder.blif')), rows)).map(number);
    expect(sums).toEqual(rows.map((row) => number(row.slice(0, 128)) + number(row.slice(128))));
  });
});
