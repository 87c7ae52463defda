import { expect, test } from 'vitest';
import { Kernel } from '../../src/fault/parallel/kernel.js';

test('views follow the memory as it grows', () => {
  const kernel = new Kernel();
  const address = kernel.copyIn(Int32Array.of(7, -1), 4096);
  expect([address % 4096, kernel.words[address / 4]]).toEqual([0, 7]);
  kernel.allocate(1 << 22);
  expect([...kernel.words.subarray(address / 4, address / 4 + 2)]).toEqual([7, -1]);
});

test('running out of memory is an error that says so', () => {
  expect(() => new Kernel().allocate(2 ** 32 - 1)).toThrow('more memory than WebAssembly can have');
});
