import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { writeFaultsCsv } from '../../src/report/csv.js';
import { gatewheel } from '../support/cli.js';

test('has a row for each fault of the JSON', async () => {
  const words = ['faults', 'netlists/alu.xml', '--random', '10', '--n-detect', '2'];
  const rows = parse((await gatewheel(...words, '--csv', '-')).stdout, { columns: true });
  const { faults } = JSON.parse((await gatewheel(...words, '--json', '-')).stdout);
  const fields = 'instance pin net type status vector class reason credited looped detections'.split(' ');
  expect(rows).toEqual(
    faults.map((fault) => Object.fromEntries(fields.map((name) => [name, String(fault[name] ?? '')]))),
  );
});

test.each([
  ['=cmd()', "'=cmd()"],
  ['+1', "'+1"],
  ['-a', "'-a"],
  ['@sum', "'@sum"],
  [' =1', "' =1"],
  ["'a", "''a"],
  ['a,"b"\n=c;=d', 'a,"b"\n=c;=d'],
  ['\\<script>', '\\<script>'],
])('the name %j stays text', (name, expected) => {
  let text = '';
  const fault = { instance: name, pin: name, net: name, type: 'sa0', status: 'detected', vector: 1, class: 0 };
  writeFaultsCsv({ faults: [fault] }, { write: (piece) => (text += piece) });
  expect(parse(text, { columns: true })).toMatchObject([
    { instance: expected, pin: expected, net: expected, type: 'sa0' },
  ]);
});
