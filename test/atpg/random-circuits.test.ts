import { expect, test } from 'vitest';
import { gradeAndProve } from '../../src/api/faults.js';
import { proverFor } from '../../src/atpg/prover.js';
import { generateTests } from '../../src/index.js';
import { oracleResponses, Unsettled } from '../support/oracle.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../support/random-design.js';
import { seededRandom } from '../support/random.js';
import { allRows, expectSound, oracleStatuses, renamed, rowsIn, statusesOf } from './exhaustive.js';

const RUNS = Number(process.env.GATEWHEEL_ATPG_RUNS ?? 3);

/** Seeds whose designs have few enough inputs to try every row. */
function* smallDesigns(features, count = RUNS) {
  for (let seed = 1; count > 0; seed++) {
    const design = randomDesign(seed, { gates: 7, ...features });
    if (design.inputs.length > 3 + +design.inputs.includes('reset')) continue;
    if (design.gates.some(({ inputs }) => inputs.length > 3)) continue;
    count--;
    yield { seed, design, rows: allRows(design.inputs.length + (features.flipFlops ?? 0)) };
  }
}

test.each([
  ['gates and cells', { cells: true, gates: 10 }, false],
  ['pairs of vectors', { cells: true }, true],
  ['scan', { flipFlops: 2 }, false],
  ['launch on capture', { flipFlops: 2 }, true],
  ['scan with a clock tree and resets', { flipFlops: 2, resets: true, cells: true, gates: 4 }, false],
  ['launch on capture with a clock tree and resets', { flipFlops: 2, resets: true, cells: true, gates: 4 }, true],
])('equals exhaustive enumeration: %s', { timeout: RUNS * 10_000 }, async (_, features, transition) => {
  let untestable = 0;
  for (const { seed, design, rows } of smallDesigns(features)) {
    const scan = 'flipFlops' in features;
    const all = transition && !scan ? rows.flatMap((first) => rows.flatMap((second) => [first, second])) : rows;
    const truth = renamed(oracleStatuses(design, all, { scan, transition }), 'undetected', 'untestable');
    const options = { scan, clocks: clockPorts(design), model: transition ? 'transition' : 'stuck-at' };
    const { text, result } = await generateTests(compileDesign(design), options);
    expect(statusesOf(result), `seed ${seed}`).toEqual(truth);
    const written = oracleStatuses(design, rowsIn(text), { scan, transition });
    expect(renamed(written, 'undetected', 'untestable'), `seed ${seed}`).toEqual(truth);
    const responses = oracleResponses(design, rowsIn(text), { scan, transition });
    expect(text.match(/(?<= )\w+/g) ?? []).toEqual(responses);
    untestable += result.summary.untestable;
  }
  expect(untestable).toBeGreaterThan(0);
});

test('honours held inputs, also at X', { timeout: RUNS * 10_000 }, async () => {
  for (const { seed, design, rows } of smallDesigns({ cells: true, gates: 10 }, 3 * RUNS)) {
    const value = '01X'[seed % 3];
    const held = [...new Set(rows.map((row) => value + row.slice(1)))];
    const { text, result } = await generateTests(compileDesign(design), { hold: { i0: value } });
    const truth = renamed(oracleStatuses(design, held), 'undetected', 'untestable');
    // What only the X hides stays undetected.
    for (const [name, status] of Object.entries(value === 'X' ? oracleStatuses(design, rows) : {}))
      if (status === 'detected' && truth[name] === 'untestable') truth[name] = 'undetected';
    expect(statusesOf(result), `seed ${seed}`).toEqual(truth);
    expect(held).toEqual(expect.arrayContaining(rowsIn(text)));
  }
});

test('detects all that can be detected on tristate buses', { timeout: RUNS * 10_000 }, async () => {
  const detected = (statuses) => Object.keys(statuses).filter((name) => statuses[name] === 'detected');
  for (const { seed, design, rows } of smallDesigns({ tristates: true, gates: 12 }, 3 * RUNS)) {
    const truth = oracleStatuses(design, rows);
    const { result } = await generateTests(compileDesign(design));
    expect(detected(statusesOf(result)).sort(), `seed ${seed}`).toEqual(detected(truth).sort());
    expectSound(result, truth);
  }
});

test.each([
  ['gated clocks and resets from logic', { flipFlops: 2, wildClocks: true, gates: 5 }],
  ['latches and buses', { flipFlops: 1, latches: true, tristates: true, gates: 8 }],
  ['loops', { flipFlops: 1, feedback: true, gates: 10 }],
])('calls nothing untestable that a run can show: %s', { timeout: RUNS * 20_000 }, async (_, features) => {
  let proved = 0;
  for (const { seed, design } of smallDesigns(features)) {
    const netlist = compileDesign(design);
    for (const [scan, transition] of [
      [true, seed % 2 === 0],
      [false, seed % 2 === 1],
    ]) {
      const rows = randomRows(seed, design, 24, { scan });
      const options = { scan, clocks: clockPorts(design), model: transition ? 'transition' : 'stuck-at' };
      const result = scan
        ? (await generateTests(netlist, options)).result
        : await gradeAndProve(netlist, { ...options, vectors: rows.slice(0, 1), onLoop: 'x' }, proverFor(netlist));
      try {
        expectSound(result, oracleStatuses(design, rows, { scan, transition }), !scan || !('wildClocks' in features));
        proved += result.summary.reasons.redundant ?? 0;
      } catch (error) {
        if (!(error instanceof Unsettled)) throw new Error(`seed ${seed}, scan ${scan}`, { cause: error });
      }
    }
  }
  expect(proved).toBeGreaterThan(0);
});

test('does not depend on the order of the lines', async () => {
  for (let seed = 1; seed <= RUNS; seed++) {
    const design = randomDesign(seed, { gates: 36, cells: true, flipFlops: 4, tristates: seed % 2 === 0 });
    const { shuffled } = seededRandom(seed);
    const other = { ...design, gates: shuffled(design.gates), cells: shuffled(design.cells) };
    const [first, second] = await Promise.all(
      [design, other].map((each) => generateTests(compileDesign(each), { scan: true })),
    );
    expect(second.result.faults, `seed ${seed}`).toEqual(first.result.faults);
  }
});

test('reaches what random vectors miss behind a clock gate and a falling edge', async () => {
  const inputs = Array.from({ length: 24 }, (_, index) => `i${index}`);
  const design = {
    inputs,
    clocks: ['clock'],
    outputs: ['early', 'late'],
    cells: [{ name: 'gate', cell: 'CLOCK_GATE', nets: { E: 'enable', CK: 'clock', GCK: 'gated' } }],
    gates: [
      { name: 'decode', type: 'and', inputs: inputs.slice(0, 12), output: 'enable' },
      { name: 'match', type: 'nor', inputs: inputs.slice(12), output: 'data' },
      { name: 'first', type: 'flip-flop', inputs: ['data', 'gated'], output: 'early', active: 1 },
      { name: 'second', type: 'flip-flop', inputs: ['early', 'clock'], output: 'late', active: 0 },
    ],
  };
  const { text, result } = await generateTests(compileDesign(design), { scan: true, clocks: ['clock'] });
  expect(result.summary.faultCoverage).toBe(100);
  expect(oracleStatuses(design, rowsIn(text), { scan: true })).toEqual(statusesOf(result));
});
