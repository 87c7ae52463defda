import { expect, test } from 'vitest';
import { gradeFaults, simulate } from '../../../src/index.js';
import { bench, verilog } from '../../support/netlists.js';
import { seededRandom } from '../../support/random.js';

const nameOf = ({ instance, net, pin, type }) => `${instance ?? net}/${pin} ${type}`;
const series = (length: number, make: (index: number) => string) => Array.from({ length }, (_, index) => make(index));

/** Holds every fault of the concurrent pass, collapsed, to a simulation of it alone. */
async function checkAgainstInjection(netlist, options) {
  const good = (await simulate(netlist, options)).responses!;
  const { faults } = await gradeFaults(netlist, { ...options, engine: 'concurrent' });
  for (const fault of faults) {
    const { responses } = await simulate(netlist, { ...options, inject: nameOf(fault) });
    const shows = (pattern: RegExp) =>
      good.findIndex((row, vector) => [...row].some((value, place) => pattern.test(value + responses![vector][place])));
    const [vector, possible] = [shows(/01|10/) + 1, shows(/[01][XZ]/) >= 0];
    expect([fault.vector, fault.status === 'possible'], nameOf(fault)).toEqual([vector || null, !vector && possible]);
  }
  return faults;
}

test('a table that is known at X is not taken for a constant when faults are collapsed', async () => {
  const netlist = await verilog('module top(input a, b, output y); SAME u (y, a, b); endmodule', {
    cells: 'module SAME(output Y, input A, B); assign Y = A === B; endmodule',
  });
  const faults = await checkAgainstInjection(netlist, { vectors: ['11', '10', '00', '01'] });
  const vectors = Object.fromEntries(faults.map((fault) => [nameOf(fault), fault.vector]));
  expect(vectors).toMatchObject({ 'u/A sa0': 1, 'u/A sa1': 3, 'u/B sa0': 1, 'u/B sa1': 2, 'u/Y sa0': 1 });
});

test.each(['stuck-at', 'transition'])('wide gates, buses and cells take %s faults pin by pin', async (model) => {
  const pins = series(17, (index) => `a[${index % 12}]`);
  const netlist = await verilog(
    `module top(input [11:0] a, input d, output all, odd, bus, picked);
      nor (all, ${pins}); xor #(1, 2) (odd, ${pins}); PICK u (picked, ${pins.slice(0, 7)});
      pullup (bus); ${series(8, (index) => `bufif1 (bus, ${index % 2 ? 'd' : 'odd'}, a[${index}]);`).join(' ')}
    endmodule`,
    {
      cells: `primitive pick(y, a, b, c, d, e, f, g); output y; input a, b, c, d, e, f, g;
          table 1?????? : 1;  01????? : 0;  00????0 : 1;  00????1 : 0; endtable endprimitive
        module PICK(output Y, input A, B, C, D, E, F, G); pick (Y, A, B, C, D, E, F, G); endmodule`,
    },
  );
  const random = seededRandom(1);
  const vectors = series(
    24,
    () => series(12, () => random.pick([...'00000000000000111X'])).join('') + random.pick([0, 1]),
  );
  const faults = await checkAgainstInjection(netlist, { vectors, model });
  expect(new Set(faults.map(({ status }) => status)).size).toBeGreaterThanOrEqual(3);
});

test('a gate of 30,000 inputs needs no table of faults by pins', async () => {
  const inputs = series(30_000, (index) => `a${index}`);
  const netlist = await bench(`${inputs.map((net) => `INPUT(${net})\n`).join('')}OUTPUT(y)\ny = AND(${inputs})`);
  const { summary } = await gradeFaults(netlist, { vectors: ['1'.repeat(30_000)], engine: 'concurrent', jobs: 1 });
  expect([summary.faults, summary.detected]).toEqual([120_004, 60_002]);
});

test('a faulty circuit that shares a loop with the good one is marked, wherever its fault is', async () => {
  const netlist = await bench('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NAND(a, y)\nz = NOT(b)');
  const { faults } = await gradeFaults(netlist, { vectors: ['00', '10'], onLoop: 'x' });
  const marks = Object.fromEntries(faults.map((fault) => [nameOf(fault), fault.looped ?? false]));
  // The first is detected before the loop starts, and the last stops it.
  expect(marks).toMatchObject({ 'z/Y sa0': false, 'z/Y sa1': true, 'a/input sa0': false });
});
