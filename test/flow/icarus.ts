import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import type { Netlist } from '../../src/netlist/netlist.js';
import { missingForFlow, runIn } from '../support/flow.js';
import { readWaves } from '../support/waves.js';

export function describeFlow(name: string, body: () => void) {
  if (missingForFlow.length === 0) describe(name, body);
  else describe.skip(`${name} (skipped: ${missingForFlow} not installed)`, (test) => test('needs outside tools'));
}

/** Sets some input ports, `wait` picoseconds after the step before. Values are binary digits. */
export interface Step {
  readonly wait: number;
  readonly values: Record<string, string>;
}

/** Runs the netlist's source files in Icarus, and gives the waves of its ports. */
export function runIcarus(
  folder: string,
  netlist: Netlist,
  files: string[],
  steps: Step[],
  end: number,
  flags: string[] = [],
) {
  const { ports, name } = netlist.design.top;
  const declarations = ports.map(
    ({ name, direction, range }) =>
      `${direction === 'input' ? 'reg' : 'wire'} ${range ? `[${range.left}:${range.right}]` : ''} ${name};`,
  );
  const assignments = ({ values }: Step) =>
    Object.entries(values).map(([port, bits]) => `${port} = ${bits.length}'b${bits};`);
  const testbench = `\`timescale 1ps/1ps
    module testbench;
      ${declarations.join('\n')}
      ${name} dut(${ports.map(({ name }) => `.${name}(${name})`)});
      initial begin
        $dumpfile("waves.vcd");
        $dumpvars(1, testbench);
        ${steps.map((step) => `#${step.wait} ${assignments(step).join(' ')};`).join('\n')}
      end
      initial #${end - 1} $finish;
    endmodule`;
  writeFileSync(join(folder, 'testbench.v'), testbench);
  runIn(folder, 'iverilog', ...flags, '-s', 'testbench', '-o', 'run.vvp', ...files, 'testbench.v');
  runIn(folder, 'vvp', '-n', 'run.vvp');
  return readWaves(join(folder, 'waves.vcd'));
}
