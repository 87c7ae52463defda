import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { yosysCell } from '../../../src/formats/yosys/cells.js';
import { findLines } from '../../../src/netlist/names.js';
import { runIn } from '../../support/flow.js';
import { fuzzReader } from '../../support/fuzz.js';
import { seededRandom } from '../../support/random.js';
import { scratchFolder } from '../../support/scratch.js';
import { describeWith, icarusResponses, walk } from '../icarus.js';
import { refusal, respond } from '../responses.js';

const SAMPLE = 'test/formats/yosys/fixtures/sample.json';
const MODELS = '/usr/share/yosys/simcells.v';
const scratch = scratchFolder();
const load = (text: string) => loadNetlist({ path: 'test.json', text });

describe('reading Yosys JSON', () => {
  test('ports in the order written, buses, constants, aliases, tables and initial values', async () => {
    const netlist = await loadNetlist(SAMPLE);
    expect([...netlist.inputs, ...netlist.outputs].map(({ name }) => name).join(' ')).toBe(
      '22 7[4] 7[5] y[4] y[3] y[2] y[1] y[0] café',
    );
    expect(await respond(netlist, ['001', '101', '110'])).toEqual(['011Z01', '001Z01', '100Z11']);
    expect(findLines(netlist, 'state')).toHaveLength(2);
  });

  test('a word-level cell is an error only in a module that is used', async () => {
    expect(await refusal(() => loadNetlist(SAMPLE, { top: 'unused' }))).toContain(
      "5:35 '$add' is one of Yosys's word-level cells",
    );
  });

  test.each(
    [
      ['{"format": "gatewheel-faults"}', '1:1 this JSON has no "modules"'],
      ['{"modules": {"m": 3}}', '1:13 "m" here must be an object'],
      ['{"modules": {"m": {},\n"m": {}}}', '2:1 "m" is given twice'],
      [
        '{"modules": {"m": {"ports": {"a": {"direction": "input", "bits": [true]}}}}}',
        '"bits" here must be a list of signal numbers',
      ],
      ['{"modules": {}', "1:15 expected ',' or '}'"],
      ['['.repeat(200_000), 'limit of 500 levels of nesting'],
    ].map(([text, message]) => ({ text, message })),
  )('refuses with $message', async ({ text, message }) => {
    expect(await refusal(() => load(text))).toContain(message);
  });

  test.each(['$_DFF_', '$_DFF_PP_', '$_DFF_P0P_', '$_AND_P_', '$_TBUF_N_', 'DFF', '__proto__'])(
    '%s is no cell of Yosys',
    (name) => {
      expect(yosysCell(name)).toBeUndefined();
    },
  );

  test('a register with set and reset follows them for as long as they act', async () => {
    const netlist = await loadNetlist({
      path: 'test.blif',
      text: '.inputs s r\n.outputs q\n.subckt $_DFFSR_PPN_ C=s D=s S=s R=r Q=q',
    });
    expect(await respond(netlist, ['11', '10', '11'])).toEqual(['1', '0', '1']);
  });

  test('gives a result or a located error for any text', () => fuzzReader([readFileSync(SAMPLE, 'utf8')], load, 100));
});

describeWith(['yosys', 'iverilog'], 'what Yosys writes', () => {
  const { below } = seededRandom(7);

  test.skipIf(!existsSync(MODELS))(
    'each of its gates and registers agrees with its own model',
    async () => {
      const cells = [...readFileSync(MODELS, 'utf8').matchAll(/^module \\(\$_\w+) \((.*)\)/gm)].filter(
        ([, name]) => name !== '$_FF_',
      );
      expect(cells.length).toBeGreaterThan(140);
      // The models act on edges alone. So set and reset never act together here, and loaded data changes only between loads.
      const signal = (name: string, pin: string, place: number) => {
        const level = (index: number, active: string) => (name.split('_')[2][index] === 'P' ? active : `~(${active})`);
        if (/DFFSR/.test(name) && pin === 'S') return level(1, 'a[18] & a[17] & a[16]');
        if (/DFFSR/.test(name) && pin === 'R') return level(2, 'a[19] & ~a[17] & ~a[16]');
        if (/ALDFF/.test(name) && pin === 'L') return level(1, 'a[18] & a[17] & a[16] | a[19] & ~a[17] & ~a[16]');
        return pin === 'AD' ? 'a[16]' : `a[${place}]`;
      };
      const instances = cells.map(([, name, list], index) => {
        const pins = list
          .split(', ')
          .slice(0, -1)
          .map((pin, place) => signal(name, pin, place));
        return `\\${name} u${index} (${pins}, y[${index}]);`;
      });
      const top = scratch(
        'rack.v',
        `module rack (input [0:19] a, output [0:${cells.length - 1}] y);\n${instances.join('\n')}\nendmodule`,
      );
      const netlist = await loadNetlist(top);
      // Bit 16 moves only while bits 18 and 19 keep those pins idle.
      const rows: string[] = [];
      for (const row of walk(20, 4000, below)) {
        const last = rows.at(-1) ?? row;
        if (last[16] !== row[16]) rows.push(`${last.slice(0, 18)}00`, `${row.slice(0, 18)}00`);
        rows.push(row);
      }
      expect((await respond(netlist, rows)).slice(1000)).toEqual(
        icarusResponses(netlist, [top, MODELS], rows).slice(1000),
      );
    },
    60_000,
  );

  test('its JSON, BLIF and Verilog all behave as the source does in Icarus', async () => {
    const source = scratch(
      'source.v',
      `module step (input [3:0] a, b, output [4:0] sum); assign sum = a + b; endmodule
      module top (input clock, reset_n, enable, clear, input [3:0] a, output reg [3:0] total, output reg [0:1] seen = 2'b10,
                  output reg held = 0, output [5:2] mixed);
        wire [4:0] sum;
        step adder (total, a, sum);
        always @(posedge clock or negedge reset_n) if (!reset_n) total <= 5; else if (enable) total <= sum[3:0];
        always @(posedge clock) if (clear) seen <= 0; else if (enable) seen <= {seen[1], a[0]};
        always @* if (clear) held = a[3];
        assign mixed = {sum[4], 1'b1, a[1], enable ? a[2] : total[0]};
      endmodule`,
    );
    const [json, blif, verilog] = ['json', 'blif', 'v'].map((extension) => scratch(`top.${extension}`));
    const script = `synth -top top; write_json ${json}; write_blif -icells -conn -cname ${blif}; write_verilog -noexpr ${verilog}`;
    runIn('.', 'yosys', '-q', '-p', script, source);
    const rows = walk(8, 1500, below);
    const fromJson = await loadNetlist(json);
    const expected = icarusResponses(fromJson, [source], rows);
    expect(await respond(fromJson, rows)).toEqual(expected);
    expect(await respond(await loadNetlist(verilog), rows)).toEqual(expected);

    // BLIF lists the bits of a bus the other way round.
    const fromBlif = await loadNetlist(blif);
    const reorder = (row: string, from, to) =>
      to.map(({ name }) => row[from.findIndex((bit) => bit.name === name)]).join('');
    const responses = await respond(
      fromBlif,
      rows.map((row) => reorder(row, fromJson.inputs, fromBlif.inputs)),
    );
    expect(responses.map((row) => reorder(row, fromBlif.outputs, fromJson.outputs)).slice(200)).toEqual(
      expected.slice(200),
    );
  }, 60_000);
});
