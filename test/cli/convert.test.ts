import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gatewheel } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();

describe('gatewheel convert', () => {
  test.each(['alu.xml', 'alu.V', 'alu.bench'])('writes %s, which meets the same vectors', async (name) => {
    expect(await gatewheel('convert', 'netlists/alu.xml', '--out', scratch(name))).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(await gatewheel('sim', scratch(name), '--vectors', 'netlists/alu.vectors')).toMatchObject({ status: 0 });
  });

  test('keeps warnings off standard output', async () => {
    const { stdout, stderr } = await gatewheel('convert', 'netlists/adder.xml', '--out', '-', '--format', 'bench');
    expect(stdout).toMatch(/^# adder\nINPUT\(a\[3\]\)\n/);
    expect(stderr).toBe('warning: .bench holds no delays, so they are left out\n');
  });

  test('leaves the old file when the format cannot hold the design', async () => {
    const path = scratch('counter.bench', 'old');
    const { status, stderr } = await gatewheel('convert', 'netlists/counter.xml', '--out', path);
    expect([status, readFileSync(path, 'utf8')]).toEqual([2, 'old']);
    expect(stderr).toMatch(/counter.xml:\d+:5: error: .bench cannot hold an asynchronous clear/);
  });

  test.each([
    [[], 'convert needs --out'],
    [['--out', '-'], 'cannot tell the format'],
    [['--out', scratch('alu.v.gz')], 'does not compress'],
  ])('refuses %j', async (words, message) => {
    expect(await gatewheel('convert', 'netlists/alu.xml', ...words)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
