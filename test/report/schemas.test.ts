import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { gatewheel } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();
const ajv = new Ajv({ strict: true, allowUnionTypes: true });
const schemas = new Map(
  readdirSync('schemas')
    .filter((name) => name.endsWith('.json'))
    .map((name) => [name, JSON.parse(readFileSync(`schemas/${name}`, 'utf8'))]),
);
for (const [name, schema] of schemas) ajv.addSchema(schema, name);

const LOOP = 'netlists/accidental-loop.xml --vectors netlists/accidental-loop.vectors';
const checked = scratch(
  'checked.v',
  `\`celldefine
   module flop(input c, d, output reg q); always @(posedge c) q <= d; specify $setup(d, posedge c, 8); endspecify endmodule
   \`endcelldefine
   module top(input c, d, output q, z); flop f(c, d, q); buf (z, nothing); endmodule`,
);
const earlier = scratch('earlier.json');
await gatewheel('faults', 'netlists/adder.xml', '--random', '2', '--json', earlier);

async function resultOf(line) {
  const { stdout, stderr } = await gatewheel(...line.split(' '), '--json', '-');
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout);
}

/** Each with fields that it must fill, so that their part of the schema is put to use. */
test.each([
  [
    'faults',
    'faults netlists/alu.xml --random 9 --dictionary --n-detect 2 --sample 99 --shard 1/2',
    'points sample shard',
  ],
  ['faults', `faults netlists/adder.xml --random 3 --seed 2 --after ${earlier}`, 'tests'],
  ['faults', 'faults netlists/scan-counter.xml --stil netlists/scan-counter.stil', 'faults'],
  ['faults', `faults ${LOOP} --model transition`, 'loops partial'],
  ['faults', `atpg netlists/adder.xml --out ${scratch('tests.vectors')}`, 'faults'],
  ['loops', 'loops netlists/gate-latch.xml', 'loops'],
  ['faults', `merge ${earlier}`, 'faults'],
  ['simulation', `sim ${LOOP}`, 'loops stopped'],
  [
    'simulation',
    `sim ${checked} --random 9 --clock c --period 10 --wave --stats --why z`,
    'violations waveform statistics explanation',
  ],
  ['simulation', `sim ${checked} --clock c --vectors ${scratch('wrong.vectors', '0 11\n')}`, 'mismatches'],
  ['loops', 'loops netlists/accidental-loop.xml', 'loops'],
  ['info', `info ${checked}`, 'diagnostics flipFlops'],
  ['diagnosis', `diagnose ${checked} --random 9 --clock c --failures ${scratch('failures', '3 q\n')}`, 'candidates'],
])('%s, case %#', async (name, line, filled) => {
  const result = await resultOf(line);
  const file = `${name}.schema.json`;
  const validate = ajv.getSchema(file);
  expect(validate(result) || validate.errors).toBe(true);
  expect(filled.split(' ').filter((field) => !result[field] || result[field].length === 0)).toEqual([]);
  expect(Object.keys(schemas.get(file).properties)).toEqual(expect.arrayContaining(Object.keys(result)));
  expect(validate({ ...result, addedLater: 1 })).toBe(true);
  for (const field of Object.keys(result)) expect(validate({ ...result, [field]: [[]] }), field).toBe(false);
});
