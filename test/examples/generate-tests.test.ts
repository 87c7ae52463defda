import { expect, test } from 'vitest';
import { outputOf } from '../support/output.js';

test('generate-tests: both ways close the coverage that random vectors leave open', async () => {
  expect(await outputOf('generate-tests')).toEqual([
    expect.stringMatching(/^random: 10 vectors, \d\d\.\d%/),
    expect.stringMatching(/^topped up: \d+ vectors, 100\.0%/),
    expect.stringMatching(/^fresh: \d+ vectors, 100\.0%/),
    expect.stringMatching(/: [01]+ [01]+$/),
  ]);
});
