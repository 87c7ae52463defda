import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { coverageByModule, coverageByVector, coverageInterval, diagnose, formatFaultList } from '../../src/index.js';
import { describeNetlist, gradeFaults, idleVectors, loadNetlist, simulate } from '../../src/index.js';
import { corpusPath, describeCorpus } from '../support/corpus.js';
import { siteOf } from '../support/engine-checks.js';
import { bench, verilog } from '../support/netlists.js';
import { oracleResponses, oracleVerdict } from '../support/oracle.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../support/random-design.js';
import { seededRandom } from '../support/random.js';

const alu = await loadNetlist('netlists/alu.xml');
const plain = (result) => JSON.parse(JSON.stringify(result));
const nameOf = ({ instance, net, pin, type }) => `${instance ?? net}/${pin} ${type}`;
const verdictsOf = ({ faults }) =>
  Object.fromEntries(faults.map((fault) => [nameOf(fault), fault.reason ?? fault.status]));

describe('untestable by structure', () => {
  test('tied, unused and blocked, and undetected for want of excitation or observation', async () => {
    const netlist = await bench(
      'INPUT(a)\nINPUT(b)\nINPUT(mode)\nOUTPUT(y)\nidle = NOT(a)\ngate = AND(b, mode)\ny = OR(a, gate)',
    );
    expect(verdictsOf(await gradeFaults(netlist, { vectors: ['110'], hold: { mode: '0' } }))).toMatchObject({
      'mode/input sa0': 'tied',
      'idle/Y sa1': 'unused',
      'gate/1 sa1': 'blocked',
      'mode/input sa1': 'unobserved',
      'a/input sa1': 'unexcited',
      'y/1 sa0': 'detected',
    });
  });

  test('a fault that undoes the constant which blocks it is not blocked', async () => {
    const netlist = await bench('INPUT(a)\nINPUT(mode)\nOUTPUT(y)\np = BUFF(mode)\nq = BUFF(mode)\ny = AND(p, q, a)');
    const verdicts = verdictsOf(await gradeFaults(netlist, { vectors: ['00'], hold: { mode: '0' } }));
    expect(verdicts).toMatchObject({ 'mode/input sa1': 'unobserved', 'p/Y sa1': 'blocked' });
  });

  test('no longer test detects what a short one calls untestable', async () => {
    let proved = 0;
    for (let seed = 1; seed <= 40; seed++) {
      const design = randomDesign(seed, {
        flipFlops: seed % 3,
        cells: true,
        resets: true,
        tristates: true,
        delays: seed % 2 ? 0 : 0.5,
      });
      const netlist = compileDesign(design);
      const model = seed % 4 ? 'stuck-at' : 'transition';
      const options = {
        clocks: clockPorts(design),
        hold: { i0: '0', i1: '1' },
        init: 0,
        model,
        scan: seed % 3 === 2,
        period: 8,
      } as const;
      const [short, long] = [
        await gradeFaults(netlist, { ...options, random: 1 }),
        await gradeFaults(netlist, { ...options, random: 300 }),
      ];
      const claimed = long.faults.filter((_, index) => short.faults[index].status === 'untestable');
      expect(
        claimed.filter(({ status }) => status === 'detected'),
        `seed ${seed}`,
      ).toEqual([]);
      proved += claimed.length;
    }
    expect(proved).toBeGreaterThan(1000);
  });
});

test.each(['auto', 'concurrent'])('the dictionary and N-detect of the %s engine equal the oracle', async (engine) => {
  const design = randomDesign(5, { flipFlops: 3, cells: true });
  const vectors = randomRows(5, design, 16);
  const good = oracleResponses(design, vectors, { init: '0' });
  const full = await gradeFaults(compileDesign(design), { vectors, init: 0, dictionary: true, engine });
  const thrice = await gradeFaults(compileDesign(design), { vectors, init: 0, nDetect: 3, engine });
  full.faults.forEach((fault, index) => {
    const { detections } = oracleVerdict(
      design,
      vectors,
      good,
      { site: siteOf(fault), value: fault.type[2] },
      { init: '0' },
      Infinity,
    );
    expect(fault.failures).toEqual(detections);
    expect(thrice.faults[index].detections).toBe(Math.min(3, new Set(detections.map(([vector]) => vector)).size));
  });
  expect(thrice.summary.nDetect!.faults).toBe(thrice.faults.filter(({ detections }) => detections === 3).length);
  expect(thrice.summary.nDetect!.faults).toBeGreaterThan(10);
});

test('coverage by module and by vector adds up', async () => {
  const result = await gradeFaults(alu, { random: 60 });
  const modules = coverageByModule(result);
  expect(modules.map(({ module }) => module).sort()).toEqual([
    '',
    ...Array.from({ length: 8 }, (_, bit) => `bit${bit}`),
  ]);
  expect(modules.reduce((sum, { detected }) => sum + detected, 0)).toBe(result.summary.detected);
  const curve = coverageByVector(result);
  expect(curve.at(-1)!.faultCoverage).toBe(result.summary.faultCoverage);
  expect(idleVectors(result).reduce((sum, [first, last]) => sum + last - first + 1, curve.length)).toBe(60);
});

describe('choosing faults', () => {
  test('by pattern', async () => {
    const { faults } = await gradeFaults(alu, { random: 8, include: ['bit3.*'], exclude: ['*/Y'] });
    expect(faults.every(({ instance, pin }) => instance!.startsWith('bit3.') && pin !== 'Y')).toBe(true);
    await expect(gradeFaults(alu, { random: 8, include: ['bit9.*'] })).rejects.toThrow("matches 'bit9.*'");
  });

  test('a list that was written is read back as the same faults', async () => {
    const left = (await gradeFaults(alu, { random: 8 })).faults.filter(({ status }) => status === 'undetected');
    const text = formatFaultList(alu, left);
    expect(text).toMatch(/^\S+->\S+ \/[01]$/m);
    expect((await gradeFaults(alu, { random: 8, faultList: { path: 'left.txt', text } })).faults).toEqual(left);
    await expect(gradeFaults(alu, { random: 8, faultList: { path: 'left.txt', text: '\ncary /0' } })).rejects.toThrow(
      /left.txt:2:1[^]*'carry'/,
    );
  });

  test("a sample's interval holds the true coverage about 95 times in 100", async () => {
    const vectors = randomRows(1, { inputs: Array(19).fill('i'), gates: [], cells: [] }, 6);
    const { faultCoverage } = (await gradeFaults(alu, { vectors })).summary;
    let held = 0;
    for (let seed = 1; seed <= 100; seed++) {
      const [low, high] = coverageInterval(await gradeFaults(alu, { vectors, sample: 100, seed }));
      held += +(low <= faultCoverage && faultCoverage <= high);
      expect(high - low).toBeLessThan(20);
    }
    expect(held).toBeGreaterThanOrEqual(89);
  });

  test('the tests of a suite add up to one run of all their vectors', async () => {
    const vectors = randomRows(2, { inputs: Array(19).fill('i'), gates: [], cells: [] }, 15);
    const first = plain(await gradeFaults(alu, { vectors: vectors.slice(0, 6) }));
    const suite = await gradeFaults(alu, { vectors: vectors.slice(6), after: first });
    expect([suite.faults, suite.tests]).toEqual([(await gradeFaults(alu, { vectors })).faults, [6, 9]]);
    await expect(gradeFaults(await loadNetlist('netlists/adder.xml'), { random: 1, after: first })).rejects.toThrow(
      'another netlist',
    );
  });
});

describe('a suite', () => {
  const text = 'INPUT(a)\nINPUT(mode)\nOUTPUT(y)\ny = AND(a, mode)';

  test('calls a fault untestable only if it is so under the conditions of every test', async () => {
    const netlist = await bench(text);
    const held = { vectors: ['00'], hold: { mode: '0' } };
    const untestable = async (...tests) => {
      let after;
      for (const options of tests) after = plain(await gradeFaults(netlist, { ...options, after }));
      return after.summary.untestable;
    };
    expect([await untestable(held, held, held), await untestable({ vectors: ['00'] }, held, held)]).toEqual([8, 0]);
  });

  test('refuses faults that its earlier tests did not grade', async () => {
    const netlist = await bench(text);
    const after = await gradeFaults(netlist, { vectors: ['11'], include: ['a'] });
    await expect(gradeFaults(netlist, { vectors: ['00'], after })).rejects.toThrow('no verdict on');
    expect((await gradeFaults(netlist, { vectors: ['01'], include: ['a'], after })).summary.faultCoverage).toBe(100);
  });
});

test('an observed net is a reader, so its driver is no longer equivalent to the pin beyond', async () => {
  const netlist = await bench('INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(a)\ny = AND(n, b)');
  expect(verdictsOf(await gradeFaults(netlist, { vectors: ['00'], observe: ['n'] }))).toMatchObject({
    'n/Y sa0': 'detected',
    'y/1 sa0': 'unused',
  });
});

test('a good circuit that misses its expected values is reported', async () => {
  const netlist = await verilog('module top(input a, output y); not (y, a); endmodule', { delay: 'zero' });
  expect((await gradeFaults(netlist, { vectors: ['0 1', '1 1'] })).mismatchCount).toBe(1);
});

test.each([
  ['netlists/alu.xml', { random: 40 }],
  ['netlists/counter.xml', { random: 60, init: 0 }],
  ['netlists/counter.xml', { random: 30, scan: true, model: 'transition' }],
])('a fault injected at random into %s is in the top rank of the diagnosis', async (path, options) => {
  const netlist = await loadNetlist(path);
  const detected = (await gradeFaults(netlist, options)).faults.filter(({ status }) => status === 'detected');
  for (const fault of seededRandom(3).shuffled(detected).slice(0, 15)) {
    const { responses } = await simulate(netlist, { ...options, inject: nameOf(fault) });
    const text = responses!.map((response, index) => `${index + 1} ${response}`).join('\n');
    const { candidates } = await diagnose(netlist, { ...options, failures: { path: 'tester.txt', text } });
    const best = candidates
      .filter(({ rank, score }) => rank === 1 && score === 100)
      .flatMap(({ faults }) => faults.map(nameOf));
    expect(best).toContain(nameOf(fault));
  }
});

async function expectOrderNotToMatter(text: string, delay: string, options) {
  const lines = text.split('\n');
  const ports = lines.filter((line) => /^(INPUT|OUTPUT)/.test(line));
  const shuffled = [...ports, ...seededRandom(7).shuffled(lines.filter((line) => !ports.includes(line)))].join('\n');
  const results = [];
  for (const each of [text, shuffled]) {
    const netlist = await bench(each, { delay });
    // The fingerprint is of the very files, for checkpoints; and a loop's source lines have moved.
    const graded = { ...plain(await gradeFaults(netlist, options)), fingerprint: '', loops: [] };
    const { responses, loops } = await simulate(netlist, options);
    results.push([graded, responses, loops.map(({ nets }) => nets), describeNetlist(netlist).depth]);
  }
  expect(results[1]).toEqual(results[0]);
}

test('shuffling the lines of a netlist with feedback changes no result', async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { inputs, outputs, gates } = randomDesign(seed, { gates: 30, flipFlops: 3, feedback: true });
    const lines = gates.map(
      ({ type, output, inputs }) => `${output} = ${type === 'flip-flop' ? `DFF(${inputs[0]})` : `${type}(${inputs})`}`,
    );
    const text = [...inputs.map((net) => `INPUT(${net})`), ...outputs.map((net) => `OUTPUT(${net})`), ...lines].join(
      '\n',
    );
    await expectOrderNotToMatter(text, seed % 2 ? 'zero' : 'unit', { random: 20, init: 0, onLoop: 'x', period: 10 });
  }
});

describeCorpus('real circuits', () => {
  test('shuffling the lines of s1423 changes no result', () =>
    expectOrderNotToMatter(readFileSync(corpusPath('iscas89/s1423.bench'), 'utf8'), 'zero', {
      random: 200,
      sample: 2000,
    }));

  test('tt_um_urish_simon is graded from the Liberty file, the same by both engines', async () => {
    const netlist = await loadNetlist(corpusPath('sky130/tt_um_urish_simon.v.gz'), {
      libraries: [corpusPath('sky130/sky130hd_tt.lib.gz')],
    });
    const [fast, general] = [
      await gradeFaults(netlist, { random: 200 }),
      await gradeFaults(netlist, { random: 200, engine: 'concurrent' }),
    ];
    expect([fast.engine, fast.faults]).toEqual(['parallel', general.faults]);
    expect(fast.summary.detected).toBeGreaterThan(100);
  });
});
