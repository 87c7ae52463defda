import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gradeFaults } from '../../../src/api/faults.js';
import { loadNetlist } from '../../../src/api/load.js';
import { fingerprintStimulus } from '../../../src/formats/stimulus/recipe.js';
import { fuzzReader } from '../../support/fuzz.js';
import { plan, refusal, run, samplePath, stepsOf, verilog } from '../stimulus/play.js';
import { randomScanDesign, randomStil } from './scan-designs.js';
import { applySerially } from './tester.js';

const netlist = await loadNetlist(samplePath('scan-counter.xml'));
const SAMPLE = readFileSync(samplePath('scan-counter.stil'), 'utf8');

function edited(...edits: [string | RegExp, string][]) {
  let text = SAMPLE;
  for (const [from, to] of edits) {
    if (text.replace(from, to) === text) throw new Error(`the sample has no ${from}`);
    text = text.replace(from, to);
  }
  return { stil: { path: 'test.stil', text } };
}

test('the sample passes, and one wrong bit is one mismatch', async () => {
  expect(await run(netlist, edited())).toMatchObject({ compared: 6 * 6 + 5 * 8, wrong: 0, diagnostics: [] });
  expect(await run(netlist, edited(['HHLLHH', 'HHLLHL']))).toMatchObject({ wrong: 1 });
  expect(await run(netlist, edited(['LHHHHH L L', 'LHHHHH H L']))).toMatchObject({ wrong: 1 });
});

test('a launch and a capture are two cycles, and the first is fresh', async () => {
  const patterns = (await stepsOf(netlist, edited()))
    .filter((step) => step !== 'wait')
    .join(', ')
    .split('begin true, ');
  expect(patterns[5]).toBe(
    'drive 0110X, load 011110, end, drive 1110X, drive 0110X, begin false, end, read 01111100, drive 1110X, drive 0110X, states 000001, ',
  );
});

const SAME: Record<string, [string | RegExp, string][]> = {
  'a strobe after the pulse, with one before the first shift': [
    ["'40ns'", "' 90 ns'"],
    ['Shift {', 'V { "scan_out" = #; } Shift {'],
    ['V { "_pi" = \\r5 #; "_po" = \\r8 #; }', `W "early"; V { "_pi" = \\r5 #; "_po" = \\r8 #; }`],
    [
      'Timing {',
      `Timing { WaveformTable early { Waveforms { _pi { 01N { '0ns' D/U/N; } } clk { P { '0ns' D; '50ns' U; '75ns' D; } } _po { LHX { '40ns' L/H/X; } } } }`,
    ],
  ],
  'forcing, measuring and pulsing in three tester cycles': [
    [/"_pi" = P/g, '"_pi" = 0'],
    ['Call "capture" { "_pi" = 0000N', 'Call "measure" { "_pi" = 0000N'],
    [
      'V { "_pi" = \\r5 #; "_po" = \\r8 #; }',
      'V { "_pi" = \\r5 #; } V { "_po" = \\r8 #; } C { "_po" = \\r8 X; } "pulse": V { "clk" = P; } } "measure" { V { "_pi" = #; "_po" = #; }',
    ],
  ],
  'macros, annotations, repeats and full cell names': [
    ['Procedures', 'MacroDefs { "setup" { Loop 2 { Vector { "clk" = 0; } } } } Procedures'],
    ['"chain test":', 'Ann {* a { note; *} Macro "setup"; /* comment */'],
    [/= 000111/g, '= \\r3 0 // comment\n \\r3 1'],
    [/"(bit\d)"/g, '"scan_counter.$1.SI"'],
  ],
  'scan groups, and data that is longer than the chain': [
    [`"_po" = '`, `"_si" = '"_pi" - "clk" - reset_n - enable - scan_enable' { ScanIn; } "_po" = '`],
    ['"scan_in" = #', '"_si" = #'],
    [/"scan_in" = 0/g, '"scan_in" = NN0'],
  ],
};

test.each(Object.entries(SAME))('%s play the same', async (_, edits) => {
  expect(await stepsOf(netlist, edited(...edits))).toEqual(await stepsOf(netlist, edited()));
});

test.each<[string, string, string]>([
  ['ScanLength 6', 'ScanLength 7', 'has 6 cells'],
  ['ScanInversion 1', 'ScanInversion 0', 'inverts its data'],
  ['"bit0" "bit1"', '"bit1" "bit0"', "in the netlist it is 'bit0'"],
  ['01N1N', '01N0N', "past 'add5'"],
  ['01N1N', '0NN1N', 'set or reset is not held off'],
  ['"wrap" Out;', '"wrap" Out; "warp" Out;', "no output 'warp'"],
  ['P100N', 'P100', 'is given 4'],
  ['P100N', 'P100NN', 'is given 6'],
  ['P100N', 'P1Q0N', "no 'Q' for 'enable'"],
  ['P100N', '\\h 1F', 'not supported in data'],
  ['Call "capture"', 'Call "captur"', "no procedure is named 'captur'"],
  ['"chain test":', 'Goto start;', "'Goto' is not supported"],
  ['"chain test":', 'Loop 99999999999 { }', 'limit'],
  ['P100N', '\\r99999999999 0', 'limit'],
  ['F {', 'Call "capture"; F {', 'limit'],
  ['"count"[5..0] Out', '"count"[2000000000..0] Out', 'limit'],
  ['"count"[5..0] Out;', `"count"[99999..0] Out; } Timing { ${'WaveformTable t { }'.repeat(14)} } Signals {`, 'limit'],
  ['STIL 1.0;', `STIL 1.0; ${'a {'.repeat(200_000)}`, 'limit'],
])('refuses %s changed (%#)', async (from, to, message) => {
  const { message: found, position } = await refusal(netlist, edited([from, to]));
  expect(found).toContain(message);
  expect(position).toBeDefined();
});

test('says what it does not check', async () => {
  const codes = async (...edits: [string, string][]) =>
    (await plan(netlist, edited(...edits))).diagnostics.map(({ code }) => code);
  expect(await codes(['"bit4"', '"renamed"'])).toEqual(['scan-cell-names']);
  expect(await codes(['{ "scan_in" = 001100', '{ "scan_out" = LLLLLL; "scan_in" = 001100'])).toEqual([
    'unchecked-values',
  ]);
  const { diagnostics } = await plan(netlist, edited(['Call "capture" { "_pi" = P110N; }', '']), true);
  expect(diagnostics).toMatchObject([{ code: 'no-launch' }]);
});

test('the fingerprint follows the patterns', async () => {
  const of = async (...edits: [string, string][]) =>
    fingerprintStimulus((await plan(netlist, edited(...edits))).recipe);
  expect(await of(['"reset":', '"clear":'])).toBe(await of());
  expect(await of(['001100', '001101'])).not.toBe(await of());
});

test.each([false, true])('what is written passes on a tester, and reads back the same (launch: %s)', async (launch) => {
  for (let seed = 1; seed <= 8; seed++) {
    const design = (await randomScanDesign(seed)).netlist;
    const { stil, responses } = await randomStil(design, 12, launch);
    expect(applySerially(design, stil.text, {}, () => 2).passes).toBe(true);
    expect(await run(design, { stil })).toMatchObject({
      responses,
      wrong: 0,
      compared: responses.join('').length,
      diagnostics: [],
    });
  }
});

test.each([1, 2, 3])(
  'transition faults fare the same under STIL as under the vectors it came from (%i)',
  async (seed) => {
    const design = (await randomScanDesign(seed)).netlist;
    const verdicts = async (options: object) =>
      (await gradeFaults(design, { ...options, model: 'transition' })).faults.map(({ vector }) => vector);
    const direct = await verdicts({ random: 30, scan: true, clocks: ['clk'], hold: { reset: '0' } });
    expect(await verdicts({ stil: (await randomStil(design, 30, true)).stil })).toEqual(direct);
    expect(direct.filter(Boolean).length).toBeGreaterThan(50);
  },
);

test('is not written for flip-flops outside the chains', async () => {
  const plain = await verilog(
    'module top (input clk, reset, a, output q); xor (d, a, q); DFF f (.D(d), .CLK(clk), .Q(q)); endmodule',
  );
  await expect(randomStil(plain, 1, false)).rejects.toThrow('none was found through 1 flip-flop: f');
});

test('survives mutation', () => fuzzReader([SAMPLE], (text) => run(netlist, { stil: { path: 'fuzz.stil', text } })));
