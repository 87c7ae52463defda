/** Writes scan vectors as STIL (IEEE 1450), with each load overlapping the unload before it. */
import { fail } from '../../diagnostics/diagnostic.js';
import { counted, listed } from '../../diagnostics/wording.js';
import type { Netlist } from '../../netlist/netlist.js';
import type { ScanChain } from '../../netlist/scan-chains.js';
import type { ScanDesign } from '../../netlist/scan-search.js';
import type { VectorStimulus } from '../../netlist/stimulus.js';
import { parseValue, X, type Value } from '../../netlist/values.js';
import type { TextSink } from '../text/write.js';
import { rowsOf, type ResponseOf } from '../vectors/writer.js';
import { holderName } from './chains.js';

const DRIVEN = '01NZ';
const COMPARED = 'LHXT';

type ScanVectors = Pick<VectorStimulus, 'source' | 'columns' | 'held' | 'clocks' | 'launch'>;

function quoted(name: string): string {
  if (/["'\p{Cc}]/u.test(name)) fail('unwritable-name', `STIL has no way to write the name ${name}`);
  return `"${name}"`;
}

function chainBlock(
  netlist: Netlist,
  { input, output, cells, inversion }: ScanChain,
  index: number,
  clocks: string,
): string {
  const mark = (place: number, after: number): string => (after === (cells[place - 1]?.inversion ?? 0) ? '' : '! ');
  const names = cells.map(({ flipFlop, inversion }, place) => {
    const name = holderName(netlist, netlist.circuit.flipFlops[flipFlop]);
    return `\n      ${mark(place, inversion)}${quoted(`${netlist.name}.${name}`)}`;
  });
  return `  ScanChain "chain${index + 1}" {
    ScanLength ${cells.length};
    ScanIn ${quoted(netlist.inputs[input].name)};
    ScanOut ${quoted(netlist.outputs[output].name)};
    ScanInversion ${inversion};
    ScanCells${names.join('')}${` ${mark(cells.length, inversion)}`.trimEnd()};
    ScanMasterClock ${clocks};
  }\n`;
}

function preamble(netlist: Netlist, { mode, chains }: ScanDesign, clocks: readonly number[]): string {
  const inputs = netlist.inputs.map(({ name }) => quoted(name));
  const outputs = netlist.outputs.map(({ name }) => quoted(name));
  const shared = outputs.find((name, index) => outputs.indexOf(name) < index || inputs.includes(name));
  if (shared)
    fail('unsupported-stil', `port ${shared} is an inout, or is listed twice; STIL is not written for such designs`);
  const scanIns = chains.map(({ input }) => inputs[input]);
  const scanOuts = chains.map(({ output }) => outputs[output]);
  const clockNames = clocks.map((input) => inputs[input]);
  const signals = (names: string[], direction: string, scan: string[]): string =>
    names.map((name) => `  ${name} ${direction}${scan.includes(name) ? ` { Scan${direction}; }` : ';'}\n`).join('');
  const sum = (names: string[]): string => `'${names.join(' + ')}'`;
  const shiftInputs = Array.from(mode.atRest, (value) => DRIVEN[value]).join('');
  return `STIL 1.0;

Signals {
${signals(inputs, 'In', scanIns)}${signals(outputs, 'Out', scanOuts)}}

SignalGroups {
  "_pi" = ${sum(inputs)};
  "_po" = ${sum(outputs)};
  "_clk" = ${sum(clockNames)};
  "_si" = ${sum(scanIns)} { ScanIn; }
  "_so" = ${sum(scanOuts)} { ScanOut; }
}

Timing {
  WaveformTable "_default_WFT_" {
    Period '100ns';
    Waveforms {
      "_pi" { 01NZ { '0ns' D/U/N/Z; } }
      "_clk" { P { '0ns' D; '50ns' U; '75ns' D; } }
      "_po" { LHXT { '0ns' X; '40ns' L/H/X/T; } }
    }
  }
}

ScanStructures {
${chains.map((chain, index) => chainBlock(netlist, chain, index, clockNames.join(' '))).join('')}}

PatternBurst "_burst_" { PatList { "_pattern_"; } }
PatternExec { PatternBurst "_burst_"; }

Procedures {
  "load_unload" {
    W "_default_WFT_";
    C { "_po" = \\r${outputs.length} X; }
    V { "_pi" = ${shiftInputs}; }
    Shift { V { "_clk" = \\r${clocks.length} P; "_si" = \\r${chains.length} #; "_so" = \\r${chains.length} #; } }
  }
  "capture" {
    W "_default_WFT_";
    C { "_po" = \\r${outputs.length} X; }
    V { "_pi" = \\r${inputs.length} #; "_po" = \\r${outputs.length} #; }
  }
}

Pattern "_pattern_" {
  W "_default_WFT_";
`;
}

/**
 * The vectors are those of a run under scan: the columns and then the flip-flops. A response is the outputs and then
 * the values captured. With `chainTest`, a pattern that only shifts 0011… through the chains comes last.
 */
export function writeStil(
  netlist: Netlist,
  design: ScanDesign,
  vectors: ScanVectors,
  sink: TextSink,
  responseOf: ResponseOf,
  chainTest = false,
): void {
  const { circuit, inputs, outputs } = netlist;
  const { columns, clocks, launch } = vectors;
  if (design.unscanned.length > 0 || design.chains.length === 0 || circuit.implicitClock >= 0) {
    const names = design.unscanned.map((index) => holderName(netlist, circuit.flipFlops[index]));
    const found =
      names.length > 0
        ? `none was found through ${counted(names.length, 'flip-flop')}: ${listed(names)}`
        : 'there is none';
    fail(
      'no-scan-chain',
      `STIL patterns need scan chains, but ${found}`,
      undefined,
      'write a vector file, and use it with --scan',
    );
  }
  const shifted = (states: ArrayLike<Value>, leaving: boolean): string =>
    design.chains
      .map(({ input, output, cells, inversion }) => {
        const bits = cells.map((cell) => {
          const state = states[cell.flipFlop];
          const bit = state < X ? state ^ cell.inversion ^ (leaving ? inversion : 0) : X;
          return (leaving ? COMPARED : DRIVEN)[bit];
        });
        return `    ${quoted((leaving ? outputs[output] : inputs[input]).name)} = ${bits.reverse().join('')};\n`;
      })
      .join('');
  let unload = '';
  let count = 0;
  const load = (states: ArrayLike<Value>, captured: ArrayLike<Value>): void => {
    sink.write(`  "pattern ${count++}": Call "load_unload" {\n${unload}${shifted(states, false)}  }\n`);
    unload = shifted(captured, true);
  };

  sink.write(preamble(netlist, design, clocks));
  for (const row of rowsOf(vectors)) {
    const given = responseOf(count);
    const response = typeof given === 'string' ? Array.from(given, parseValue) : Array.from(given);
    load(row.subarray(columns.length), response.slice(outputs.length));
    const forced = inputs.map(() => 'P');
    columns.forEach((input, column) => (forced[input] = DRIVEN[row[column]]));
    const measured = outputs.map((_, output) => COMPARED[response[output]]);
    if (launch) sink.write(`  Call "capture" { "_pi" = ${forced.join('')}; }\n`);
    sink.write(`  Call "capture" { "_pi" = ${forced.join('')}; "_po" = ${measured.join('')}; }\n`);
  }
  if (chainTest) {
    const states = new Uint8Array(circuit.flipFlops.length);
    for (const { cells } of design.chains) {
      cells.forEach(({ flipFlop, inversion }, place) => (states[flipFlop] = (((place + 1) >> 1) & 1) ^ inversion));
    }
    load(states, states);
  }
  sink.write(`  "end unload": Call "load_unload" {\n${unload}  }\n}\n`);
}
