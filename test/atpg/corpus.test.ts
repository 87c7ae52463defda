import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { faultsInOrder } from '../../src/fault/listing.js';
import { faultUniverse } from '../../src/fault/universe.js';
import { generateTests, gradeFaults, loadNetlist, simulate } from '../../src/index.js';
import { B15_LIBERTY } from '../support/b15-cells.js';
import { corpusPath, describeCorpus } from '../support/corpus.js';
import { classesOf, corpusLines } from '../support/expected-runs.js';
import { oracleResponses, oracleVerdict } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { rowsIn } from './exhaustive.js';

const pathOf = (name: string) => corpusPath(name.startsWith('c') ? 'iscas85' : 'iscas89', `${name}.bench`);

function expectListedRedundant(netlist, { faults }, name: string) {
  const universe = faultUniverse(netlist, 'stuck-at');
  const untestable = faultsInOrder(netlist).filter((_, place) => faults[place].status === 'untestable');
  const classes = [...new Set(untestable.map((fault) => universe.classOf[fault]))];
  expect(classes.sort(), name).toEqual(classesOf(netlist, universe, corpusLines('redundant', `${name}.txt`)));
}

async function vectorsFor(names: string) {
  let vectors = 0;
  for (const name of names.split(' ')) {
    const netlist = await loadNetlist(pathOf(name));
    const { result } = await generateTests(netlist, { scan: name.startsWith('s') });
    expect(result.summary, name).toMatchObject({ undetected: 0, possible: 0, testCoverage: 100 });
    expectListedRedundant(netlist, result, name);
    vectors += result.vectors;
  }
  return vectors;
}

/** A combinational .bench file as the oracle takes it. */
function designOf(text: string) {
  const ports = (kind: string) => [...text.matchAll(new RegExp(`^${kind}\\((\\w+)`, 'gm'))].map((match) => match[1]);
  const gates = [...text.matchAll(/^(\w+) = (\w+)\((.+)\)/gm)].map(([, output, type, inputs]) => ({
    name: output,
    output,
    type: type.toLowerCase().replace('buff', 'buf'),
    inputs: inputs.split(/, */),
  }));
  return { inputs: ports('INPUT'), outputs: ports('OUTPUT'), clocks: [], cells: [], gates };
}

describeCorpus('test generation', () => {
  test("closes ISCAS-85 in no more than FAN_ATPG's 845 vectors", async () => {
    expect(await vectorsFor('c432 c499 c880 c1355 c1908 c2670 c3540 c5315 c6288 c7552')).toBeLessThanOrEqual(845);
  });

  test("closes the scan circuits, six of them in no more than FAN_ATPG's 665 vectors", async () => {
    expect(await vectorsFor('s5378 s9234 s15850 s35932 s38417 s38584')).toBeLessThanOrEqual(665);
    await vectorsFor('s13207');
  }, 300_000);

  test.each(['c17', 'c432'])('the serial oracle confirms each detection in %s', async (name) => {
    const design = designOf(readFileSync(pathOf(name), 'utf8'));
    const { text, result } = await generateTests(await loadNetlist(pathOf(name)));
    const rows = rowsIn(text);
    const good = oracleResponses(design, rows);
    expect(rows.map((row, place) => `${row} ${good[place]}\n`).join('')).toBe(text);
    const classes = new Map(result.faults.filter(({ vector }) => vector).map((fault) => [fault.class, fault]));
    for (const { instance, pin, net, type, vector } of classes.values()) {
      const fault = { site: instance === null ? `${pin} ${net}` : `${instance}/${pin}`, value: type[2] };
      expect(oracleVerdict(design, [rows[vector! - 1]], [good[vector! - 1]], fault).status).toBe('detected');
    }
  });

  test('proves the same faults redundant after a few random vectors', async () => {
    const netlist = await loadNetlist(pathOf('c2670'));
    const result = await gradeFaults(netlist, { random: 32, prove: true });
    expect(result.summary.undetected).toBeGreaterThan(0);
    expectListedRedundant(netlist, result, 'c2670');
  });

  test('leaves what passes the effort undetected, as aborted', async () => {
    const { summary } = (await generateTests(await loadNetlist(pathOf('c432')), { effort: 1 })).result;
    expect(summary.reasons.aborted).toBeGreaterThan(0);
    expect(summary.undetected).toBe(summary.reasons.aborted);
  });

  test('writes the same file whatever the order of the gates', async () => {
    const lines = readFileSync(pathOf('c1908'), 'utf8').split('\n');
    const gates = seededRandom(1).shuffled(lines.filter((line) => line.includes('=')));
    const text = [...lines.filter((line) => !line.includes('=')), ...gates].join('\n');
    const plain = await generateTests(await loadNetlist(pathOf('c1908')));
    expect((await generateTests(await loadNetlist({ path: 'c1908.bench', text }))).text).toBe(plain.text);
  });

  test("STIL for b15 passes, and beats TetraMAX's 62,673 faults in 678 patterns", async () => {
    const libraries = [{ path: 'b15.lib', text: B15_LIBERTY }];
    const netlist = await loadNetlist(corpusPath('b15-scan/b15_2ig.v.gz'), { libraries });
    const { text, result } = await generateTests(netlist, { format: 'stil' });
    expect(result.summary).toMatchObject({ faults: 64_062, undetected: 0 });
    expect(result.summary.detected).toBeGreaterThanOrEqual(62_673);
    expect(result.vectors).toBeLessThanOrEqual(678);
    const run = await simulate(netlist, { stil: { path: 'b15.stil', text }, onResponse: null });
    expect(run).toMatchObject({ vectors: result.vectors, mismatchCount: 0 });
    expect(run.compared).toBeGreaterThan(result.vectors * netlist.circuit.flipFlops.length);
  }, 300_000);
});
