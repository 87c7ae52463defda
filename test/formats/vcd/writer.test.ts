import { expect, test } from 'vitest';
import { gradeFaults } from '../../../src/api/faults.js';
import { loadNetlist } from '../../../src/api/load.js';
import { simulate } from '../../../src/api/simulate.js';
import { VcdWriter } from '../../../src/formats/vcd/writer.js';
import { findLines } from '../../../src/netlist/names.js';
import { collector, run, samplePath, verilog } from '../stimulus/play.js';

const netlist = await verilog(`
  module half (input [0:1] in, output out); wire \\$end ; not (\\$end , in[0]); and (out, \\$end , in[1]); endmodule
  module top (input [1:0] a, output y); half \\u[0] (a, y); endmodule`);

function declared(only?: string[]) {
  const sink = collector();
  new VcdWriter(netlist, 1000, sink, only);
  return [...sink.text.matchAll(/\$scope module (\S+)|\$var wire \d+ \S+ (.*) \$end/g)].map(
    (match) => match[1] ?? match[2],
  );
}

test('keeps hierarchy and buses, shares codes, and writes only what changed', () => {
  const sink = collector();
  const writer = new VcdWriter(netlist, 10_000, sink);
  const values = new Uint8Array(netlist.circuit.gateCount).fill(2);
  const all = Int32Array.from(values.keys());
  writer.dump(0, values, all, 0);
  writer.dump(2, values, all, all.length);
  findLines(netlist, 'a').forEach((line, bit) => (values[line] = [1, 3][bit]));
  writer.dump(5, values, all, all.length);
  writer.finish(9);
  expect(sink.text).toBe(`$version gatewheel $end
$timescale 10ps $end
$scope module top $end
$var wire 2 ! a [1:0] $end
$var wire 1 " y $end
$scope module \\u[0] $end
$var wire 2 ! in [0:1] $end
$var wire 1 # out $end
$var wire 1 % \\$end $end
$upscope $end
$upscope $end
$enddefinitions $end
#0
$dumpvars
bxx !
x"
x#
x%
$end
#5
b1z !
#9
`);
});

test.each([
  [['y'], ['top', 'y']],
  [['top.a[1]'], ['top', 'a [1]']],
  [['a[*]'], ['top', 'a [1:0]']],
  [['*.out'], ['top', '\\u[0]', 'out']],
  [['u[0]'], ['top', '\\u[0]', 'in [0:1]', 'out', '\\$end']],
])('can be limited to %j', (only, names) => {
  expect(declared(only)).toEqual(names);
});

test('takes the top for everything, and refuses a pattern that matches nothing', () => {
  expect(declared(['top'])).toEqual(declared());
  expect(() => declared(['y', 'u[0].oot'])).toThrow("did you mean 'u[0].out'");
});

const BENCH = { path: 'a.bench', text: 'INPUT(1)\nINPUT(d[0])\nOUTPUT(q)\nn = XOR(1, d[0])\nq = DFF(n)' };

test.each([
  ['counter.xml', samplePath('counter.xml'), ['clk']],
  ['alu.xml', samplePath('alu.xml'), []],
  ['a .bench circuit', BENCH, []],
])('what is written for %s plays back the same', async (_, input, clocks) => {
  const design = await loadNetlist(input, { delay: 'unit' });
  const vcd = collector();
  const { responses } = await simulate(design, { random: 40, period: 100, clocks, vcd });
  const again = await run(design, { stimulus: { path: 'a.vcd', text: vcd.text }, clocks });
  expect(again).toMatchObject({ responses, wrong: 0 });
  expect(again.compared).toBeGreaterThan(30);
});

test.each([
  ['stuck-at', 'counter.xml', ['clk']],
  ['transition', 'counter.xml', ['clk']],
  ['transition', 'alu.xml', []],
] as const)('%s faults of %s fare the same under a VCD as under its vectors', async (model, name, clocks) => {
  const design = await loadNetlist(samplePath(name));
  const options = { random: 40, period: 100, clocks };
  const vcd = collector();
  await simulate(design, { ...options, vcd });
  const verdicts = async (stimulus: object) =>
    (await gradeFaults(design, { ...stimulus, model })).faults.map(({ vector }) => vector);
  const direct = await verdicts(options);
  expect(await verdicts({ stimulus: { path: 'a.vcd', text: vcd.text }, clocks })).toEqual(direct);
  expect(direct.filter(Boolean).length).toBeGreaterThan(20);
});
