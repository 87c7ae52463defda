import { expect, test } from 'vitest';
import { loadNetlist } from '../../src/api/load.js';
import { describeWith } from '../formats/icarus.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { changeCount, differences, replay } from '../support/waves.js';
import { runIcarus, type Step } from './icarus.js';

const scratch = scratchFolder();
const SEEDS = Array.from({ length: Number(process.env.GATEWHEEL_SEEDS ?? 8) }, (_, index) => index + 1);

type Random = ReturnType<typeof seededRandom>;

const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

async function compare(source: string, steps: Step[], tail: number) {
  const path = scratch('design.v', `\`timescale 1ps/1ps\n${source}`);
  const netlist = await loadNetlist(path, { delay: 'annotated' });
  const end = steps.reduce((sum, { wait }) => sum + wait, tail);
  const theirs = runIcarus(scratch(''), netlist, [path], steps, end);
  const ours = replay(netlist, theirs, end);
  expect(differences(ours, theirs).slice(0, 3), source).toEqual([]);
  expect(changeCount(ours)).toBeGreaterThan(steps.length);
}

/**
 * Every gate is an output. Inputs 0 to 2 are always known, and only they and what they alone drive enable a tristate
 * gate: with an unknown enable Icarus tells "0 or Z" from X, and restarts the delay where four values show no change.
 */
function gateNetlist({ below, pick, chance }: Random, longest: number) {
  const nets = times(6, (index) => `i${index}`);
  const known = nets.slice(0, 3);
  const gates = times(80, (index) => {
    const type = pick('and nand or nor xor xnor xor buf not and or bufif0 bufif1 notif0 notif1'.split(' '));
    const tristate = type.includes('if');
    const from = chance(0.4) ? known : nets;
    const input = () => pick(chance(0.6) ? from.slice(-8) : from);
    const inputs = tristate ? [input(), pick(known)] : times(/buf|not/.test(type) ? 1 : 2 + below(2), input);
    const delays = times(1 + below(tristate ? 3 : 2), () => 1 + below(longest));
    if (from === known && !tristate) known.push(`n${index}`);
    nets.push(`n${index}`);
    return `${type} #(${delays}) (n${index}, ${inputs});`;
  });
  return `module top(input ${nets.slice(0, 6)}, output ${nets.slice(6)});\n${gates.join('\n')}\nendmodule`;
}

function expressionNetlist({ below, pick, chance }: Random) {
  const literal = () => {
    const width = 1 + below(5);
    return `${width}'${pick(['', 's'])}b${times(width, () => pick([...'000111x'])).join('')}`;
  };
  const leaf = () =>
    pick([
      () => pick(['a', 'b', 's', 't', 'c', 'P']),
      () => pick(['a[2:1]', 'b[1:3]', 'a[W-1]', 'b[2+:2]', 'a[3-:3]', 'P[2]']),
      literal,
    ])();
  const expression = (depth: number): string => {
    const inner = () => (depth === 0 || chance(0.2) ? leaf() : expression(depth - 1));
    return pick([
      () => `(${inner()} ${pick(['&', '|', '^', '~^'])} ${inner()} ${pick(['&', '|', '^'])} ${inner()})`,
      () => `(${inner()} ${pick(['&', '|', '^', '&&', '||', '==', '!=', '===', '!=='])} ${inner()})`,
      () => `(${pick(['~', '~', '!', '&', '|', '^', '~&', '~|', '~^'])}${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `{${inner()}, ${inner()}}`,
      () => `{${1 + below(2)}{${inner()}}}`,
    ])();
  };
  const outputs = times(60, (index) => `output [${1 + below(7)}:0] y${index}`);
  return `module top #(parameter W = 4, parameter [5:0] P = W * 11 - (3 << 1))
    (input [W-1:0] a, input [0:4] b, input signed [2:0] s, input signed [4:0] t, input c, ${outputs.join(', ')});
    ${outputs.map((_, index) => `assign y${index} = ${expression(2)};`).join('\n')}
    endmodule`;
}

describeWith(['iverilog'], 'random netlists match Icarus', () => {
  test.each(SEEDS)('primitives with delays, seed %i', async (seed) => {
    const random = seededRandom(seed);
    const longest = seed % 2 ? 5 : 200;
    const change = (input: number) => [`i${input}`, random.pick([...(input < 3 ? '01' : '000111xz')])];
    const steps = times(200, () => ({
      wait: 1 + random.below(3 * longest),
      values: Object.fromEntries(times(1 + random.below(3), () => change(random.below(6)))),
    }));
    // The enables are known only once the first values have got through.
    const start = [
      { wait: 0, values: Object.fromEntries(times(3, change)) },
      { wait: 100 * longest, values: {} },
    ];
    await compare(gateNetlist(random, longest), [...start, ...steps], 100 * longest);
  });

  test.each(SEEDS)('expressions of mixed widths and signs, seed %i', async (seed) => {
    const random = seededRandom(seed);
    const bits = (width: number) => times(width, () => random.pick([...'00000001111111x'])).join('');
    const steps = times(60, (index) => ({
      wait: index && 10,
      values: { a: bits(4), b: bits(5), s: bits(3), t: bits(5), c: bits(1) },
    }));
    await compare(expressionNetlist(random), steps, 10);
  });
});
