/** The scan chains that a STIL file declares, checked against those traced in the netlist. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import type { Location } from '../../diagnostics/source.js';
import { counted } from '../../diagnostics/wording.js';
import { gateLeavesOf, leafName, lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { ChainTracer, type ScanChain, type ShiftMode } from '../../netlist/scan-chains.js';
import type { Wiring } from '../stimulus/wiring.js';
import { expandRange, type Declarations } from './declarations.js';
import type { ChainPorts, PortSignals } from './recorder.js';
import { named, type Statement } from './syntax.js';

export interface DeclaredChain extends ChainPorts {
  readonly statement: Statement;
}

export function declaredChains(
  statements: readonly Statement[],
  declarations: Declarations,
  ports: PortSignals,
): DeclaredChain[] {
  const structures = named(statements, 'ScanStructures').flatMap(({ block }) => named(block, 'ScanChain'));
  return structures.map((statement) => {
    const portOf = (keyword: string, signals: readonly number[], what: string): number => {
      const [part] = named(statement.block, keyword);
      if (part?.words.length !== 2) {
        fail(
          'scan-chain',
          `this chain names no ${keyword} signal`,
          statement.location,
          'compressed scan is not supported',
        );
      }
      const port = signals.indexOf(declarations.signalsOf(part.words[1], part.location)[0]);
      return port >= 0 ? port : fail('scan-chain', `'${part.words[1]}' is not ${what} of the netlist`, part.location);
    };
    return {
      statement,
      input: portOf('ScanIn', ports.inputs, 'an input'),
      output: portOf('ScanOut', ports.outputs, 'an output'),
    };
  });
}

/** The instance that holds a gate, or else its net. */
export function holderName(netlist: Netlist, gate: number): string {
  const leaf = gateLeavesOf(netlist)[gate];
  return leaf < 0 ? lineName(netlist, gate) : leafName(netlist, leaf);
}

/** Tools put the design's name before an instance and a pin after it, and divide the path either way. */
function spellingsOf(name: string): string[] {
  const parts = name.replace(/[\\ ]/g, '').split(/[./]/);
  return [parts, parts.slice(1, -1), parts.slice(0, -1), parts.slice(1)].map((path) => path.join('.'));
}

function checkCells(
  { netlist, report }: Wiring,
  chain: ScanChain,
  names: readonly string[],
  location: Location,
  known: ReadonlySet<string>,
): void {
  let foreign: string | undefined;
  chain.cells.forEach(({ flipFlop }, index) => {
    const traced = holderName(netlist, netlist.circuit.flipFlops[flipFlop]);
    const spellings = spellingsOf(names[index]);
    if (spellings.includes(spellingsOf(traced)[0])) return;
    if (spellings.some((spelling) => known.has(spelling))) {
      const message = `cell ${index + 1} of this chain is '${names[index]}', but in the netlist it is '${traced}'`;
      fail('scan-chain', message, location, 'the chain may have been reordered after these patterns were made');
    }
    foreign ??= names[index];
  });
  if (foreign === undefined) return;
  const message = `the netlist has no flip-flop '${foreign}', so the order of this chain is not fully checked`;
  report(diagnostic('warning', 'scan-cell-names', message, location));
}

export function tracedChains(wiring: Wiring, declared: readonly DeclaredChain[], mode: ShiftMode): ScanChain[] {
  const { netlist } = wiring;
  const { circuit, inputs, outputs } = netlist;
  const tracer = new ChainTracer(circuit, mode);
  const known = new Set([...circuit.flipFlops].map((gate) => spellingsOf(holderName(netlist, gate))[0]));
  const taken = new Set<number>();
  return declared.map(({ statement, input, output }) => {
    const chain = tracer.chainTo(output);
    const disagree = (message: string, keyword = ''): never =>
      fail('scan-chain', message, (named(statement.block, keyword)[0] ?? statement).location);
    if ('cause' in chain) {
      const where = `from '${outputs[output].name}' past '${holderName(netlist, chain.gate)}'`;
      const hint = 'check that the procedure which shifts sets the scan enable, and holds off every reset';
      fail('scan-chain', `this chain cannot be traced back ${where}: ${chain.cause}`, statement.location, hint);
    }
    if (chain.input !== input) disagree(`in the netlist this chain starts at '${inputs[chain.input].name}'`, 'ScanIn');
    for (const { flipFlop } of chain.cells) {
      if (taken.has(flipFlop))
        disagree(`'${holderName(netlist, circuit.flipFlops[flipFlop])}' is in another chain too`);
      taken.add(flipFlop);
    }
    const stated = (keyword: string): string | undefined => named(statement.block, keyword)[0]?.words[1];
    const length = `in the netlist this chain has ${counted(chain.cells.length, 'cell')}`;
    if (Number(stated('ScanLength') ?? chain.cells.length) !== chain.cells.length) disagree(length, 'ScanLength');

    const [cells] = named(statement.block, 'ScanCells') as (Statement | undefined)[];
    const words = cells?.words.slice(1).flatMap((word) => word.split(/(?<=^!)/)) ?? [];
    const names = words.filter((word) => word !== '!');
    const inversion =
      stated('ScanInversion') ?? (names.length > 0 ? (words.length - names.length) % 2 : chain.inversion);
    if (Number(inversion) !== chain.inversion) {
      disagree(
        `in the netlist this chain ${chain.inversion ? 'inverts' : 'does not invert'} its data`,
        'ScanInversion',
      );
    }
    if (cells && names.length > 0) {
      const expanded: string[] = [];
      for (const name of names) {
        for (const bit of expandRange(name, cells.location)) expanded.push(bit);
        if (expanded.length > chain.cells.length) break;
      }
      if (expanded.length !== chain.cells.length) disagree(length, 'ScanCells');
      checkCells(wiring, chain, expanded, cells.location, known);
    }
    return chain;
  });
}
