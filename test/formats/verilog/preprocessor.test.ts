import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadNetlist } from '../../../src/api/load.js';
import { scratchFolder } from '../../support/scratch.js';
import { load, refusal, responses, run, top } from './helpers.js';

const scratch = scratchFolder();
const showing = (value: string) => top('input a, output [3:0] y', `assign y = ${value};`);

test.each([
  ['`define V 5 // five\n', '`V', '0101'],
  ['`define W 4\n', "`W'd6", '0110'],
  ['`define V 1 + \\\r\n 2 /* and\n then */ + 4\n', '`V', '0111'],
  ["`define PAIR(x, y) {x, y}\n`define ONE 1'b1\n", "`PAIR({`ONE, a}, `PAIR(a, 1'b1))", '1001'],
  ['`define V 1\n`undef V\n`ifdef V\n`define U 1\n`else\n`define U 2\n`endif\n', '`U', '0010'],
  ['`define B\n', '`ifdef A `ifdef B 1 `else 2 `endif `elsif B 3 `elsif B 4 `else 5 `endif', '0011'],
  ['`ifndef A\n`else\n not Verilog `UNDEFINED // `endif\n "`endif" \n`endif\n', '7', '0111'],
])('%j', async (head, value, expected) => expect(await run(head + showing(value), '0')).toBe(expected));

test('macros come from the caller, and from earlier files', async () => {
  const options = { defines: { LOW: "2'b01" }, library: "`define HIGH 2'b10" };
  expect(await run(showing('{`HIGH, `LOW}'), '0', options)).toBe('1001');
});

test('a file is included from beside the one that names it, and errors point into it', async () => {
  mkdirSync(scratch('inner'));
  scratch('inner/first.vh', '`include "second.vh"\n');
  scratch('inner/second.vh', '`define V 9\n');
  const path = scratch('main.v', `\`include "inner/first.vh"\n${showing('`V')}`);
  expect(responses(await loadNetlist(path), '0')).toBe('1001');
  scratch('inner/second.vh', '\nwrong');
  await expect(loadNetlist(path)).rejects.toThrow(/second\.vh:2:1: error: expected 'module'/);
});

test("a timescale carries on through the netlist's files, but not from a library into them", async () => {
  const [first, second] = ['`timescale 1ps/1ps\n', showing('a')].map((text, index) => ({ path: `${index}.v`, text }));
  expect((await loadNetlist([first, second])).circuit.timeUnit).toBe(1000);
  expect((await load(second.text, { library: first.text })).circuit.timeUnit).toBe(1e6);
});

test.each([
  [`\n${showing('`NOWHERE')}`, 'undefined-macro', 3],
  [`\`define BAD ) 1\n${showing('`BAD')}`, 'syntax', 3],
  ['\n`ifdef A\n', 'syntax', 2],
  ['\n`endif\n', 'syntax', 2],
  ['\n`include "missing.vh"\n', 'unreadable-file', 2],
  ['\n`timescale 1ps/1ns\n', 'syntax', 2],
  ['\n`unconnected_drive pull1\n', 'unsupported-verilog', 2],
  [`\`default_nettype none\n${top('input a, output y', 'not (n, a); not (y, n);')}`, 'undeclared', 3],
])('refuses %j', async (text, code, line) => expect(await refusal(text)).toMatchObject({ code, line }));
