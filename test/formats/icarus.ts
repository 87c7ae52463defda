/** Icarus Verilog as a second opinion on a netlist. */
import { writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { describe } from 'vitest';
import type { Netlist } from '../../src/netlist/netlist.js';
import { hasProgram, runIn } from '../support/flow.js';

/** A suite that needs other programs, and says which is missing when it is skipped. */
export function describeWith(programs: string[], name: string, body: () => void) {
  const missing = programs.filter((program) => !hasProgram(program));
  if (missing.length === 0) describe(name, body);
  else describe.skip(`${name} (skipped: ${missing} not installed)`, (test) => test(`needs ${missing}`));
}

/** Applies a row every `period` nanoseconds to the top of `netlist`, as `files` define it, and reads just before the next. */
export function icarusResponses(netlist: Netlist, files: string[], rows: string[], period = 1000) {
  const { name, ports } = netlist.design.top;
  const place = (bits: Netlist['inputs'], port: unknown, bus: string) =>
    bits.flatMap((bit, index) => (bit.port === port ? [`${bus}[${index}]`] : []));
  const pins = ports.map((port) =>
    port.direction === 'input' ? place(netlist.inputs, port, 'given') : place(netlist.outputs, port, 'seen'),
  );
  const drivers = netlist.inputs.flatMap(({ port }, index) =>
    port.direction === 'inout' ? [`assign ${place(netlist.outputs, port, 'seen')} = given[${index}];`] : [],
  );
  const bench = `\`timescale 1ns / 1ps
    module bench;
      reg [0:${netlist.inputs.length - 1}] given;
      wire [0:${netlist.outputs.length - 1}] seen;
      \\${name} dut (${pins.map((bits) => (bits.length > 0 ? `{${bits}}` : ''))});
      ${drivers.join('\n')}
      initial begin
        #1 ${rows.map((row) => `given = ${row.length}'b${row}; #${period - 0.001} $display("%b", seen); #0.001;`).join('\n')}
        $finish(0);
      end
    endmodule`;
  const path = `${files[0]}.bench.v`;
  writeFileSync(path, bench);
  runIn(dirname(path), 'iverilog', '-gspecify', '-s', 'bench', '-o', `${path}.vvp`, path, ...files);
  return runIn(dirname(path), 'vvp', '-n', `${basename(path)}.vvp`)
    .toUpperCase()
    .match(/^[01XZ]+$/gm)!;
}

/** Rows that differ from the one before in one bit, so that no race decides anything. */
export function walk(width: number, count: number, below: (limit: number) => number, start = '0'.repeat(width)) {
  const bits = [...start];
  return Array.from({ length: count }, () => {
    const row = bits.join('');
    const at = below(width);
    bits[at] = bits[at] === '0' ? '1' : '0';
    return row;
  });
}
