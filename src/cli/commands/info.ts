import type { NetlistInfo } from '../../api/info.js';
import { counted, grouped } from '../../diagnostics/wording.js';
import type { PortBit } from '../../netlist/netlist.js';
import { columns, wrapped } from '../../report/text/layout.js';
import { DONE, type Command } from '../command.js';
import { DELAY_FLAGS, DESIGN_FLAGS, JSON_FLAG, loadFromFlags, NETLIST_FILES } from '../options.js';

/** A labelled list of ports, over as many rows as it needs. */
function portRows(label: string, bits: readonly PortBit[]): string[][] {
  const ports = [...new Set(bits.map(({ port }) => port))];
  const lines = wrapped(ports.map(({ name, range }) => (range ? `${name}[${range.left}:${range.right}]` : name)));
  return lines.map((line, index) => [index === 0 ? `${label} (${grouped(bits.length)})` : '', line]);
}

function factRows({
  clocks,
  implicitClock,
  flipFlops,
  latches,
  depth,
  loops,
  faults,
  collapsedFaults,
  diagnostics,
}: NetlistInfo): string[][] {
  return [
    ['clocks', [...clocks, ...(implicitClock ? ['implicit'] : [])].join(' ') || 'none'],
    ['storage', `${counted(flipFlops.length, 'flip-flop')}, ${counted(latches, 'latch', 'latches')}`],
    ['depth', grouped(depth)],
    ['zero-delay loops', grouped(loops)],
    ['stuck-at faults', `${grouped(faults)} in ${counted(collapsedFaults, 'class', 'classes')}`],
    ['warnings', grouped(diagnostics.filter(({ severity }) => severity === 'warning').length)],
  ];
}

export const infoCommand: Command = {
  name: 'info',
  files: NETLIST_FILES,
  summary: 'Show the ports in vector order, cells, clocks, depth and warnings',
  examples: [['info netlists/alu.xml', 'see what a vector must hold']],
  flags: { Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS }, Outputs: JSON_FLAG },

  async run(flags, terminal) {
    const { describeNetlist } = await import('../../api/info.js');
    const writeJson = terminal.openJson(flags.text('json'));
    const netlist = await loadFromFlags(flags, terminal);
    const info = describeNetlist(netlist);
    writeJson(info);
    terminal.print((paint) => [
      `${paint('bold', info.design)}: ${counted(info.instances, 'instance')}`,
      '',
      ...columns([...portRows('inputs', netlist.inputs), ...portRows('outputs', netlist.outputs), ...factRows(info)]),
      '',
      ...columns(
        info.cells.map(({ type, count }) => [grouped(count), type]),
        'r',
      ),
    ]);
    return DONE;
  },
};
