import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { readLiberty } from '../../../src/formats/liberty/reader.js';
import { readSource } from '../../../src/formats/text/read.js';
import { compile } from '../../../src/netlist/compile/compile.js';
import type { Module } from '../../../src/netlist/design.js';
import { B15_LIBERTY } from '../../support/b15-cells.js';
import { corpusPath, describeCorpus } from '../../support/corpus.js';
import { OSU_LIBERTY, runIn } from '../../support/flow.js';
import { fuzzReader } from '../../support/fuzz.js';
import { seededRandom } from '../../support/random.js';
import { scratchFolder } from '../../support/scratch.js';
import { describeWith, icarusResponses, walk } from '../icarus.js';
import { allRows, refusal, respond } from '../responses.js';

const WORKED = 'test/formats/liberty/fixtures/cells.lib';
const scratch = scratchFolder();
const cellsOf = (source) =>
  readLiberty([{ source, library: true }], { corner: 'typ', defines: new Map(), report: () => {} }).cells;
const cell = (top: string, library = WORKED) => loadNetlist([], { libraries: [library], top });
const sequence = async (netlist, rows: string) => (await respond(netlist, rows.split(' '))).join(' ');
const storageOf = ({ elements }: Module) =>
  elements.map(({ logic }) => logic.kind).filter((kind) => kind === 'flip-flop' || kind === 'latch');

describe('reading Liberty', () => {
  test('functions in every spelling', async () => {
    const expected = allRows(3).map((row) => {
      const [a, b, c] = [...row].map(Number);
      return [(a & b) | (c ^ 1), (a | b) & (c ^ 1), a & (b ^ c), (a | b) ^ 1].join('');
    });
    expect(await respond(await cell('SPELLINGS'), allRows(3))).toEqual(expected);
  });

  test('a power pin has the level of its voltage', () => {
    const { ports } = cellsOf(readSource(WORKED))[0];
    expect(ports.filter(({ supply }) => supply !== undefined).map(({ name, supply }) => name + supply)).toEqual([
      'VDD1',
      'WELL0',
    ]);
  });

  test.each([
    ['DRIVERS', '00 10 01 11', 'Z010 ZZ11 100X 0Z1X', []],
    ['BOTH_LOW', '1000 1100 1110 1111 1101 0100 0000 0100', 'XX 10 01 00 10 10 10 01', ['flip-flop']],
    ['BOTH_HELD', '01 11 10 11 00', '10 10 01 01 01', ['latch']],
    ['JK', '101 100 111 110 111 110 001 000 011 010', 'X 1 1 0 0 1 1 1 1 0', ['flip-flop']],
    ['BANK', '010 110 101 001 101', 'XX01 1101 1110 1110 0010', ['flip-flop', 'flip-flop']],
    ['GATE', '00 10 11 01 11 10 00 10', '0 0 0 0 1 1 0 0', ['latch']],
    ['TABLE_FF', '1011 1111 0111 0101 0100 0110 0111 0011 0111', 'XX 10 10 01 00 10 10 10 01', ['flip-flop']],
    ['SHIFT', '11 10 01 00 01 00', 'XX 1X 1X 01 01 00', ['flip-flop', 'flip-flop']],
  ])('%s', async (name, rows, responses, storage) => {
    const netlist = await cell(name);
    expect(await sequence(netlist, rows)).toBe(responses);
    expect(storageOf(netlist.design.modules.get(name)!)).toEqual(storage);
  });

  test.each([
    ['MEMORY', "the cell 'MEMORY' cannot be simulated: its output 'Y' has no function"],
    ['MISSPELT', "it has no pin or state 'DATE' (did you mean 'DATA'?)"],
    ['TWO_PHASE', 'it has two clocks'],
    ['BOTH_EDGES', 'neither a latch nor a flip-flop'],
  ])('%s is an error only when it is used', async (name, message) => {
    expect(await refusal(() => cell(name))).toContain(message);
  });

  test('an included file is read in place', async () => {
    scratch(
      'inverter.inc',
      'cell (I) { pin (A) { direction : input; } pin (Y) { direction : output; function : "A\'"; } }',
    );
    expect(
      await sequence(await cell('I', scratch('outer.lib', 'library (l) { include_file (inverter.inc); }')), '0 1'),
    ).toBe('1 0');
  });

  test.each(
    [
      ['', '1:1 a Liberty file holds its cells in library'],
      ['library (l) {\n cell (c) {', '2:2 this group is never closed'],
      ['library (l) {\n timing () { a : "b; } }', '2:18 this string is never closed'],
      ['library (l) {\n area 3; }', "2:7 expected ':' or '(' after 'area'"],
      ['library (l) { include_file (bad.lib); }', 'limit of 32 levels of includes'],
      ['cell (c) {'.repeat(100_000), 'limit of 500 levels of nesting'],
      [
        `library (l) { cell (c) { pin (Y) { direction : output; function : "${'('.repeat(200_000)}"; } } }`,
        'levels of nesting',
      ],
      [
        'library (l) { type (t) { bit_from : 2000000000; bit_to : 0; } cell (c) { bus (b) { bus_type : t; } } }',
        'bits in a bus',
      ],
    ].map(([text, message]) => ({ text, message })),
  )('refuses with $message', async ({ text, message }) => {
    expect(await refusal(() => cellsOf(readSource(scratch('bad.lib', text))))).toContain(message);
  });

  test('gives a result or a located error for any text', async () => {
    await fuzzReader(
      [readFileSync(WORKED, 'utf8')],
      (text) => {
        for (const top of cellsOf({ path: 'fuzz.lib', text }))
          if (!top.problem) compile({ modules: new Map(), top }, { delay: 'zero' });
      },
      60,
    );
  });
});

/** A module with one of each cell. They share the inputs, and each output is a bit of `y`. */
function rack(cells: Module[], inputCount: number) {
  let outputs = 0;
  const instances = cells.map(({ name, ports }, index) => {
    let inputs = 0;
    const pins = ports
      .filter(({ supply }) => supply === undefined)
      .map((port) => `.${port.name}(${port.direction === 'input' ? `a[${inputs++}]` : `y[${outputs++}]`})`);
    return `${name} u${index} (${pins});`;
  });
  return `module rack (input [0:${inputCount - 1}] a, output [0:${outputs - 1}] y);\n${instances.join('\n')}\nendmodule\n`;
}

/** Yosys turns the library into Verilog, and Icarus runs that. */
function checkAgainstYosys(
  library: () => string,
  counts: { combinational: number; tristates: number; sequential: number },
) {
  const prepare = (name: string, keep: (cell: Module) => boolean) => {
    const source = readSource(library());
    const cells = cellsOf(source);
    expect(cells.filter(({ problem }) => problem)).toEqual([]);
    const models = scratch(`${counts.combinational}.v`);
    const script = `read_liberty -ignore_miss_func ${scratch('plain.lib', source.text)}; write_verilog -noattr ${models}`;
    if (!existsSync(models)) runIn('.', 'yosys', '-q', '-p', script);
    const chosen = cells.filter(keep);
    const top = scratch(`${name}.v`, rack(chosen, 6));
    return { count: chosen.length, files: [top, models], loading: loadNetlist(top, { libraries: [source] }) };
  };

  test('every combinational cell agrees with Yosys on all inputs', async () => {
    const { count, files, loading } = prepare(
      'gates',
      (each) => storageOf(each).length === 0 && each.ports.some(({ direction }) => direction === 'output'),
    );
    expect(count).toBe(counts.combinational);
    const netlist = await loading;
    // Yosys reads a tristate output as its function alone; worked cases cover when it is off.
    const responses = await respond(netlist, allRows(6));
    const driven = icarusResponses(netlist, files, allRows(6)).map((row, index) =>
      row.replace(/./g, (bit, at) => (responses[index][at] === 'Z' ? 'Z' : bit)),
    );
    expect(responses).toEqual(driven);
    expect(responses.join('').match(/Z/g)).toHaveLength(counts.tristates * 32);
  }, 60_000);

  // Yosys 0.23 misreads state tables, a latch's reset, and clear and preset together; worked cases cover those.
  test('every plain flip-flop and latch agrees with Yosys on a long walk', async () => {
    const isPlain = (each: Module) =>
      storageOf(each).length > 0 &&
      !/clkp|dlr/.test(each.name) &&
      each.elements.every(({ logic }) => !('clear' in logic && 'preset' in logic));
    const { count, files, loading } = prepare('storage', isPlain);
    expect(count).toBe(counts.sequential);
    const netlist = await loading;
    const rows = walk(6, 1500, seededRandom(3).below);
    const responses = (await respond(netlist, rows)).slice(300);
    expect(responses.join('')).toMatch(/^[01]+$/);
    expect(responses).toEqual(icarusResponses(netlist, files, rows).slice(300));
  }, 60_000);
}

describeWith(['yosys', 'iverilog'], 'the OSU library', () => {
  if (!existsSync(OSU_LIBERTY)) return void test.skip('needs qflow-tech-osu018');
  checkAgainstYosys(() => OSU_LIBERTY, { combinational: 28, tristates: 2, sequential: 3 });

  test('TBUFX1 inverts while it is enabled', async () => {
    expect(await sequence(await cell('TBUFX1', OSU_LIBERTY), '00 10 01 11')).toBe('Z Z 1 0');
  });

  test('DFFSR clears while both act', async () => {
    // CLK D R S
    expect(await sequence(await cell('DFFSR', OSU_LIBERTY), '0010 0000 0010 0011 1011 0111 1111')).toBe(
      '1 0 1 1 0 0 1',
    );
  });
});

describeCorpus('the corpus’s libraries', () => {
  const sky130 = () => corpusPath('sky130', 'sky130hd_tt.lib.gz');
  describeWith(['yosys', 'iverilog'], 'sky130', () =>
    checkAgainstYosys(sky130, { combinational: 347, tristates: 13, sequential: 47 }),
  );

  const withoutPower = (cell: Module) => {
    const top = { ...cell, ports: cell.ports.filter(({ supply }) => supply === undefined) };
    return compile({ modules: new Map(), top }, { delay: 'zero' });
  };
  let library: Map<string, Module> | undefined;
  const sky130Cells = () =>
    (library ??= new Map(cellsOf(readSource(sky130())).map((each) => [each.name.split('__')[1], each])));

  test.each([
    // CLK D RESET_B SET_B
    ['dfbbp_1', '0001 0000 0010 0011 1011 1111 0111 1111', '01 10 10 10 01 01 01 10'],
    // CLK_N D RESET_B SCD SCE SET_B
    ['sdfbbn_1', '101111 001111 101101 001101 000100', 'XX 10 10 01 10'],
    // CLK GATE
    ['dlclkp_1', '00 10 11 01 11 10 00 10', '0 0 0 0 1 1 0 0'],
    // D GATE RESET_B
    ['dlrtp_1', '100 101 111 101 001 100 110', '0 0 1 1 1 0 0'],
    // D GATE_N RESET_B
    ['dlrbn_1', '110 111 101 111 011 001', '01 01 10 10 10 01'],
    // A TE_B, and A TE
    ['ebufn_1', '00 10 01 11', '0 1 Z Z'],
    ['einvn_1', '00 10 01 11', '1 0 Z Z'],
    ['einvp_1', '00 10 01 11', 'Z Z 1 0'],
    // CLK GATE SCE
    ['sdlclkp_1', '000 100 101 001 101 100 010 110', '0 0 0 0 1 1 0 1'],
  ])('sky130 %s', async (name, rows, responses) => {
    expect(await sequence(withoutPower(sky130Cells().get(name)!), rows)).toBe(responses);
  });

  test('each of sky130’s flip-flops is one element, and its scan cells name their pins', () => {
    const cells = [...sky130Cells().values()];
    const flipFlops = cells.filter(({ name }) => /__s?e?df/.test(name));
    expect(new Set(flipFlops.map((each) => `${storageOf(each)}`))).toEqual(new Set(['flip-flop']));
    expect(cells.flatMap(({ scan }) => scan ?? [])).toEqual(
      Array(24).fill({ scanIn: 'SCD', scanEnable: 'SCE', scanOut: 'Q' }),
    );
  });

  test('b15 has the 64,062 faults that its patterns state', async () => {
    const netlist = await loadNetlist(corpusPath('b15-scan', 'b15_2ig.v.gz'), {
      libraries: [{ path: 'b15.lib', text: B15_LIBERTY }],
    });
    expect(netlist.pins.count * 2).toBe(64_062);
  });
});
