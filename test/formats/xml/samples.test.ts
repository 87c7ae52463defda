import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { compile } from '../../../src/netlist/compile/compile.js';
import { feedbackOf } from '../../../src/netlist/feedback.js';
import { seededRandom } from '../../support/random.js';
import { allRows, binary, respond, run } from '../responses.js';

const sample = (name: string) => loadNetlist(`netlists/${name}.xml`, { delay: 'annotated' });
const numbers = (row: string, ...widths: number[]) =>
  widths.map((width, index) =>
    parseInt(
      row.substr(
        widths.slice(0, index).reduce((sum, each) => sum + each, 0),
        width,
      ),
      2,
    ),
  );

describe('the sample netlists', () => {
  test('the adder adds', async () => {
    const sums = allRows(9).map((row) =>
      binary(
        numbers(row, 4, 4, 1).reduce((sum, each) => sum + each),
        5,
      ),
    );
    expect(await respond(await sample('adder'), allRows(9))).toEqual(sums);
  });

  test('the multiplier multiplies', async () => {
    const products = allRows(8).map((row) =>
      binary(
        numbers(row, 4, 4).reduce((product, each) => product * each),
        8,
      ),
    );
    expect(await respond(await sample('multiplier'), allRows(8))).toEqual(products);
  });

  test('the ALU does its eight operations', async () => {
    const { below } = seededRandom(1);
    const cases = Array.from({ length: 800 }, (_, index) => [index % 8, below(256), below(256)]);
    cases.push([1, 77, 77], [0, 255, 1]);
    const expected = cases.map(([operation, a, b]) => {
      const y = [a + b, a - b, a & b, a & ~b, a | b, a | ~b, a ^ b, ~(a ^ b)][operation] & 255;
      return binary(y, 8) + Number([a + b > 255, a >= b][operation] ?? false) + Number(y === 0);
    });
    const rows = cases.map(([operation, a, b]) => binary(operation, 3) + binary(a, 8) + binary(b, 8));
    expect(await respond(await sample('alu'), rows)).toEqual(expected);
  });

  test('the counter counts, holds, wraps and resets', async () => {
    const { chance } = seededRandom(2);
    const steps = Array.from({ length: 200 }, (_, index) => [+(index % 70 === 0), +chance(0.8)]);
    let count = 0;
    const expected = steps.map(([reset, enable]) => {
      const shown = reset ? 0 : count;
      count = reset ? 0 : (count + enable) % 16;
      return binary(shown, 4) + Number(enable === 1 && shown === 15);
    });
    expect(
      await respond(
        await sample('counter'),
        steps.map((step) => step.join('')),
        { clocks: ['clk'] },
      ),
    ).toEqual(expected);
  });

  test('the ring has a period of 25 ns while it is enabled', async () => {
    const { changes } = await run(await sample('ring-oscillator'), ['0', '1'], { period: '100ns' });
    const falls = changes.filter((change) => change.endsWith(' 0')).map((change) => parseInt(change) / 1e6);
    expect(falls).toEqual([112, 137, 162, 187]);
  });

  test('the arbiter loops only on a request that misses', async () => {
    const netlist = await sample('accidental-loop');
    expect(feedbackOf(netlist.circuit)).toHaveLength(1);
    expect(await respond(netlist, ['000', '101', '111', '110', '100'])).toEqual(['00', '11', '00', '00', 'X0']);
  });

  test.each([
    ['adder', {}],
    ['multiplier', {}],
    ['alu', {}],
    ['counter', { clocks: ['clk'] }],
    ['gate-latch', {}],
    ['ring-oscillator', { period: '100ns' }],
  ])('%s loads with no warning, and gives what its vectors expect', async (name, options) => {
    const lines = readFileSync(`netlists/${name}.vectors`, 'utf8')
      .match(/^[01X].*/gm)!
      .map((line) => line.split(' '));
    const netlist = await sample(name);
    expect(netlist.diagnostics).toEqual([]);
    expect(
      await respond(
        netlist,
        lines.map(([inputs]) => inputs),
        options,
      ),
    ).toEqual(lines.map(([, outputs]) => expect.stringMatching(`^${outputs.replaceAll('X', '.')}$`)));
  });
});

describe('the generic library', () => {
  const library = loadNetlist('cells/generic.xml', { top: 'BUF' });
  const cell = async (name: string) => {
    const { modules } = (await library).design;
    return compile({ modules, top: modules.get(name)! }, { delay: 'zero' });
  };
  const ones = (bits: number[]) => bits.filter(Boolean).length;
  const families = {
    AND: (...bits) => ones(bits) === bits.length,
    NAND: (...bits) => ones(bits) < bits.length,
    OR: (...bits) => ones(bits) > 0,
    NOR: (...bits) => ones(bits) === 0,
    XOR: (...bits) => ones(bits) % 2,
    XNOR: (...bits) => ones(bits) % 2 === 0,
  };
  const gates = {
    ...Object.fromEntries(
      Object.entries(families).flatMap(([name, truth]) =>
        (name[0] === 'X' ? [2, 3] : [2, 3, 4]).map((width) => [name + width, truth]),
      ),
    ),
    BUF: (a) => a,
    INV: (a) => !a,
    AOI21: (a, b, c) => !((a && b) || c),
    AOI22: (a, b, c, d) => !((a && b) || (c && d)),
    OAI21: (a, b, c) => !((a || b) && c),
    OAI22: (a, b, c, d) => !((a || b) && (c || d)),
    MUX2: (...bits) => bits[bits[2]],
    MUX4: (...bits) => bits[bits[4] + 2 * bits[5]],
    HA: (...bits) => `${ones(bits) & 1}${ones(bits) >> 1}`,
    FA: (...bits) => `${ones(bits) & 1}${ones(bits) >> 1}`,
    TBUF: (a, enable) => (enable ? a : 'Z'),
    TINV: (a, enable) => (enable ? !a : 'Z'),
  };

  test.each(Object.entries(gates))('%s', async (name, truth) => {
    const netlist = await cell(name);
    const rows = allRows(netlist.inputs.length);
    const results = rows.map((row) => truth(...[...row].map(Number)));
    expect(await respond(netlist, rows)).toEqual(
      results.map((result) => (typeof result === 'string' ? result : `${+result}`)),
    );
  });

  test('the ties', async () => {
    const text = 'module top (input a, output [1:0] y); TIE0 low (y[1]); TIE1 high (y[0]); endmodule';
    expect(await respond(await loadNetlist({ path: 'top.v', text }), ['0'])).toEqual(['01']);
  });

  test.each([
    ['DFF', '10 11 01 00 01', 'XX 10 10 10 01'],
    ['DFFN', '11 10 00 01 00', 'XX 10 10 10 01'],
    ['DFFR', '100 101 111 110', '01 01 10 01'],
    ['DFFS', '000 001 011 010', '10 10 01 10'],
    ['DFFRS', '0010 0000 0010 0011 0111', '10 01 10 10 01'],
    ['DFFE', '110 111 000 001 010 011', 'XX 10 10 10 10 01'],
    ['SDFF', '1000 1001 1010 1011', 'XX 10 10 01'],
    ['SDFFR', '01100 01101 01111 01001 01011', '01 01 10 10 01'],
    ['LATCH', '11 01 00 10', '1 0 0 0'],
    ['LATCHN', '10 00 01 11', '1 0 0 0'],
    ['CLKGATE', '00 10 11 01 11 10 00 10', '0 0 0 0 1 1 0 0'],
  ])('%s', async (name, rows, responses) => {
    expect((await respond(await cell(name), rows.split(' '))).join(' ')).toBe(responses);
  });
});
