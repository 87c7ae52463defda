import { expect, test } from 'vitest';
import { outputOf } from '../support/output.js';

test('simulate: multiplies, and names the loop', async () => {
  expect(await outputOf('simulate')).toEqual([
    '3 × 5 = 15',
    '12 × 11 = 132',
    '15 × 15 = 225',
    'loop: arbiter.free → grant → refill',
  ]);
});

test('coverage: a second test adds to the first', async () => {
  const [first, both, ...modules] = await outputOf('coverage');
  expect(parseFloat(both.split(': ')[1])).toBeGreaterThan(parseFloat(first.split(': ')[1]));
  expect(modules).toEqual(Array(3).fill(expect.stringMatching(/^\w+: [1-9]\d* left$/)));
});

test('diagnose: finds the injected fault', async () => {
  expect(await outputOf('diagnose')).toEqual(
    expect.arrayContaining([expect.stringContaining('best match 100%'), '  b[2]/input sa1']),
  );
});
