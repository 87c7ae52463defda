/** The declarations of a VCD. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import type { Range } from '../../netlist/design.js';
import { NANOSECOND, parseTime } from '../../netlist/time.js';
import type { Tokens } from './tokens.js';

export interface Variable {
  readonly name: string;
  readonly code: string;
  readonly width: number;
  readonly range: Range | undefined;
  readonly location: Location;
}

export interface Header {
  /** Femtoseconds. */
  readonly timescale: number | undefined;
  /** By dotted path. */
  readonly scopes: ReadonlyMap<string, readonly Variable[]>;
  readonly end: Location;
}

/** Parts `\bus[7:0]`, `bus[3]` or `bus(3)` into its name and its range. */
export function splitReference(reference: string): { name: string; range: Range | undefined } {
  const name = reference.replace(/^\\/, '');
  const match = /[[(<](-?\d+)(?::(-?\d+))?[\])>]$/.exec(name);
  if (!match) return { name, range: undefined };
  return { name: name.slice(0, match.index), range: { left: Number(match[1]), right: Number(match[2] ?? match[1]) } };
}

function variableOf(words: readonly string[], location: Location): Variable {
  const [type, size, code, ...reference] = words;
  if (reference.length === 0 || !/^\d+$/.test(size)) {
    fail('syntax', 'expected a type, a width, an identifier code and a name after $var', location);
  }
  if (type === 'port')
    fail('unsupported-vcd', 'this is an extended VCD', location, 'dump with $dumpvars, not $dumpports');
  const width = Number(size);
  const { name, range } = splitReference(reference.join(''));
  // An index that does not match the width picks a word of an array.
  const fits = range && Math.abs(range.left - range.right) + 1 === width;
  return {
    name: fits || !range ? name : reference.join('').replace(/^\\/, ''),
    code,
    width,
    range: fits ? range : undefined,
    location,
  };
}

export function readHeader(tokens: Tokens): Header {
  const scopes = new Map<string, Variable[]>();
  const paths = [''];
  let timescale: number | undefined;
  for (;;) {
    const keyword = tokens.next();
    const location = tokens.location();
    if (!keyword.startsWith('$') || keyword === '$end') {
      const found = keyword === '' ? 'the end of the file' : `'${keyword.slice(0, 40)}'`;
      fail('syntax', `expected a VCD declaration such as $var or $enddefinitions, but found ${found}`, location);
    }
    const words = tokens.section(keyword);
    const path = paths.at(-1)!;
    if (keyword === '$enddefinitions') return { timescale, scopes, end: location };
    if (keyword === '$timescale') {
      timescale = parseTime(words.join(''), NANOSECOND, location);
      if (timescale === 0) fail('bad-time', 'a time scale is at least 1fs', location);
    } else if (keyword === '$scope') {
      const name = (words[1] ?? '').replace(/^\\/, '');
      checkLimit('hierarchyDepth', paths.push(path === '' ? name : `${path}.${name}`) - 2, location);
    } else if (keyword === '$upscope') {
      if (paths.length > 1) paths.pop();
    } else if (keyword === '$var') {
      if (!scopes.has(path)) scopes.set(path, []);
      scopes.get(path)!.push(variableOf(words, location));
    }
  }
}
