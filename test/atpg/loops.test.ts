import { expect, test } from 'vitest';
import { smallestCuts } from '../../src/atpg/loops/cuts.js';
import { findLoops, loadNetlist, simulate } from '../../src/index.js';
import { gatewheel } from '../support/cli.js';
import { compileDesign } from '../support/random-design.js';
import { seededRandom } from '../support/random.js';
import { allRows } from './exhaustive.js';

const RUNS = 25 * Number(process.env.GATEWHEEL_ATPG_RUNS ?? 3);

const FUNCTIONS = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  nand: (a, b) => 1 - (a & b),
  nor: (a, b) => 1 - (a | b),
  xor: (a, b) => a ^ b,
};

function loopyDesign(seed: number) {
  const { pick, chance, below } = seededRandom(seed);
  const inputs = ['a', 'b', 'c'];
  const gates = Array.from({ length: 7 }, (_, index) => ({
    name: `g${index}`,
    type: pick(['and', 'or', 'and', 'or', 'nand', 'nor', 'xor']),
    output: `n${index}`,
    inputs: [0, 1].map(() => (chance(0.5) ? pick(inputs) : `n${below(7)}`)),
  }));
  return { inputs, clocks: [], outputs: gates.map(({ output }) => output), gates, cells: [] };
}

/** The nets that lead to some nets, through at least one gate. */
function feeding(gates, nets: string[]) {
  const inputsOf = (net) => gates.find(({ output }) => output === net)?.inputs ?? [];
  const found = new Set<string>(nets.flatMap(inputsOf));
  for (const net of found) for (const input of inputsOf(net)) found.add(input);
  return found;
}

/** For each way in which all that feeds a loop can rest: its values, and the loop's stable states. */
function enumerate({ inputs, gates }, nets: readonly string[]) {
  const cone = feeding(gates, [...nets]);
  const outer = [...inputs, ...gates.map(({ output }) => output)].filter((net) => cone.has(net) && !nets.includes(net));
  const assigned = (names, row) => Object.fromEntries(names.map((net, place) => [net, +row[place]]));
  const rests = (values, names) =>
    gates.every(
      ({ type, inputs, output }) =>
        !names.includes(output) || values[output] === FUNCTIONS[type](...inputs.map((net) => values[net])),
    );
  return allRows(outer.length)
    .map((row) => assigned(outer, row))
    .filter((values) => rests(values, outer))
    .map((values) => ({
      values,
      stable: allRows(nets.length)
        .map((row) => assigned(nets, row))
        .filter((state) => rests({ ...values, ...state }, nets)),
    }));
}

const asObject = (list) => Object.fromEntries(list.map(({ net, value }) => [net, +value]));

test('verdicts, witnesses and cuts equal exhaustive enumeration', { timeout: RUNS * 500 }, async () => {
  const verdicts = new Set();
  for (let seed = 1; seed <= RUNS; seed++) {
    const design = loopyDesign(seed);
    const netlist = compileDesign(design);
    const { loops } = await findLoops(netlist);
    for (const { nets, verdict, oscillation, memory, cuts, fewestCuts } of loops) {
      const cases = enumerate(design, nets);
      if (cases.length === 0) continue;
      const [none, two] = [
        cases.some(({ stable }) => stable.length === 0),
        cases.some(({ stable }) => stable.length > 1),
      ];
      expect(verdict, `seed ${seed}`).toBe(none ? 'oscillates' : two ? 'holds-state' : 'false');
      expect([oscillation !== undefined, memory !== undefined]).toEqual([none, two]);
      verdicts.add(verdict);
      const stableUnder = ({ inputs, states, entering }) =>
        cases.find(({ values }) =>
          [...inputs, ...states, ...entering].every(({ net, value }) => values[net] === +value),
        )!.stable;
      if (memory) {
        expect(stableUnder(memory)).toEqual(expect.arrayContaining(memory.stable.map(asObject)));
        expect(memory.stable[0]).not.toEqual(memory.stable[1]);
      }
      if (oscillation) {
        expect(stableUnder(oscillation)).toEqual([]);
        const row = design.inputs.map((input) => asObject(oscillation.inputs)[input] ?? 0).join('');
        const { responses } = await simulate(netlist, { vectors: [row], onLoop: 'x' });
        if (oscillation.states.length === 0)
          expect(nets.map((net) => responses![0][design.outputs.indexOf(net)])).toContain('X');
      }

      const breaks = (some) => {
        const left = design.gates.filter(({ output }) => !some.includes(output));
        return nets.every((net) => !feeding(left, [net]).has(net));
      };
      const sets = allRows(nets.length).map((row) => nets.filter((_, place) => row[place] === '1'));
      expect([breaks(cuts), fewestCuts]).toEqual([true, true]);
      expect(cuts.length).toBe(Math.min(...sets.filter(breaks).map(({ length }) => length)));
    }
    const shuffled = compileDesign({ ...design, gates: seededRandom(seed).shuffled(design.gates) });
    expect((await findLoops(shuffled)).loops).toEqual(loops);
  }
  expect([...verdicts].sort()).toEqual(['false', 'holds-state', 'oscillates']);
});

test('finds the fewest cuts in dense graphs, where reductions do not', () => {
  for (let seed = 1; seed <= 20; seed++) {
    const { chance } = seededRandom(seed);
    const nodes = [...Array(9).keys()];
    const lists = nodes.map((node) => nodes.filter((other) => other !== node && chance(0.45)));
    const start = Int32Array.from([0, ...lists.map((_, node) => lists.slice(0, node + 1).flat().length)]);
    const breaks = (cuts: number[]) => {
      let left = nodes.filter((node) => !cuts.includes(node));
      for (let round = 0; round < nodes.length; round++)
        left = left.filter((node) => lists[node].some((target) => left.includes(target)));
      return left.length === 0;
    };
    const sets = allRows(9).map((row) => nodes.filter((node) => row[node] === '1'));
    const found = smallestCuts({ start, targets: Int32Array.from(lists.flat()) }, () => true);
    expect([breaks(found.nodes), found.isFewest]).toEqual([true, true]);
    expect(found.nodes.length).toBe(Math.min(...sets.filter(breaks).map(({ length }) => length)));
  }
});

async function loopsOf(text: string, options = {}) {
  const netlist = await loadNetlist({ path: text.includes('module') ? 'loop.v' : 'loop.bench', text });
  return (await findLoops(netlist, options)).loops;
}

/** Two 32-bit blocks that feed each other, in one order or the other, but never both. */
function sharedBlocks(extra = '') {
  const bits = [...Array(32).keys()].map(
    (bit) => `INPUT(d${bit})
      OUTPUT(f${bit})
      dx${bit} = AND(order, d${bit})
      gx${bit} = AND(other, g${bit})
      x${bit} = OR(dx${bit}, gx${bit})
      dy${bit} = AND(other, d${bit})
      fy${bit} = AND(order, f${bit})
      y${bit} = OR(dy${bit}, fy${bit})
      f${bit} = XOR(x${bit}, x${(bit + 1) % 32})
      g${bit} = NAND(y${bit}, y${(bit + 5) % 32})`,
  );
  return `INPUT(order)\nINPUT(slip)\n${extra || 'other = NOT(order)'}\n${bits.join('\n')}\n`;
}

test('proves a false loop through a wide bus, and finds the slip that spoils it', async () => {
  expect(await loopsOf(sharedBlocks())).toMatchObject([{ verdict: 'false' }]);
  const [spoilt] = await loopsOf(sharedBlocks('plain = NOT(order)\nother = OR(plain, slip)'), { effort: 1000 });
  expect(spoilt.verdict).not.toBe('false');
  expect(spoilt.memory!.inputs.slice(0, 2)).toEqual([
    { net: 'order', value: '1' },
    { net: 'slip', value: '1' },
  ]);
});

test('says so when the effort is not enough', async () => {
  const [loop] = await loopsOf(sharedBlocks(), { effort: 1 });
  expect(loop.verdict).toBe('undecided');
});

test('gives the state of a flip-flop that sets a loop off', async () => {
  const text = 'INPUT(a)\nOUTPUT(y)\nq = DFF(a)\ny = NAND(a, q, y)\n';
  const [{ oscillation }] = await loopsOf(text);
  expect(oscillation).toMatchObject({ inputs: [{ net: 'a', value: '1' }], states: [{ net: 'q', value: '1' }] });
  const { loops } = await simulate(await loadNetlist({ path: 'loop.bench', text }), {
    vectors: ['00', '11'],
    scan: true,
  });
  expect(loops).toMatchObject([{ nets: ['y'], vector: 2 }]);
});

test.each([
  ['not (back, forth);', 'false'],
  ['buf (back, forth);', 'holds-state'],
])('follows a bus that is driven both ways: %s', async (control, verdict) => {
  const text = `module bridge (input forth, inout left, inout right);
    ${control} bufif1 (right, left, forth); bufif1 (left, right, back); endmodule`;
  expect(await loopsOf(text)).toMatchObject([{ verdict, cuts: [expect.stringMatching(/left|right/)] }]);
});

test('a latch that feeds itself through an inverter oscillates while it is open', async () => {
  const design = {
    inputs: ['open'],
    clocks: [],
    outputs: ['q'],
    cells: [],
    gates: [
      { name: 'hold', type: 'latch', inputs: ['d', 'open'], output: 'q', active: 1 },
      { name: 'turn', type: 'not', inputs: ['q'], output: 'd' },
    ],
  };
  const [{ oscillation, memory }] = (await findLoops(compileDesign(design))).loops;
  expect([oscillation!.inputs, memory!.inputs]).toEqual(['1', '0'].map((value) => [{ net: 'open', value }]));
});

test('shows the period that the simulator goes through', async () => {
  const netlist = await loadNetlist('netlists/accidental-loop.xml');
  const roundsIn = ({ waveform }) =>
    [...waveform[0]].map((_, round) => waveform.map((wave) => wave[round]).join('')).join(' ');
  const proved = roundsIn((await findLoops(netlist)).loops[0]);
  const caught = roundsIn((await simulate(netlist, { vectors: 'netlists/accidental-loop.vectors' })).loops[0]);
  expect([proved.length, `${proved} ${proved}`]).toEqual([caught.length, expect.stringContaining(caught)]);
  const pictures = async (name) =>
    (await gatewheel('loops', `netlists/${name}.xml`, '--html', '-')).stdout.split('<svg').length;
  expect(await pictures('accidental-loop')).toBeGreaterThan(await pictures('gate-latch'));
});

test('the command words the verdict, the witness and the cut', async () => {
  const { status, stdout } = await gatewheel('loops', 'netlists/accidental-loop.xml');
  expect(status).toBe(1);
  expect(stdout).toMatch(/can oscillate[^]*no stable state with request=1 dma=0 hit=0\.\n.*cut or delay grant\./);
});
