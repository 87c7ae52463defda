import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { compileTestbench, missingForFlow, OSU_LIBERTY, synthesiseProcessor } from '../../support/flow.js';
import { fuzzReader } from '../../support/fuzz.js';
import { scratchFolder } from '../../support/scratch.js';
import { plan, refusal, run, stepsOf, verilog } from '../stimulus/play.js';

const scratch = scratchFolder();
const netlist = await verilog(
  'module top (input clk, input [2:0] a, output q); DFF f (.D(a[0]), .CLK(clk), .Q(q)); endmodule',
);

const PORTS = '$var wire 1 ! clk $end $var wire 3 " a [2:0] $end $var wire 1 # q $end';
const scope = (name: string, inside: string) => `\n$scope module ${name} $end\n${inside}\n$upscope $end\n`;
const vcd = (body: string, scopes = scope('top', PORTS)) => ({
  stimulus: {
    path: 'test.vcd',
    text: `$date today $end\n$timescale 1 ns $end\n${scopes}$enddefinitions $end\n${body}`,
  },
});
const drives = async (options: object, design = netlist) =>
  (await stepsOf(design, options)).filter((step) => step.startsWith('drive')).map((step) => step.slice(6));
const CYCLES =
  '#0 $dumpvars 0! b1 " x# $end\n#5 1! 1#\n#10 0! b10 "\n$comment half way $end\n#15 0# 1!\n#20 0!\n#25 1!\n#30';

test('with a clock, reads before each rise, and expects what the file held before that instant', async () => {
  expect((await stepsOf(netlist, { ...vcd(CYCLES), clocks: ['clk'] })).join(', ')).toBe(
    'begin true, drive 0001, wait 5, end, read X, drive 1001, wait 10, begin false, drive 0010, wait 15, end, read 1, ' +
      'drive 1010, wait 20, begin false, drive 0010, wait 25, end, read 0, drive 1010, wait 30',
  );
  expect(await run(netlist, { ...vcd(CYCLES), clocks: ['clk'] })).toMatchObject({ compared: 2, wrong: 0 });
  expect((await plan(netlist, { ...vcd(CYCLES), clocks: ['clk'] })).stimulus).toMatchObject({ count: 3 });
});

test('without a clock, reads before each change of the inputs and at the end', async () => {
  const steps = await stepsOf(netlist, vcd('#0 0! b0 " 0# #3 1# #5 b1 " #5 1! #7 1! #9'));
  expect(steps.filter((step) => /wait|read/.test(step))).toEqual(['wait 5', 'read 1', 'wait 9', 'read 1']);
});

test('extends short vectors, and takes the values of VHDL', async () => {
  const body = '#0 0! b1 " #1 bx0 " #2 bz " #3 B10 " #4 bUHL " #5';
  expect(await drives(vcd(body))).toEqual(['0001', '0XX0', '0ZZZ', '0010', '0X10']);
});

test.each([
  ['split into bits', '$var wire 1 x a [0] $end $var wire 1 y a[1] $end $var wire 1 z \\a[2] $end', '0x 1y 1z'],
  ['in two parts', '$var wire 2 x a [2:1] $end $var wire 1 y a [0] $end', 'b11 x 0y'],
  ['with no range', '$var reg 3 x a $end', 'b110 x'],
  ['counted upwards', '$var reg 3 x a[0:2] $end', 'b110 x'],
  ['in the brackets of VHDL', '$var wire 2 x a(2:1) $end $var wire 1 y a(0) $end', 'b11 x 0y'],
  ['counted from 1', '$var reg 3 x a [3:1] $end', 'b110 x'],
  ['in capitals', '$var reg 3 x A [2:0] $end', 'b110 x'],
  ['with an alias', '$var wire 1 x a [2] $end $var wire 1 x a [1] $end $var wire 1 ! a [0] $end', '1x'],
  ['beside a real', '$var reg 3 x a $end $var real 64 r level $end', 'r1.5 r b110 x'],
])('finds a bus %s', async (_, variables, values) => {
  expect(await drives(vcd(`#0 0! ${values} #1`, scope('top', `$var wire 1 ! clk $end ${variables}`)))).toEqual([
    '0110',
  ]);
});

describe('scopes', () => {
  const others = PORTS.replace(/ ([!"#]) /g, ' $1$1 ');
  const body = '#0 0! b1 " 1!! b11 "" #1';

  test('prefers the design to its testbench and to its parts', async () => {
    const nested = scope('tb', PORTS + scope('dut', others + scope('core', PORTS)));
    expect(await drives(vcd(body, nested))).toEqual(['1011']);
    expect(await drives({ ...vcd(body, nested), scope: 'tb' })).toEqual(['0001']);
    expect(await drives({ ...vcd(body, nested), scope: '/tb/dut/core' })).toEqual(['0001']);
  });

  test('will not choose between two instances', async () => {
    const twins = vcd(body, scope('tb', scope('one', PORTS) + scope('two', others)));
    expect(await refusal(netlist, twins)).toMatchObject({ code: 'ambiguous-scope' });
    expect(await drives({ ...twins, scope: 'two' })).toEqual(['1011']);
    expect(await refusal(netlist, { ...twins, scope: 'tb.tow' })).toMatchObject({ hint: "did you mean 'tb.two'?" });
  });
});

test('a missing input is an error unless it is held', async () => {
  const partial = vcd('#0 0! #1', scope('top', '$var wire 1 ! clk $end'));
  expect(await refusal(netlist, partial)).toMatchObject({
    code: 'missing-input',
    hint: expect.stringContaining('--hold a='),
  });
  expect(await drives({ ...partial, hold: { a: '101' } })).toEqual(['0101']);
});

test('an inout is driven and expected', async () => {
  const pad = await verilog('module top (input a, inout p); bufif1 (p, a, a); endmodule');
  const options = vcd('#0 0a zp #1 1a 1p #2', scope('top', '$var wire 1 a a $end $var wire 1 p p $end'));
  expect(await run(pad, options)).toMatchObject({
    responses: ['Z', '1'],
    compared: 2,
    diagnostics: [{ code: 'driven-inout' }],
  });
});

test('flip-flops with no clock port take a clock from the file', async () => {
  const bench = await loadNetlist({ path: 'a.bench', text: 'INPUT(d)\nOUTPUT(q)\nq = DFF(d)' });
  const named = (clock: string) =>
    vcd('#0 0c 1d #1 1c #2 0c #3 1c', scope('top', `$var reg 1 c ${clock} $end $var reg 1 d d $end`));
  expect((await run(bench, named('CK'))).responses).toEqual(['X', '1']);
  expect((await run(bench, { ...named('phi'), clocks: ['phi'] })).responses).toEqual(['X', '1']);
  expect((await refusal(bench, named('phi'))).hint).toContain('--clock');
});

test('a dump may start late and stop early, but not pause', async () => {
  const body = '#0 $dumpvars 0! b0 " $end $dumpoff x! $end #4 $dumpon 1! b1 " $end #6 $dumpoff x! bx " $end #9';
  expect((await stepsOf(netlist, vcd(body))).filter((step) => /wait|drive/.test(step))).toEqual([
    'wait 4',
    'drive 1001',
    'wait 6',
  ]);
  expect((await refusal(netlist, vcd(`${body} $dumpon 0! $end`))).message).toContain('was off from time 6');
});

test.each([
  ['#5 0! #4', 'time goes back'],
  ['#0 0%', "no $var declares the code '%'"],
  ['#0 b1111 "', 'wider than'],
  ['#0 b12 "', 'is not a value'],
  ['#0 r1.5 "', 'needs bits'],
  ['#0 b11', 'no identifier code'],
  ['#1.5', 'whole number'],
  ['#99999999999999999999', 'too late'],
  ['#0 qq', 'expected a time or a value'],
  ['$comment', 'has no $end'],
])('refuses %j', async (body, message) => {
  const { position, message: found } = await refusal(netlist, vcd(body));
  expect(found).toContain(message);
  expect(position?.line).toBe(8);
});

test('refuses a bus of another width, and a clock that never rises', async () => {
  expect(await refusal(netlist, vcd('', scope('top', PORTS.replace('3 " a [2:0]', '2 " a'))))).toMatchObject({
    code: 'port-width',
  });
  expect(await refusal(netlist, { ...vcd('#0 0! #9'), clocks: ['clk'] })).toMatchObject({ code: 'no-vectors' });
});

test('survives mutation', () =>
  fuzzReader([vcd(CYCLES, scope('tb', scope('dut', PORTS))).stimulus.text], (text) =>
    run(netlist, { stimulus: { path: 'fuzz.vcd', text }, clocks: ['clk'] }),
  ));

test.skipIf(missingForFlow.length > 0)(
  `replays Icarus's VCD of the RTL into the synthesised processor (needs ${missingForFlow.join(', ') || 'the open flow'})`,
  async () => {
    const flow = synthesiseProcessor(scratch(''));
    const processor = await loadNetlist(flow.netlist, { libraries: [OSU_LIBERTY] });
    const { compared, wrong } = await run(processor, {
      stimulus: compileTestbench(flow, 'rtl').run(300, 'nets'),
      clocks: ['clock'],
    });
    expect(compared).toBeGreaterThan(3000);
    expect(wrong).toBe(0);
  },
  60_000,
);
