import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readResult } from '../../src/index.js';
import { gatewheel } from '../support/cli.js';
import { fuzzReader } from '../support/fuzz.js';
import { scratchFolder } from '../support/scratch.js';
import { stubbornBench } from './campaigns.js';

const scratch = scratchFolder();
const resultOf = async (...words) => (await gatewheel('faults', ...words, '--json', '-')).stdout;
const odd = scratch('odd.v', 'module m(\\a"]}, , y); input \\a"]}, ; output y; not \\g\\ (y, \\a"]}, ); endmodule');
const small = await resultOf(odd, '--random', '4', '--dictionary');
const read = (text) => readResult({ path: 'result.json', text });

test('reads a result however it is laid out, packed or encoded', async () => {
  for (const text of [small, await resultOf(scratch('large.bench', stubbornBench()), '--random', '20')]) {
    const value = { ...JSON.parse(text), added: [{ faults: [1] }] };
    const sorted = Object.fromEntries(Object.entries(value).sort());
    const layouts = [JSON.stringify(value), JSON.stringify(sorted, null, '\t').replaceAll('\n', '\r\n')];
    for (const content of [...layouts, gzipSync(layouts[1]), Buffer.from(`\ufeff${layouts[1]}`, 'utf16le')])
      expect(readResult(scratch('result.json', content))).toEqual(value);
    expect(readResult(scratch('result.json', text))).toEqual(JSON.parse(text));
  }
});

test.each([
  [(text) => text.slice(0, -20), /ends too soon/],
  [(text) => text + text, /expected the end of the file/],
  [() => '', /ends too soon/],
  [() => '{}', /not a result of faults/],
  [(text) => text.replace('gatewheel-faults', 'gatewheel-info'), /:2:3: error: this is not a result of faults/],
  [(text) => text.replace('"version": 1', '"version": 2'), /needs a later gatewheel/],
  [(text) => text.replace('"vectors": 4', '"vectors": -4'), /:5:3: .*wrong "vectors"/],
  [(text) => text.replace('"vectors": 4', '"vectors": 1'), /after the last/],
  [(text) => text.replace('"sa0"', '"sa2"'), /this fault has a missing or wrong "type"/],
  [(text) => text.replace('"status":"detected"', '"status":"possible"'), /does not go with its "vector"/],
  [(text) => text.replace(/.*"sa1".*\n/, ''), /summary does not agree/],
  [(text) => text.replace('}\n  ]\n}', '},\n  ]\n}'), /a value is missing/],
])('refuses a damaged result: case %#', (damage, message) => {
  expect(() => read(damage(small))).toThrow(message);
});

test('takes nothing that is not JSON, and fails only with a located message', async () => {
  const looping = await resultOf(
    'netlists/accidental-loop.xml',
    '--vectors',
    'netlists/accidental-loop.vectors',
    '--sample',
    '2',
  );
  await fuzzReader([small, looping], (text) => expect(read(text)).toEqual(JSON.parse(text)));
});

test('the tests of a suite add up to the coverage of all their vectors', async () => {
  const [saved, earlier] = [scratch('all.vectors'), scratch('earlier.json')];
  await gatewheel('sim', 'netlists/alu.xml', '--random', '30', '--save-vectors', saved);
  const lines = readFileSync(saved, 'utf8').trim().split('\n');
  const [head, body] = [lines.slice(0, -30), lines.slice(-30)];
  const part = (start, end) => scratch(`${start}.vectors`, [...head, ...body.slice(start, end)].join('\n'));
  await gatewheel('faults', 'netlists/alu.xml', '--vectors', part(0, 10), '--json', earlier);
  const suite = read(await resultOf('netlists/alu.xml', '--vectors', part(10, 30), '--after', earlier));
  const whole = read(await resultOf('netlists/alu.xml', '--vectors', saved));
  expect([suite.tests, suite.faults]).toEqual([[10, 20], whole.faults]);
  expect(suite.summary.detected).toBeGreaterThan(readResult(earlier).summary.detected);
});

test('diagnose takes a stored dictionary, and still takes a netlist in JSON', async () => {
  const words = ['netlists/adder.xml', '--random', '20'];
  const dictionary = scratch('dictionary.json', await resultOf(...words, '--dictionary'));
  const { faults, points } = readResult(dictionary);
  const failures = scratch(
    'failures',
    faults[30].failures.map(([vector, point]) => `${vector} ${points[point]}\n`).join(''),
  );
  const stored = await gatewheel('diagnose', dictionary, '--failures', failures);
  expect(stored.stdout).toContain('100.00%');
  expect(stored).toEqual(await gatewheel('diagnose', ...words, '--failures', failures));
  expect((await gatewheel('diagnose', dictionary, '--failures', failures, '--scan')).stderr).toContain(
    '--scan does not go with',
  );
  const plain = scratch('plain.json', await resultOf(...words));
  expect((await gatewheel('diagnose', plain, '--failures', failures)).stderr).toContain('holds no fault dictionary');

  const ports = { a: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: [3] } };
  const cells = { g: { type: '$_NOT_', connections: { A: [2], Y: [3] } } };
  const yosys = scratch('yosys.json', JSON.stringify({ modules: { top: { ports, cells } } }));
  const { stdout } = await gatewheel('diagnose', yosys, '--random', '4', '--failures', scratch('one', '1 y\n'));
  expect(stdout).toContain('top: 1 failure');
});
