import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { gatewheel } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();
const ADDER = 'netlists/adder.xml';

test.each(COMMANDS.map(({ name }) => name))('the help of %s has an example', async (name) => {
  const { status, stdout } = await gatewheel(name, '--help');
  expect([status, stdout]).toEqual([0, expect.stringMatching(new RegExp(`Examples:[^]*gatewheel ${name} `))]);
});

test('prints its version, and completes commands and flags', async () => {
  expect((await gatewheel('--version')).stdout).toBe(`${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
  expect((await gatewheel('completion')).stdout).toContain('gatewheel --get-yargs-completions');
  expect((await gatewheel('--get-yargs-completions', 'gatewheel', 'fa')).stdout).toContain('faults');
  expect((await gatewheel('--get-yargs-completions', 'gatewheel', 'faults', '--')).stdout).toContain('--min-coverage');
});

test.each([
  [[], 'name a command'],
  [['fault', ADDER], "did you mean 'faults'"],
  [['sim'], 'sim needs a netlist file'],
  [['sim', ADDER], 'there is no stimulus'],
  [['sim', ADDER, '--randon', '4'], "did you mean 'random'"],
  [['sim', ADDER, '--random', 'NaN'], "--random takes a whole number from 1 up, not 'NaN'"],
  [['sim', ADDER, '--random', '-4'], '--random takes a whole number'],
  [['sim', ADDER, '--random', '4', '--random', '5'], 'given twice'],
  [['sim', ADDER, '--random'], 'random'],
  [['sim', ADDER, '--random', '4', '--period', 'soon'], "'soon' is not a time"],
  [['sim', ADDER, '--random', '4', '--delay', 'some'], 'Choices'],
  [['sim', ADDER, '--random', '4', '--json', '-', '--responses', '-'], 'cannot both go to standard output'],
  [['faults', ADDER, '--random', '4', '--min-coverage', '101'], 'percentage from 0 to 100'],
  [['info', 'missing.bench'], 'cannot read missing.bench: no such file'],
  [['info', 'netlists'], 'it is a folder'],
  [['info', 'LICENSE'], 'cannot tell the format'],
])('%j is bad usage', async (words, message) => {
  expect(await gatewheel(...words)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('bad input gets its place, its line, the cause and the fix', async () => {
  const path = scratch('slip.bench', 'INPUT(a)\nOUTPUT(y)\ny = NANT(a, a)\n');
  expect((await gatewheel('info', path)).stderr).toBe(
    `${path}:3:5: error: 'NANT' is not a .bench gate type\n  3 | y = NANT(a, a)\n    |     ^\n  hint: did you mean 'NAND'?\n`,
  );
});

describe('outputs', () => {
  test('a failed run spoils no file, and leaves none behind', async () => {
    const kept = scratch('kept.txt', 'precious');
    const before = readdirSync(scratch('.'));
    const { status } = await gatewheel(
      'sim',
      ADDER,
      '--random',
      '9',
      '--responses',
      kept,
      '--vcd',
      scratch('new.vcd'),
      '--why',
      'sum@1s',
    );
    expect([status, readFileSync(kept, 'utf8'), readdirSync(scratch('.'))]).toEqual([2, 'precious', before]);
  });

  test('never overwrite an input, or each other', async () => {
    const netlist = scratch('own.bench', 'INPUT(a)\nOUTPUT(a)\n');
    expect((await gatewheel('info', netlist, '--json', netlist)).stderr).toContain('which is an input');
    const twice = await gatewheel('sim', netlist, '--random', '1', '--json', scratch('same'), '--vcd', scratch('same'));
    expect([twice.status, existsSync(scratch('same'))]).toEqual([2, false]);
  });

  test('on standard output push the report to standard error', async () => {
    const { stdout, stderr } = await gatewheel('faults', ADDER, '--random', '50', '--json', '-');
    expect([JSON.parse(stdout).vectors, stderr]).toEqual([50, expect.stringContaining('fault coverage')]);
  });

  test('saved random vectors give the same responses', async () => {
    const first = await gatewheel(
      'sim',
      'netlists/counter.xml',
      '--random',
      '30',
      '--seed',
      '7',
      '--save-vectors',
      scratch('saved'),
      '--responses',
      '-',
    );
    const second = await gatewheel(
      'sim',
      'netlists/counter.xml',
      '--vectors',
      scratch('saved'),
      '--clock',
      'clk',
      '--responses',
      '-',
    );
    expect([second.stdout, first.stdout.split('\n').length]).toEqual([first.stdout, 31]);
  });
});

test('sim applies transition tests as atpg wrote them', async () => {
  const options = ['netlists/counter.xml', '--scan', '--model', 'transition'];
  await gatewheel('atpg', ...options, '--out', scratch('launch.vectors'));
  const { status, stdout } = await gatewheel('sim', ...options, '--vectors', scratch('launch.vectors'));
  expect([status, stdout]).toEqual([0, expect.stringContaining('expected values met')]);
});

describe('a finding exits with 1 and still writes its outputs', () => {
  const inverter = scratch('inverter.bench', 'INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n');

  test.each([
    [['loops', 'netlists/accidental-loop.xml'], { loops: [{ nets: ['arbiter.free', 'grant', 'refill'] }] }],
    [['sim', 'netlists/accidental-loop.xml', '--random', '99'], { stopped: true }],
    [
      ['sim', inverter, '--vectors', scratch('wrong', '0 1\n1 1\n')],
      { mismatches: [{ vector: 2, point: 'y', expected: '1', actual: '0' }] },
    ],
    [
      ['faults', inverter, '--vectors', scratch('half', '0\n'), '--min-coverage', '50.1'],
      { summary: { faultCoverage: 50 } },
    ],
  ])('%j', async (words, result) => {
    const { status, stdout } = await gatewheel(...words, '--json', '-');
    expect([status, JSON.parse(stdout)]).toMatchObject([1, result]);
  });

  test('but a minimum that is just met is none', async () => {
    expect((await gatewheel('faults', inverter, '--vectors', scratch('half'), '--min-coverage', '50')).status).toBe(0);
  });
});
