import { expect, test } from 'vitest';
import { readFailures } from '../../src/fault/diagnosis.js';
import { readFaultList } from '../../src/fault/notation.js';
import { nameFault } from '../../src/fault/universe.js';
import { gradeFaults } from '../../src/index.js';
import { fuzzReader } from '../support/fuzz.js';
import { bench } from '../support/netlists.js';

const netlist = await bench('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(q)\nq = DFF(y)\ny = NAND(a, b)');
const dictionary = await gradeFaults(netlist, { random: 9, init: 0, dictionary: true });
const FAULTS = '* from HOPE\na /0\nb -> y /1\ny->y_PO /0\nq_DUMMY->q /1\n\ny/Y SA1 # ours\n';
const FAILURES = 'vector,output\n3 y q\n# again\n7: q\n9 00\n';
const faultsIn = (text: string) => readFaultList(netlist, { path: 'faults.txt', text }, 'stuck-at');
const failuresIn = (text: string) => readFailures({ path: 'tester.txt', text }, dictionary, () => '10');

test('a fault list may mix notations', () => {
  const names = faultsIn(FAULTS).map((fault) =>
    Object.values(nameFault(netlist, 'stuck-at', fault))
      .join(' ')
      .trim(),
  );
  expect(names).toEqual(['input a sa0', 'y 2 b sa1', 'output y sa0', 'q D y sa1', 'y Y y sa1']);
});

test('failures are points by name, or whole responses', () => {
  expect(failuresIn(FAILURES).map(({ vector, point }) => vector + point)).toEqual(['3y', '3q', '7q', '9y']);
});

test('an empty file is refused, not taken for a part that passed', () => {
  expect(() => failuresIn('vector,output\n')).toThrow('lists no failing vector');
});

test('fault lists survive mutation', () => fuzzReader([FAULTS], faultsIn));

test('failures survive mutation', () => fuzzReader([FAILURES], failuresIn));
