import { afterEach, expect, test, vi } from 'vitest';
import { gradeFaults, loadNetlist } from '../../src/index.js';
import { stubbornBench } from '../campaign/campaigns.js';

const heap = vi.hoisted(() => ({ heap_size_limit: 2 ** 32 }));
vi.mock('node:v8', async (original) => ({ ...(await original()), getHeapStatistics: () => heap }));
afterEach(() => void (heap.heap_size_limit = 2 ** 32));

test.each([
  ['patterns', { scan: true }],
  ['parallel faults', { init: 0 }],
  ['concurrent', { init: 0, engine: 'concurrent' }],
])('a dictionary too large for the heap is refused, and spoils no later run: %s', async (_, options) => {
  const netlist = await loadNetlist({ path: 'stubborn.bench', text: stubbornBench(40) });
  const grade = () => gradeFaults(netlist, { ...options, random: 60, dictionary: true, jobs: 1 });
  const whole = await grade();
  heap.heap_size_limit = 96 * 100;
  await expect(grade()).rejects.toThrow('the dictionary has more than the 100 entries that fit in memory');
  heap.heap_size_limit = 2 ** 32;
  expect(await grade()).toEqual(whole);
});
