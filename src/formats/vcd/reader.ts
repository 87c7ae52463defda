/** The first pass over a VCD: finds the ports, checks every change, and counts the vectors. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { listed } from '../../diagnostics/wording.js';
import { IDLE_TARGET } from '../../netlist/stimulus.js';
import { precisionOf } from '../../netlist/time.js';
import { clockPortsOf, movingColumns, warnIfUnclocked, type Wiring } from '../stimulus/wiring.js';
import type { TextInput } from '../text/stream.js';
import { Changes } from './changes.js';
import { readHeader } from './header.js';
import { FileInstants } from './instants.js';
import { VcdPlayer, type VcdRecipe } from './player.js';
import { tapsOf } from './ports.js';
import { Tokens } from './tokens.js';

/** `clockName` is the variable that clocks flip-flops which have no clock port. */
export function readVcd(input: TextInput, wiring: Wiring, scope?: string, clockName?: string): VcdRecipe {
  const { netlist, clocks, held, columns, report } = wiring;
  const { circuit } = netlist;
  const tokens = new Tokens(input);
  try {
    const header = readHeader(tokens);
    const taps = tapsOf(header, wiring, scope, clockName);
    const timescale = header.timescale ?? circuit.timeUnit;
    const inputCount = circuit.inputs.length;
    const outputCount = circuit.outputs.length;
    const recipe: VcdRecipe = { kind: 'vcd', input, taps, inputCount, outputCount, timescale, clocks, held: [...held] };

    const declared = new Set([...header.scopes.values()].flat().map(({ code }) => code));
    const latest = Number.MAX_SAFE_INTEGER / (timescale / precisionOf(timescale, circuit.precision));
    const changes = new Changes(tokens, taps, inputCount + outputCount, { declared, latest });
    const instants = new FileInstants(changes, inputCount, held, true);
    const player = new VcdPlayer(recipe, instants, 1, () => {});
    const seen = new Uint8Array(columns.length);
    const drive = (inputs: Uint8Array): void => {
      for (let column = 0; column < columns.length; column++) seen[column] |= 1 << inputs[columns[column]];
    };
    let count = 0;
    for (const watcher = { ...IDLE_TARGET, drive }; player.play(watcher);) count++;
    if (count === 0) {
      const cause = clocks.length > 0 ? 'no clock rises from 0 to 1' : 'no inputs last for any time';
      fail('no-vectors', `${cause} in this VCD, so the outputs are never read`, header.end);
    }
    warnIfUnclocked(wiring, movingColumns(columns, seen));
    const unnamed = clocks.length > 0 ? [] : clockPortsOf(netlist).filter((input) => !held.has(input));
    if (unnamed.length > 0) {
      const hint = `to read them once a cycle, add ${listed(unnamed.map((input) => `--clock ${netlist.inputs[input].name}`))}`;
      report(diagnostic('note', 'no-clock', 'reading the outputs before every change of the inputs', undefined, hint));
    }
    return { ...recipe, count, record: instants.record };
  } finally {
    tokens.close();
  }
}
