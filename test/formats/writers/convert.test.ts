import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { convertNetlist } from '../../../src/api/convert.js';
import { loadNetlist } from '../../../src/api/load.js';
import type { Netlist } from '../../../src/netlist/netlist.js';
import { compile } from '../../../src/netlist/compile/compile.js';
import { fuzzReader } from '../../support/fuzz.js';
import { clockPorts, compileDesign, randomDesign, randomRows } from '../../support/random-design.js';
import { seededRandom } from '../../support/random.js';
import { walk } from '../icarus.js';
import { allRows, refusal, respond, run } from '../responses.js';
import { converted, EXTENSIONS, fromXml, messages, noisyRows, VERSION_1, WORKED_CELLS } from './helpers.js';

describe.each(['xml', 'verilog'] as const)('converting to %s', (format) => {
  test.each(['annotated', 'unit', 'zero'] as const)(
    'keeps each change of random designs, with %s delays',
    async (delay) => {
      for (let seed = 1; seed <= 6; seed++) {
        const features = {
          flipFlops: 4,
          clockTree: seed % 3 > 0,
          resets: seed % 3 > 0,
          cells: true,
          latches: seed % 3 > 0,
          tristates: true,
          delays: 0.7,
        };
        const design = randomDesign(seed, features);
        const scan = seed % 2 === 0;
        // A scan load skips a flip-flop's own delay, but not the gate that Verilog needs for a rise and a fall that differ.
        for (const { type, delay } of design.gates)
          if (scan && format === 'verilog' && type === 'flip-flop') delay?.fill(2);
        const { design: modules } = compileDesign(design);
        // Where neither wins, Verilog gets a table and a warning; the test of version 1 covers that.
        for (const { logic, inputs } of modules.top.elements)
          if (format === 'verilog' && inputs.length === 4 && 'clear' in logic) Object.assign(logic, { both: seed % 2 });
        const before = compile(modules, { delay });
        const after = await converted(before, format);

        const rows = randomRows(seed, design, 20, { unknowns: 0.05, scan });
        const options = { clocks: clockPorts(design), period: '200ns', scan };
        const added = after.inputs.length > before.inputs.length ? { clocks: ['clock'] } : {};
        expect(await run(after, rows, { ...options, ...added }), `seed ${seed}`).toEqual(
          await run(before, rows, options),
        );
        if (!added.clocks) expect(after.pins.count).toBe(before.pins.count);
      }
    },
  );

  test('keeps all that version 1 of the XML can say', async () => {
    const before = await loadNetlist(VERSION_1, { delay: 'annotated' });
    const after = await converted(before, format);
    const { below, chance } = seededRandom(9);
    // One input changes at a time, since a table takes changes one by one.
    const rows = walk(4, 300, below).flatMap((row, index, all) => {
      const unknown = [...row].map((bit, at) => (index > 0 && bit !== all[index - 1][at] ? 'X' : bit)).join('');
      return chance(0.1) ? [`${unknown}Z`, `${row}Z`] : [`${row}Z`];
    });
    expect(await run(after, rows, { period: '20ns' })).toEqual(await run(before, rows, { period: '20ns' }));
    const summary = ({ checks }: Netlist) =>
      checks.map(({ kind, limit, reference, data }) => [
        kind,
        limit,
        ...[reference, data].flatMap((event) => [event?.pin, event?.edge, !event?.condition]),
      ]);
    expect(summary(after)).toEqual(summary(before));
    const { diagnostics } = await convertNetlist(before, format);
    expect(diagnostics.map(({ code }) => code)).toEqual(
      format === 'xml' ? [] : ['storage-table', 'renamed-port', 'renamed-port'],
    );
  });

  test.each(['SPELLINGS', 'DRIVERS', 'BOTH_LOW', 'BOTH_HELD', 'JK', 'BANK', 'GATE', 'TABLE_FF', 'SHIFT'])(
    'keeps the Liberty cell %s',
    async (top) => {
      const before = await loadNetlist([], { libraries: [WORKED_CELLS], top });
      const rows = walk(before.inputs.length, 200, seededRandom(4).below);
      expect(await respond(await converted(before, format), rows)).toEqual(await respond(before, rows));
    },
  );

  test('gives a file that loads, for any design that does', () =>
    fuzzReader(
      [readFileSync(VERSION_1, 'utf8')],
      async (text) => {
        const { text: written } = await convertNetlist(await loadNetlist({ path: 'fuzz.xml', text }), format);
        await expect(loadNetlist({ path: `written.${EXTENSIONS[format]}`, text: written })).resolves.toBeDefined();
      },
      40,
    ));
});

describe('converting', () => {
  const NAMES = [
    '0',
    '1',
    '-',
    '$1',
    "1'b0",
    'a b',
    'x[0]',
    'x',
    'a,b=c',
    '<&">',
    '\\',
    '(clock)',
    '!n',
    'module',
    '__proto__',
    'é\t',
    'gnd',
    '#',
  ];
  const oddlyNamed = () => {
    const ports = NAMES.map(
      (name, index) =>
        `${JSON.stringify(name)}: {"direction": "${index % 2 ? 'output' : 'input'}", "bits": [${index}]}`,
    );
    const cells = NAMES.flatMap((name, index) =>
      index % 2
        ? [
            `${JSON.stringify(name)}: {"type": "$lut", "parameters": {"LUT": "0010"}, "connections": {"A": [${index - 1}, ${(index + 1) % NAMES.length}], "Y": [${index}]}}`,
          ]
        : [],
    );
    return loadNetlist({ path: 'odd.json', text: `{"modules": {"and": {"ports": {${ports}}, "cells": {${cells}}}}}` });
  };

  test.each(['xml', 'verilog', 'bench'] as const)('%s takes any name', async (format) => {
    const before = await oddlyNamed();
    const rows = noisyRows(before.inputs.length, 40);
    expect(await respond(await converted(before, format), rows)).toEqual(await respond(before, rows));
  });

  test('XML keeps every name, and the others say which ports they rename', async () => {
    const before = await oddlyNamed();
    expect((await converted(before, 'xml')).design.top.ports.map(({ name }) => name)).toEqual(NAMES);
    expect(await messages(before, 'xml')).toEqual([]);
    expect(await messages(before, 'verilog')).toContainEqual(
      expect.stringContaining("the port 'a b' is written as 'a_b'"),
    );
  });

  test('XML that was written converts to itself', async () => {
    const once = await converted(await loadNetlist(VERSION_1), 'xml');
    expect((await convertNetlist(await converted(once, 'xml'), 'xml')).text).toBe(
      (await convertNetlist(once, 'xml')).text,
    );
  });

  test.each(['verilog', 'bench'] as const)('every function of three inputs stays exact in X as %s', async (format) => {
    const tables = allRows(8).map(
      (bits, index) =>
        `<truth-table in="a" out="y[${index}]">${allRows(3)
          .map((row, at) => `${row}:${bits[at]}`)
          .join(';')}</truth-table>`,
    );
    const text = `<netlist version="1"><module name="m"><input name="a" width="3"/><output name="y" width="256"/>${tables.join('')}</module></netlist>`;
    const before = await loadNetlist({ path: 'all.xml', text });
    expect(await respond(await converted(before, format), allRows(3, '01XZ'))).toEqual(
      await respond(before, allRows(3, '01XZ')),
    );
  });
});

describe('converting to .bench', () => {
  test('keeps the responses of random clocked designs, under scan too', async () => {
    for (let seed = 1; seed <= 9; seed++) {
      const design = randomDesign(seed, { flipFlops: 4, clockTree: seed % 3 > 0, cells: true });
      const before = compileDesign(design);
      const scan = seed % 2 === 0;
      const rows = randomRows(seed, design, 20, { unknowns: 0.05, scan });
      const expected = await respond(before, rows, { clocks: clockPorts(design), scan, init: '0' });
      expect(await respond(await converted(before, 'bench'), rows, { scan, init: '0' }), `seed ${seed}`).toEqual(
        expected,
      );
    }
  });

  test('keeps constants, and warns of what it leaves out', async () => {
    const before = await fromXml(
      `<output name="c" width="5"/><assign to="c" from="4'b01xz,1'bz"/><flip-flop q="y" d="a" clock="b" initial="1" delay="1"/>`,
    );
    expect(await respond(await converted(before, 'bench'), ['0', '1'])).toEqual(['X01XZZ', '001XZZ']);
    expect((await convertNetlist(before, 'bench')).diagnostics.map(({ code }) => code).sort()).toEqual([
      'implicit-clock',
      'lost-delays',
      'lost-initial',
      'undefined-nets',
    ]);
  });

  test.each([
    ['<latch q="y" d="a" enable="b"/>', 'a latch'],
    ['<tristate out="y" in="a" enable="b"/>', 'a tristate driver'],
    ['<gate type="buf" out="y" in="a"/><gate type="buf" out="y" in="b"/>', 'a net with several drivers'],
    ['<flip-flop q="y" d="a" clear="b"/>', 'an asynchronous clear or preset'],
    ['<flip-flop q="y" d="a" clock="!b"/>', 'a flip-flop on the falling edge'],
    ['<flip-flop q="y" d="b" clock="b"/>', 'a clock that is also used as data'],
    ['<flip-flop q="q" d="y" clock="a"/><flip-flop q="y" d="q" clock="b"/>', 'a second clock'],
    ['<flip-flop q="y" d="a" clock="c"/><gate type="and" out="c" in="a b"/>', 'a clock that is not an input'],
  ])('refuses %s', async (body, what) => {
    expect(await refusal(async () => convertNetlist(await fromXml(body), 'bench'))).toMatch(
      new RegExp(`^\\d+:\\d+ .bench cannot hold ${what}, as at`),
    );
  });
});
