import { GatewheelError } from '../../src/diagnostics/diagnostic.js';
import { seededRandom } from './random.js';

const INSERTS = [
  ...'()[]{}<>;,:=#\\"\'`$.&|!~?*/-+ \n01xz',
  '99999999999',
  '-1',
  '1e999',
  '__proto__',
  'constructor',
  'é',
];

function mutate(text: string, below: (limit: number) => number) {
  const tokens = text.match(/\w+|\s+|[^]/g) ?? [''];
  const at = below(tokens.length);
  const other = below(tokens.length);
  const edits = [
    () => tokens.splice(at, 1),
    () => tokens.splice(at, 1 + below(12)),
    () => tokens.splice(at, 0, INSERTS[below(INSERTS.length)]),
    () => tokens.splice(at, 1, INSERTS[below(INSERTS.length)]),
    () => tokens.splice(at, 1, tokens[other]),
    () => tokens.splice(at, 0, ...tokens.slice(other, other + 1 + below(30))),
    () => tokens.splice(below(4) === 0 ? at : tokens.length),
  ];
  edits[below(edits.length)]();
  return tokens.join('');
}

/**
 * Feeds mutated samples to a reader. Anything but a result or a located diagnostic fails the test.
 * GATEWHEEL_FUZZ_RUNS sets the number of runs, for a long campaign.
 */
export async function fuzzReader(samples: readonly string[], read: (text: string) => unknown, runs = 300) {
  const { below } = seededRandom(1);
  for (const sample of samples) await read(sample);
  for (let run = Number(process.env.GATEWHEEL_FUZZ_RUNS ?? runs); run > 0; run--) {
    let text = samples[below(samples.length)];
    for (let edits = 1 + below(3); edits > 0; edits--) text = mutate(text, below);
    try {
      await read(text);
    } catch (error) {
      if (error instanceof GatewheelError && error.diagnostics.some(({ position }) => position)) continue;
      throw new Error(`not a located diagnostic: ${error}\nfor this input:\n${text}`, { cause: error });
    }
  }
}
