import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { bench, verilog } from '../support/netlists.js';

async function why(netlist, vectors: string[], options = {}) {
  const { explanation } = await simulate(await netlist, { vectors, explain: { net: 'y' }, ...options });
  return explanation!.causes.map(({ cause, path }) => `${cause}: ${path.map(({ net }) => net).join(' ')}`);
}

test('a flip-flop that feeds itself and was never reset', async () => {
  const netlist = bench('INPUT(a)\nOUTPUT(y)\nq = DFF(n)\nn = XOR(q, a)\ny = NOT(q)');
  expect(await why(netlist, ['0', '1', '1'])).toEqual(['never-set: y q']);
});

test('an X that came in two cycles ago and is gone from the input', async () => {
  const netlist = bench('INPUT(a)\nOUTPUT(y)\np = DFF(a)\nq = DFF(p)\ny = BUFF(q)');
  expect(await why(netlist, ['0', 'X', '0', '0'], { init: 0 })).toEqual(['unknown-input: y q p a']);
});

test('only the input that is selected', async () => {
  const netlist = verilog('module top(input s, a, output y); wire open; assign y = s ? open : a; endmodule');
  expect(await why(netlist, ['1X'])).toEqual(['floating: y open']);
  expect(await why(netlist, ['0X'])).toEqual(['unknown-input: y a']);
  expect(await why(netlist, ['01'])).toEqual([]);
});

test('contention, and a bus that nobody drives', async () => {
  const netlist = verilog('module top(input a, b, output y); bufif1 (bus, 1, a), (bus, 0, b); not (y, bus); endmodule');
  expect(await why(netlist, ['11'])).toEqual(['contention: y bus']);
  expect(await why(netlist, ['00'])).toEqual(['floating: y bus']);
});

test('a loop that was set to X, and feedback that was never forced', async () => {
  const netlist = bench('INPUT(a)\nOUTPUT(y)\nn = NAND(a, n)\ny = NOT(n)');
  expect(await why(netlist, ['0', '1'], { onLoop: 'x' })).toEqual(['loop: y n']);
  expect(await why(netlist, ['1'])).toEqual(['feedback: y n']);
});

test('at a given time, which must lie within the run', async () => {
  const netlist = bench('INPUT(a)\nOUTPUT(y)\ny = NOT(a)');
  const at = (time: string) => why(netlist, ['0', 'X', '1'], { period: 10, explain: { net: 'y', time } });
  expect(await Promise.all(['9ns', '10ns', '19ns', '20ns'].map(at))).toEqual([
    [],
    ['unknown-input: y a'],
    ['unknown-input: y a'],
    [],
  ]);
  await expect(at('1us')).rejects.toThrow('the run ends at 30ns');
});
