import { describe, expect, test } from 'vitest';
import { loadNetlist, type LoadOptions } from '../../../src/api/load.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { fuzzReader } from '../../support/fuzz.js';
import { replay } from '../../support/waves.js';
import { top } from '../verilog/helpers.js';
import { MODELS, NETLIST } from '../verilog/samples.js';

const pins = (...names: string[]) => names.map((name) => `pin (${name}) { direction : input; }`).join(' ');
const LIBERTY = `library (cells) {
  cell (NAND2) { ${pins('A', 'B')} pin (Y) { direction : output; function : "!(A B)"; } }
  cell (XOR2) { ${pins('A', 'B')} pin (Y) { direction : output; function : "A ^ B"; } }
  cell (DFFR) { ${pins('D', 'CK', 'RN')} ff (S, SN) { next_state : "D"; clocked_on : "CK"; clear : "!RN"; }
    pin (Q) { direction : output; function : "S"; } } }`;
const VERILOG_CELLS = { path: 'cells.v', text: MODELS };
const LIBERTY_CELLS = { path: 'cells.lib', text: LIBERTY };

const gate = (type: string, name = 'u') => top('input a, b, output y', `${type} ${name} (.Y(y), .A(a), .B(b));`);
const FLOP = top('input d, c, r, output q', 'DFFR u(.Q(q), .D(d), .CK(c), .RN(r));');
const cell = (type: string, instance: string, delays: string, mode = 'ABSOLUTE') =>
  `(CELL (CELLTYPE "${type}") (INSTANCE ${instance}) (DELAY (${mode} ${delays})))\n`;
const checksOf = (checks: string) => `(CELL (CELLTYPE "DFFR") (INSTANCE u) (TIMINGCHECK ${checks}))`;

function annotate(text: string, cells: string, options: LoadOptions = {}, header = '(TIMESCALE 1ps)') {
  const sdf = { path: 'design.sdf', text: `(DELAYFILE (SDFVERSION "3.0") ${header}\n${cells})` };
  return loadNetlist({ path: 'design.v', text }, { libraries: [VERILOG_CELLS], sdf, ...options });
}

/** How long y takes to follow each change: a falls, a rises, b falls, b rises, each while the other is 1. */
function delays(netlist: Netlist) {
  const changes = replay(netlist, { a: '0:1 10000:0 20000:1', b: '0:1 30000:0 40000:1' }, 50_000).get('y')!;
  return changes.slice(1).map((change) => parseInt(change) % 10_000);
}

const messages = ({ diagnostics }: Netlist, code: string) =>
  diagnostics.filter((each) => each.code === code).map(({ message }) => message);

describe('path delays', () => {
  test.each([
    ['(IOPATH A Y (5) (6))', [5, 6, 40, 30], [5, 6, 0, 0]],
    ['(iopath A Y (5)) (IOPATH B Y (7) (8) (9))', [5, 5, 7, 8], [5, 5, 7, 8]],
    ['(IOPATH A Y () (6))', [20, 6, 40, 30], [0, 6, 0, 0]],
    ['(IOPATH A Y (5) (6)) (IOPATH A Y (7) (::))', [7, 6, 40, 30], [7, 6, 0, 0]],
    ['(IOPATH (posedge A) Y (5) (6))', [20, 6, 40, 30], [0, 6, 0, 0]],
    ['(IOPATH (01 A) Y (5)) (IOPATH (10 A) Y (7))', [7, 5, 40, 30], [7, 5, 0, 0]],
    ['(IOPATH A Y (1) (2) (3) (4) (5) (6) (7) (8) (9) (10) (11) (12))', [1, 2, 40, 30], [1, 2, 0, 0]],
    ['(IOPATH A Y (-5) (1e2))', [0, 100, 40, 30], [0, 100, 0, 0]],
    ['(DEVICE (5) (6))', [5, 6, 5, 6], [5, 6, 5, 6]],
    ["(COND B == 1'b1 (IOPATH A Y (90))) (IOPATH A Y (5))", [90, 90, 40, 30], [90, 90, 0, 0]],
    ['(COND "off" !B (IOPATH A Y (90))) (CONDELSE (IOPATH A Y (5)))', [5, 5, 40, 30], [5, 5, 0, 0]],
  ])('%s', async (entries, onModel, onLiberty) => {
    const cells = cell('NAND2', 'u', entries);
    expect(delays(await annotate(gate('NAND2'), cells))).toEqual(onModel);
    expect(delays(await annotate(gate('NAND2'), cells, { libraries: [LIBERTY_CELLS] }))).toEqual(onLiberty);
  });

  test.each([
    ['(COND (B) (IOPATH A Y (200)))', [200, 200, 90, 90]],
    ['(IOPATH A Y (200))', [200, 200, 90, 90]],
    ['(CONDELSE (IOPATH A Y (200)))', [50, 50, 90, 90]],
  ])("%s finds the model's conditional path by what it means", async (entries, expected) => {
    expect(delays(await annotate(gate('XOR2'), cell('XOR2', 'u', entries)))).toEqual(expected);
  });

  test('INCREMENT adds', async () => {
    const netlist = await annotate(
      gate('NAND2'),
      cell('NAND2', 'u', '(IOPATH A Y (5) ()) (IOPATH B Y (-1))', 'INCREMENT'),
    );
    expect(delays(netlist)).toEqual([25, 10, 39, 29]);
  });

  test('a primitive takes DEVICE and PORT', async () => {
    const text = top('input a, b, output y', 'nand #1 u(y, a, b);');
    expect(delays(await annotate(text, cell('nand', 'u', '(DEVICE (5) (6)) (PORT 2 (100))')))).toEqual([
      5, 6, 105, 106,
    ]);
  });

  test('values keep their own precision, in the unit of the file', async () => {
    const libraries = [{ path: 'cells.v', text: MODELS.replace('1ns/1ps', '1ns/10ps') }];
    const netlist = await annotate(
      gate('NAND2'),
      cell('NAND2', 'u', '(IOPATH A Y (1.23))'),
      { libraries },
      '(TIMESCALE 100.0 ps)',
    );
    expect(delays(netlist)[0]).toBe(123);
  });
});

describe('wire delays', () => {
  test('INTERCONNECT and PORT delay a pin, and an output port', async () => {
    const cells = cell('top', '', '(INTERCONNECT a u/A (100) (200)) (INTERCONNECT u/Y y (1) (2)) (PORT u/B (300))');
    expect(delays(await annotate(gate('NAND2'), cells, {}, '(DIVIDER /) (TIMESCALE 1ps)'))).toEqual([
      221, 112, 341, 332,
    ]);
  });

  test('each reader of a net has its own', async () => {
    const text = top('input a, output x, y', 'NAND2 u(x, a, 1); NAND2 v(y, a, 1);');
    const waves = replay(await annotate(text, cell('top', '', '(INTERCONNECT a v.A (7))')), { a: '0:1 1000:0' }, 2000);
    expect([waves.get('x')![1], waves.get('y')![1]]).toEqual(['1020:1', '1027:1']);
  });
});

describe('names', () => {
  const nested = gate('NAND2', 'g').replace('top', 'inner') + top('input a, b, output y', 'inner u(a, b, y);');

  test.each([
    [nested, 'u.g', '.'],
    [nested, 'u/g', '/'],
    [nested, 'top/u/g', '/'],
    [nested, 'u) (INSTANCE g', '.'],
    [nested, '*', '.'],
    [gate('NAND2', '\\u[0].g '), 'u\\[0\\]\\.g', '.'],
    [gate('NAND2', '\\u/g '), 'u/g', '/'],
    [gate('NAND2', '__proto__'), '__proto__', '/'],
  ])('%#: %2$s', async (text, instance, divider) => {
    const netlist = await annotate(
      text,
      cell('NAND2', instance, '(IOPATH A Y (5))'),
      {},
      `(DIVIDER ${divider}) (TIMESCALE 1ps)`,
    );
    expect(delays(netlist)).toEqual([5, 5, 40, 30]);
  });
});

describe('reports', () => {
  const cells = cell('NAND2', 'u', '(IOPATH A Y (1::3) (4:5:6))');

  test.each([
    ['min', [1, 4], []],
    ['typ', [3, 5], ['the SDF has no typ value in 1 place, so max is used there']],
    ['max', [3, 6], []],
  ] as const)('the corner %s', async (corner, expected, warnings) => {
    const netlist = await annotate(gate('NAND2'), cells, { corner });
    expect(delays(netlist).slice(0, 2)).toEqual(expected);
    expect(messages(netlist, 'sdf-corner')).toEqual(warnings);
  });

  test('says what was annotated, and what matched nothing and why', async () => {
    const text = top('input a, b, output y', 'NAND2 u(n, a, b); NAND2 v(y, n, b);');
    const netlist = await annotate(
      text,
      cell('NAND2', 'u', '(IOPATH A Y (1)) (IOPATH C Y (1)) (COND E (IOPATH A Y (1)))') +
        cell('NAND2', 'w', '(IOPATH A Y (1)) (IOPATH B Y (1))') +
        cell('XOR2', 'v', '(IOPATH A Y (1))') +
        cell('top', '', '(INTERCONNECT u.Y v.A (1)) (INTERCONNECT w.Y v.B (1))'),
    );
    expect(messages(netlist, 'sdf-unmatched')).toEqual([
      "'u' has no pin 'C'",
      "the condition reads 'E', which 'u' does not have",
      "the design has no instance 'w'",
      "'v' is a 'NAND2', not a 'XOR2'",
      "there is no instance 'w' in 'top'",
    ]);
    expect(messages(netlist, 'sdf-summary')).toEqual([
      'the SDF annotated 1 of 2 instances, with 1 path delay, 1 wire delay and 0 timing checks; 6 entries matched nothing',
    ]);
    expect(messages(netlist, 'sdf-unannotated')).toEqual(['these keep their own delays: v']);
  });

  test('says what it does not apply', async () => {
    const netlist = await annotate(
      gate('NAND2'),
      cell('NAND2', 'u', '(IOPATH A Y (RETAIN (1)) ((5) (1) (2)))') + cell('NAND2', 'u', 'A Y (1)', 'PATHPULSE'),
    );
    expect(delays(netlist)[0]).toBe(5);
    expect(messages(netlist, 'sdf-not-applied').join()).toMatch(/RETAIN.*pulse limits.*PATHPULSE/);
  });

  test.each([
    '(IOPATH A Y 5)',
    '(IOPATH A Y (1:2))',
    '(IOPATHS A Y (5))',
    '(IOPATH A Y (1e99))',
    '(IOPATH (up A) Y (5))',
  ])('refuses %s', async (entry) => {
    await expect(annotate(gate('NAND2'), cell('NAND2', 'u', entry))).rejects.toThrow(/^design\.sdf:2:\d+: error/);
  });
});

describe('timing checks', () => {
  const summary = async (checks: string, library = LIBERTY_CELLS) => {
    const event = (each?: { pin: string; edge?: string; condition?: unknown }) =>
      each ? ` ${each.pin}${each.edge ? `:${each.edge}` : ''}${each.condition ? '?' : ''}` : '';
    const netlist = await annotate(FLOP, checksOf(checks), { libraries: [library] });
    return netlist.checks.map(
      ({ kind, data, reference, limit }) => `${kind}${event(data)}${event(reference)} ${limit / 1000}`,
    );
  };

  test.each([
    [
      '(SETUP (posedge D) (posedge CK) (5)) (HOLD D (posedge CK) (-2))',
      ['setup D:rise CK:rise 5', 'hold D CK:rise -2'],
    ],
    ['(SETUPHOLD D (COND RN (posedge CK)) (5) (6))', ['setup D CK:rise? 5', 'hold D CK:rise? 6']],
    ['(SETUPHOLD D CK (5) (6) (SCOND RN))', ['setup D? CK 5', 'hold D CK? 6']],
    ['(RECREM (posedge RN) (posedge CK) (-5) (6))', ['recovery RN:rise CK:rise -5', 'removal RN:rise CK:rise 6']],
    ['(WIDTH (negedge RN) (5)) (PERIOD (posedge CK) (6)) (WIDTH CK ())', ['width RN:fall 5', 'period CK:rise 6']],
    ['(SETUP (COND \\~D\\&RN D) CK (5))', ['setup D? CK 5']],
  ])('%s', async (checks, expected) => expect(await summary(checks)).toEqual(expected));

  test("a limit replaces the model's for that edge alone, and the model's condition stays", async () => {
    expect(
      await summary('(SETUP (posedge D) (posedge CK) (5)) (HOLD (posedge RN) (posedge CK) (6))', VERILOG_CELLS),
    ).toEqual([
      'setup D:rise CK:rise? 5',
      'hold D CK:rise? -10',
      'recovery RN:rise CK:rise 30',
      'removal RN:rise CK:rise 6',
      'width RN:fall 100',
      'setup D:fall CK:rise? 50',
    ]);
  });
});

test('mutated files give a result or a located diagnostic', async () => {
  const sample = `(DELAYFILE (SDFVERSION "2.1") (DESIGN "top") (DIVIDER /) (VOLTAGE 1.8::1.8) (TIMESCALE 1 ns) // times
    ${cell('top', '', '(INTERCONNECT a[0] first/x\\[0\\]/A (0.1::0.2)) (INTERCONNECT state/Q q (1) (2)) (PORT driver/1 (1))')}
    ${cell('XOR2', '*', "(COND B == 1'b1 && !A (IOPATH A Y (1) (2))) (CONDELSE (IOPATH (posedge A) Y () (1:2:3)))", 'INCREMENT')}
    ${cell('NAND2', 'u\\.gate', '(DEVICE Y (1) (2) (3) (4)) (IOPATH B Y (RETAIN (1)) ((1) (2)))')}
    (CELL (CELLTYPE "DFFR") (INSTANCE state) (TIMINGCHECK (SETUPHOLD D (COND RN (posedge CK)) (1) (-1) (CCOND D)) (WIDTH (01 CK) (1)))))`;
  const read = (text: string) =>
    loadNetlist({ path: 'design.v', text: NETLIST }, { libraries: [VERILOG_CELLS], sdf: { path: 'a.sdf', text } });
  expect(messages(await read(sample), 'sdf-unmatched')).toEqual([]);
  await fuzzReader([sample], read, 200);
});
