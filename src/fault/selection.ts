/** Which faults a campaign is about. */
import { fail } from '../diagnostics/diagnostic.js';
import type { SourceFile } from '../diagnostics/source.js';
import type { Netlist } from '../netlist/netlist.js';
import { nameMatcher } from '../netlist/patterns.js';
import { blockKey, columnKey, randomWord } from '../netlist/random-vectors.js';
import { faultsInOrder, sortedPinsOf } from './listing.js';
import { readFaultList, siteName } from './notation.js';
import type { FaultUniverse } from './universe.js';

export interface Choice {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly list?: SourceFile;
  readonly sample?: { readonly size: number; readonly seed: number };
}

export interface Selection {
  /** 1 for each chosen fault. */
  readonly chosen: Uint8Array;
  /** How many there were before sampling. */
  readonly population: number;
}

/** The pins whose instance, net or `instance/pin` fits a pattern. A pattern that fits nothing is taken for a slip. */
function matchingPins(netlist: Netlist, patterns: readonly string[]): Set<number> {
  const pins = new Set<number>();
  for (const pattern of patterns) {
    const matches = nameMatcher([pattern]);
    const found = sortedPinsOf(netlist).filter(
      (pin) => matches(siteName(pin)) || matches(pin.net) || matches(pin.instance ?? pin.net),
    );
    if (found.length === 0) {
      fail(
        'no-match',
        `no instance, pin or net matches '${pattern}'`,
        undefined,
        "a module's contents are matched by 'name.*'",
      );
    }
    for (const { index } of found) pins.add(index);
  }
  return pins;
}

export function selectFaults(
  netlist: Netlist,
  universe: FaultUniverse,
  { include, exclude, list, sample }: Choice,
): Selection {
  let chosen = new Uint8Array(universe.count).fill(1);
  if (list) {
    // Such lists name one fault of each class.
    const classes = new Set(readFaultList(netlist, list, universe.model).map((fault) => universe.classOf[fault]));
    chosen = chosen.map((_, fault) => +classes.has(universe.classOf[fault]));
  }
  if (include?.length) {
    const included = matchingPins(netlist, include);
    chosen = chosen.map((was, fault) => was & +included.has(fault >> 1));
  }
  if (exclude?.length) for (const pin of matchingPins(netlist, exclude)) chosen.fill(0, 2 * pin, 2 * pin + 2);
  const population = chosen.reduce((count, each) => count + each, 0);
  if (population === 0) fail('no-faults', 'no fault is left to grade');
  if (sample && sample.size < population) {
    const faults = faultsInOrder(netlist).filter((fault) => chosen[fault] === 1);
    // A stream apart from that of any input column, so that the sample is independent of the vectors.
    const key = columnKey(sample.seed, -2);
    chosen.fill(0);
    for (let drawn = 0; drawn < sample.size; drawn++) {
      const fraction = (randomWord(key, blockKey(sample.seed, drawn)) >>> 0) / 2 ** 32;
      const place = drawn + Math.floor(fraction * (population - drawn));
      chosen[faults[place]] = 1;
      faults[place] = faults[drawn];
    }
  }
  return { chosen, population };
}
