import { expect, test } from 'vitest';
import { findLoops, gradeFaults, simulate } from '../../src/index.js';
import { bench, verilog } from '../support/netlists.js';

const RING = `INPUT(go)
INPUT(other)
OUTPUT(y)
OUTPUT(calm)
c = NOT(b)
a = NAND(go, c)
b = NOT(a)
y = BUFF(c)
calm = NOT(other)`;

test('names only the nets of the ring, in order, with the change that set it off', async () => {
  const result = await simulate(await bench(RING), { vectors: ['00', '01', '10', '00'], period: 10 });
  expect(result).toMatchObject({ stopped: true, vectors: 2, responses: ['11', '10'] });
  expect(result.loops).toMatchObject([
    {
      nets: ['a', 'b', 'c'],
      instances: ['a', 'b', 'c'],
      time: '20ns',
      vector: 3,
      proved: true,
      steps: 6,
      kind: 'zero-time',
    },
  ]);
  expect(result.loops[0].causes).toEqual([{ net: 'go', from: '0', to: '1' }]);
  expect(result.loops[0].gates.map(({ position }) => position!.line)).toEqual([6, 7, 5]);
});

test('sets the loop to X, warns once, and recovers', async () => {
  const warnings = [];
  const vectors = ['00', '10', '00', '11', '01'];
  const result = await simulate(await bench(RING), {
    vectors,
    onLoop: 'x',
    onDiagnostic: (each) => warnings.push(each.code),
  });
  expect([result.responses, result.stopped, warnings]).toEqual([['11', 'X1', '11', 'X0', '10'], false, ['loop']]);
});

test('a latch of gates holds, and races when both inputs let go together', async () => {
  const latch = await bench('INPUT(s)\nINPUT(r)\nOUTPUT(q)\nq = NOR(r, p)\np = NOR(s, q)');
  expect(await simulate(latch, { vectors: ['10', '00', '01', '00'] })).toMatchObject({
    responses: [...'1100'],
    loops: [],
  });
  expect((await simulate(latch, { vectors: ['11', '00'] })).loops).toMatchObject([{ nets: ['p', 'q'], steps: 2 }]);
});

test('feedback that takes thousands of rounds to settle is no loop', async () => {
  const chain = Array.from({ length: 5000 }, (_, index) => `n${index + 1} = BUFF(n${index})`);
  const netlist = await bench(`INPUT(a)\nOUTPUT(n5000)\nn0 = OR(a, n5000)\n${chain.join('\n')}`);
  expect(await simulate(netlist, { vectors: ['1', '0'] })).toMatchObject({ responses: ['1', '1'], loops: [] });
});

test('a ripple counter of many subcycles is no loop', async () => {
  const stages = Array.from({ length: 700 }, (_, index) => `stage s${index}(q${index}, q${index + 1});`);
  const netlist = await verilog(`module stage(input c, output reg q); wire n = ~q; always @(negedge c) q <= n; endmodule
    module top(input q0, go, output q700, ring); nand (ring, ring, go); ${stages.join(' ')} endmodule`);
  expect(await simulate(netlist, { vectors: ['10', '00'], init: 1 })).toMatchObject({
    responses: ['11', '01'],
    loops: [],
  });
});

test('catches a loop through asynchronous pins', async () => {
  const netlist = await verilog(`module top(input c, go, output reg q);
    wire clear = q & go, set = ~q & go;
    always @(posedge c or posedge clear or posedge set) if (clear) q <= 0; else if (set) q <= 1; else q <= 0; endmodule`);
  expect((await findLoops(netlist)).loops[0].nets).toEqual(expect.arrayContaining(['clear', 'q', 'set']));
  const options = { vectors: ['00', '01', '00'], init: 0 } as const;
  expect((await simulate(netlist, options)).loops).toMatchObject([{ kind: 'zero-time', proved: true, vector: 2 }]);
  expect((await simulate(netlist, { ...options, onLoop: 'x' })).responses).toEqual([...'0XX']);
});

test('a ring with delays runs under a period, and is reported without one', async () => {
  const netlist = await bench(RING, { delay: 'unit' });
  expect((await findLoops(netlist)).loops).toEqual([]);
  const vectors = ['00', '10', '10', '10'];
  expect(await simulate(netlist, { vectors, period: 9 })).toMatchObject({
    responses: ['11', '11', '01', '11'],
    loops: [],
  });
  expect((await simulate(netlist, { vectors })).loops).toMatchObject([
    { kind: 'never-quiet', proved: true, nets: ['a', 'b', 'c'] },
  ]);
  expect((await simulate(netlist, { vectors, onLoop: 'x' })).responses).toEqual(['11', 'X1', 'X1', 'X1']);
});

test('says so when the bound is passed with no state repeating', async () => {
  // A maximal shift register of 31 gates, whose period is 2^31 - 1 rounds.
  const stages = Array.from({ length: 30 }, (_, index) => `n${index + 1} = BUFF(n${index})`);
  const netlist = await bench(`INPUT(go)\nOUTPUT(n30)\nn0 = LUT 0x90 (n30, n27, go)\n${stages.join('\n')}`);
  const [loop] = (await simulate(netlist, { vectors: ['0', '1'] })).loops;
  expect([loop.proved, loop.nets.length]).toEqual([false, 31]);
});

test('faults stop before the vector in which the good circuit loops, or go on with X', async () => {
  const vectors = ['00', '11', '01'];
  const stopped = await gradeFaults(await bench(RING), { vectors });
  expect(stopped).toMatchObject({ partial: true, vectors: 1, loops: [{ vector: 2 }] });
  expect(Math.max(...stopped.faults.map(({ vector }) => vector ?? 0))).toBe(1);
  const whole = await gradeFaults(await bench(RING), { vectors, onLoop: 'x' });
  expect(whole.partial).toBeUndefined();
  expect(whole.faults).toContainEqual(expect.objectContaining({ instance: 'calm', pin: 'Y', type: 'sa1', vector: 2 }));
});

test.each(['zero', 'unit'])('a fault that starts a ring is marked, at %s delay', async (delay) => {
  const netlist = await bench('INPUT(go)\nINPUT(run)\nOUTPUT(a)\na = NAND(go, run, a)', { delay });
  const { faults } = await gradeFaults(netlist, { vectors: ['00', '01'] });
  expect(faults.filter(({ looped }) => looped).map(({ net, type, status }) => `${net} ${type} ${status}`)).toEqual(
    Array(2).fill('go sa1 possible'),
  );
});
