// Multiplies a few numbers on the sample multiplier, and finds the loop in another design.
import { describeNetlist, findLoops, loadNetlist, simulate } from 'gatewheel';

const multiplier = await loadNetlist('netlists/multiplier.xml');
const width = describeNetlist(multiplier).inputs.length / 2;
const bits = (value: number): string => value.toString(2).padStart(width, '0');
const pairs = [
  [3, 5],
  [12, 11],
  [15, 15],
];
await simulate(multiplier, {
  vectors: pairs.map(([first, second]) => bits(first) + bits(second)),
  onResponse: (response, vector) => console.log(`${pairs[vector - 1].join(' × ')} = ${parseInt(response, 2)}`),
});

const { loops } = await findLoops(await loadNetlist('netlists/accidental-loop.xml'));
for (const { nets } of loops) console.log(`loop: ${nets.join(' → ')}`);
