import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FaultRecord } from '../../src/fault/result.js';
import type { Netlist } from '../../src/netlist/netlist.js';
import { PROCESSOR, PROCESSOR_PERIOD, runIn, type synthesiseProcessor } from '../support/flow.js';

/** Runs a faulty copy of the netlist for each fault, beside the RTL and on its inputs. Gives each status and vector. */
export function tiedInIcarus(
  flow: ReturnType<typeof synthesiseProcessor>,
  { design, outputs }: Netlist,
  faults: FaultRecord[],
  cycles: number,
) {
  const source = readFileSync(flow.netlist, 'utf8');
  const copies = faults.map(({ instance, pin, type }, index) => {
    const value = `1'b${type.at(-1)}`;
    const connection = new RegExp(`( ${instance} \\([^;]*?\\.${pin}\\()(.*)(\\)[^;]*;)`);
    const tied = /[YQ]/.test(pin) ? `$1$3 assign $2 = ${value};` : `$1${value}$3`;
    return source.replace(connection, tied).replace('module processor', `module faulty${index}`);
  });
  const { ports } = design.top;
  const good = `{${ports.filter(({ direction }) => direction === 'output').map(({ name }) => `testbench.${name}`)}}`;
  const judges = faults.map((_, index) => {
    const pins = ports.map((port) => {
      const bits = outputs.flatMap((bit, place) => (bit.port === port ? [`seen${index}[${place}]`] : []));
      return `.${port.name}(${bits.length > 0 ? `{${bits}}` : `testbench.${port.name}`})`;
    });
    return `wire [0:${outputs.length - 1}] seen${index};
      faulty${index} copy${index}(${pins});
      always @(vector) if (|(seen${index} ^ good) === 1'b1) $display("${index} detected %0d", vector);
        else if (seen${index} !== good) $display("${index} possible null");`;
  });
  const judge = `\`timescale 1ps/1ps
    module judge;
      wire [0:${outputs.length - 1}] good = ${good};
      integer vector;
      initial begin #${PROCESSOR_PERIOD / 2 - 1} vector = 1; repeat (${cycles - 1}) #${PROCESSOR_PERIOD} vector = vector + 1; end
      ${judges.join('\n')}
    endmodule`;
  writeFileSync(join(flow.folder, 'faulty.v'), [judge, ...copies].join('\n'));
  const files = [join(PROCESSOR, 'testbench.v'), join(PROCESSOR, 'processor.v'), 'faulty.v', flow.models];
  runIn(flow.folder, 'iverilog', '-s', 'testbench', '-s', 'judge', '-o', 'faulty.vvp', ...files);
  const log = runIn(
    flow.folder,
    'vvp',
    '-n',
    'faulty.vvp',
    `+cycles=${cycles}`,
    `+program=${join(PROCESSOR, 'program.hex')}`,
  );
  const first = (index: number, status: string) => new RegExp(`^${index} (${status} .*)`, 'm').exec(log)?.[1];
  return faults.map((_, index) => first(index, 'detected') ?? first(index, 'possible') ?? 'undetected null');
}
