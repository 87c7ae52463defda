import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { cycleSimulator } from '../../../src/fault/parallel/cycle-simulator.js';
import { planParallel } from '../../../src/fault/parallel/plan.js';
import { nameFault } from '../../../src/fault/universe.js';
import { setupFor } from '../../support/engine-checks.js';
import { seededRandom } from '../../support/random.js';
import { checkAgainstConcurrent, checkAgainstEvents, forEachSeed } from './checks.js';
import { randomSteps } from './random-steps.js';

const CELLS = `
primitive plain (q, d, clock, reset, notifier); output q; reg q; input d, clock, reset, notifier; table
  0 r 0 ? : ? : 0;  1 r 0 ? : ? : 1;  ? f 0 ? : ? : -;  * ? 0 ? : ? : -;  ? ? 1 ? : ? : 0;  ? ? f ? : ? : -;
  ? (x0) 0 ? : ? : -;  ? ? (x0) ? : ? : -;  ? ? ? * : ? : x;
endtable endprimitive
primitive toggling (q, d, clock); output q; reg q; input d, clock; table
  1 r : 0 : 1;  1 r : 1 : 0;  0 r : ? : -;  ? f : ? : -;  * ? : ? : -;
endtable endprimitive
primitive gate_latch (q, d, open); output q; reg q; input d, open; table
  0 1 : ? : 0;  1 1 : ? : 1;  ? 0 : ? : -;
endtable endprimitive
primitive exact_mux (y, s, a, b); output y; input s, a, b; table
  0 0 ? : 0;  0 1 ? : 1;  1 ? 0 : 0;  1 ? 1 : 1;  x 0 0 : 0;  x 1 1 : 1;
endtable endprimitive
primitive rows_nand (y, a, b); output y; input a, b; table
  0 ? : 1;  ? 0 : 1;  1 1 : 0;
endtable endprimitive
primitive sees_x (y, a); output y; input a; table
  0 : 0;  1 : 0;  x : 1;
endtable endprimitive
module FLOP (output Q, input D, CK, R); reg notifier; plain (Q, D, CK, R, notifier); endmodule
module TOGGLE (output Q, input D, CK); toggling (Q, D, CK); endmodule
module LATCH (output Q, input D, G); gate_latch (Q, D, G); endmodule
module MUX (output Y, input S, A, B); exact_mux (Y, S, A, B); endmodule
module NAND (output Y, input A, B); rows_nand (Y, A, B); endmodule
module ODD (output Y, input A); sees_x (Y, A); endmodule
module NATIVE (output reg Q, input D, CK, R); always @(posedge CK or posedge R) if (R) Q <= 0; else Q <= D; endmodule
`;

function load(body: string, delay = 'zero') {
  const text = `module top (input reset, a, b, clock, output y); wire m, n, p, q; ${body} endmodule`;
  return loadNetlist({ path: 'top.v', text }, { libraries: [{ path: 'cells.v', text: CELLS }], delay });
}

async function setupOf(body: string, vectors = ['100', '011'], options = {}) {
  return setupFor(await load(body, options.delay), { vectors, clocks: ['clock'], scan: options.scan }, options);
}

describe('says why it is not exact', () => {
  test.each([
    ['the circuit has delays', 'and (y, a, b);', undefined, { delay: 'unit' }],
    ['the circuit has latches', 'LATCH l (y, a, b);'],
    ['feedback through gates', 'nand (y, a, n); nand (n, b, y);'],
    ['several drivers', 'bufif1 (y, a, b); bufif0 (y, reset, b);'],
    ['a clock is gated', 'and (n, clock, b); NATIVE f (y, a, n, reset);'],
    ['a clock is gated, or made by the circuit', 'NATIVE f (n, a, clock, reset); NATIVE g (y, b, n, reset);'],
    ['can glitch', 'NATIVE f (n, a, clock, reset); and (m, n, b); NATIVE g (y, b, clock, m);'],
    ['can race', 'NATIVE f (n, a, clock, reset); NATIVE g (y, b, clock, n);'],
    ["'toggling' is no plain flip-flop", 'TOGGLE f (y, a, clock);'],
    ["'sees_x' treats X unlike any gate", 'ODD g (y, a);'],
    ['a table may meet an unknown', 'FLOP f (y, a, clock, reset);', ['100', 'X11']],
    [
      'a table may meet an unknown',
      'FLOP f (n, a, clock, reset); not (m, n); FLOP g (y, b, clock, m);',
      undefined,
      { init: '0' },
    ],
    ['hold their first state', 'NATIVE f (y, a, clock, reset);', ['X00', '011'], { init: '1' }],
  ])('%s', async (reason, body, vectors, options) => {
    expect(planParallel(await setupOf(body, vectors, options))).toEqual({
      exact: false,
      reason: expect.stringContaining(reason),
    });
  });
});

test('objects only to the faults that it cannot place', async () => {
  const body = 'buf tree (n, clock); NATIVE f (m, a, n, reset); xor mix (y, m, clock);';
  const netlist = await load(body);
  const objected = async (transition: boolean) => {
    const plan = planParallel(await setupFor(netlist, { random: 4, clocks: ['clock'] }, { transition }));
    const pins = Array.from({ length: netlist.pins.count }, (_, pin) => pin).filter((pin) => plan.objection(2 * pin));
    return pins
      .map((pin) => nameFault(netlist, 'stuck-at', 2 * pin))
      .map(({ instance, pin, net }) => (instance ? `${instance}/${pin}` : net))
      .sort();
  };
  expect(await objected(false)).toEqual(['clock']);
  expect(await objected(true)).toEqual(['clock', 'f/CK', 'f/R', 'reset', 'tree/1', 'tree/Y']);
});

test('only scan and combinational vectors are independent', async () => {
  const independent = async (...given) => planParallel(await setupOf(...given)).independentVectors;
  const flipFlop = 'NATIVE f (y, a, clock, reset);';
  expect(await independent('and (y, a, b);')).toBe(true);
  expect(await independent('and (y, a, b);', undefined, { transition: true })).toBe(false);
  expect(await independent(flipFlop)).toBe(false);
  expect(await independent(flipFlop, ['0101'], { scan: true })).toBe(true);
});

test.each([
  [
    'tables that behave like gates and flip-flops',
    "MUX g (m, a, q, b); FLOP f (q, m, clock, reset); NAND h (n, q, a); FLOP k (p, n, clock, 1'b0); xor (y, p, q);",
  ],
  [
    'lone tristate drivers and floating nets',
    'bufif1 (m, a, b); notif0 (n, m, q); NATIVE f (q, n, clock, reset); nor (y, n, p);',
  ],
  ['a tied clock', "NATIVE f (q, a, 1'b1, reset); NATIVE g (p, q, clock, reset); xor (y, p, b);"],
])('is exact for %s', async (_, body) => {
  const netlist = await load(body);
  let exact = 0;
  await forEachSeed(12, async (seed) => {
    const { pick } = seededRandom(seed);
    const plain = await setupFor(
      netlist,
      { random: 30, seed, clocks: ['clock'] },
      { init: pick(['0', '1', 'X']), transition: seed % 4 === 0 },
    );
    const steps = { count: 20, scan: seed % 3 === 0, unknowns: 0.1, unknownControls: pick([0, 0, 0.1]) };
    for (const setup of [plain, { ...plain, stimulus: randomSteps(seed, netlist.circuit, [3], [0], steps) }]) {
      exact += +(checkAgainstConcurrent(setup) >= 0);
      checkAgainstEvents(setup);
    }
  });
  expect(exact).toBeGreaterThan(14);
});

test('the cycle simulator declines where an output could be Z', async () => {
  const takes = async (body: string, vectors: string[]) => {
    const { circuit, stimulus, initial } = await setupOf(body, vectors);
    return cycleSimulator(circuit, stimulus, initial) !== undefined;
  };
  expect(await takes('bufif1 (y, a, b);', ['000'])).toBe(false);
  expect(await takes('', ['000'])).toBe(false);
  expect(await takes('assign y = a;', ['000', '000', '000', '0Z0'])).toBe(false);
  expect(await takes('assign y = a;', ['0X0'])).toBe(true);
  expect(await takes('buf (y, a);', ['0Z0'])).toBe(true);
});
