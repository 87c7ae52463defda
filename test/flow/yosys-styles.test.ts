/** One design, written out by Yosys in each of its styles, replays the VCD of its RTL in Icarus. */
import { beforeAll, expect, test } from 'vitest';
import { loadNetlist, simulate } from '../../src/index.js';
import { describeWith } from '../formats/icarus.js';
import { runIn } from '../support/flow.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();

const RTL = `
module queue #(parameter WIDTH = 1) (input clock, slow, reset_n, put, get, input [WIDTH-1:0] d, output reg [WIDTH-1:0] q);
  reg [WIDTH-1:0] words [0:3];
  reg [2:0] head, tail;
  wire full = (head ^ tail) == 4;
  initial {words[0], words[1], words[2], words[3]} = 12'o1234;
  always @(posedge clock, negedge reset_n) if (!reset_n) head <= 1; else if (put && !full) head <= head + 1;
  always @(posedge clock) if (put && !full && reset_n) words[head[1:0]] <= d;
  always @(negedge slow)
    if (!reset_n) {tail, q} <= 5;
    else if (get && head != tail) {tail, q} <= {tail + 3'd1, words[tail[1:0]]};
endmodule
module top (input clock, slow, reset_n, put, get, open, drive, input [0:2] d, output [2:0] q,
            output reg [4:2] count = 5, output reg [1:0] held, inout [1:0] pad, output [1:-1] mixed);
  queue #(3) fifo (clock, slow, reset_n, put, get, d, q);
  always @(posedge clock) if (put) count <= count + 3;
  always @* if (!reset_n) held = 0; else if (open) held = count[3:2];
  assign pad = drive ? count[4:3] : 2'bz;
  assign mixed = {pad, 1'b1} ^ ($signed(d) >>> count[3:2]);
endmodule`;

/** Some inputs change at the very edge of the clock. */
const BENCH = `\`timescale 1ns / 1ps
module bench;
  reg clock = 0, slow = 1, reset_n = 0, put = 0, get = 0, open = 0, drive = 0;
  reg [2:0] d = 0;
  wire [1:0] pad = drive ? 2'bz : d[1:0];
  top dut (clock, slow, reset_n, put, get, open, drive, d, , , , pad, );
  always #5 clock = ~clock;
  always #7 slow = ~slow;
  always @(posedge clock) {put, d, drive} <= $random;
  always @(negedge clock) #1.5 {get, open} = $random;
  initial begin $dumpfile("rtl.vcd"); $dumpvars; #32 reset_n = 1; #2000 $finish; end
endmodule`;

const STYLES = {
  'plain.v': 'write_verilog',
  'cells.v': 'write_verilog -noexpr',
  'system.sv': 'write_verilog -sv',
  'flat.v': 'flatten; opt_clean; design -save flat; write_verilog -noattr -norename',
  'shifts.v': 'abc -lut 4; opt_clean; write_verilog',
  'luts.v': 'write_verilog -noexpr',
  'luts.json': 'write_json',
  'sums.v': 'design -load flat; abc -sop; opt_clean; write_verilog',
  'sums.json': 'write_json',
  'split.v': 'design -load flat; splitnets -ports; opt_clean -purge; write_verilog -noexpr',
};

describeWith(['yosys', 'iverilog'], 'a design through Yosys', () => {
  beforeAll(() => {
    const folder = scratch('');
    const source = scratch('rtl.v', RTL);
    const writes = Object.entries(STYLES).map(([name, script]) => `${script} ${name}`);
    runIn(folder, 'yosys', '-qq', '-p', `hierarchy -top top; proc; tribuf; synth; ${writes.join('; ')}`, source);
    runIn(folder, 'iverilog', '-o', 'bench', scratch('bench.v', BENCH), source);
    runIn(folder, 'vvp', 'bench');
  }, 120_000);

  test.each(Object.keys(STYLES))('%s', async (name) => {
    const result = await simulate(await loadNetlist(scratch(name)), {
      stimulus: scratch('rtl.vcd'),
      clocks: ['clock'],
    });
    expect(result.mismatches).toEqual([]);
    expect(result.compared).toBeGreaterThan(2500);
  });
});
