import { describe, expect, test } from 'vitest';
import { describeNetlist, gradeFaults, simulate } from '../../src/index.js';
import { verilog } from '../support/netlists.js';

describe('unknown cells', () => {
  const text =
    'module top(input a, output y, z); RAM m(.A(a), .Q(y)); ROM n(.A(a), .Q(z)); FILL f(.VDD(p), .VSS(g)); endmodule';

  test('are all listed', () =>
    expect(verilog(text)).rejects.toThrow(/nothing defines 2 cells: RAM, ROM[^]*--black-box/));

  test('can be black boxes', async () => {
    const netlist = await verilog(text, { blackBoxes: true });
    expect(netlist.diagnostics.map(({ code }) => code)).toEqual(['power-only-cells', 'black-box']);
    expect((await simulate(netlist, { vectors: ['1'] })).responses).toEqual(['XX']);
  });
});

test('ports that only feed power pins are no inputs', async () => {
  const cells = 'module INV(output Y, input A, input VPWR, input VGND); not (Y, A); endmodule';
  const netlist = await verilog(
    'module top(input VPWR, VGND, a, output y); INV u(.Y(y), .A(a), .VPWR(VPWR), .VGND(VGND), .VPB(VPWR)); endmodule',
    { cells },
  );
  expect(describeNetlist(netlist)).toMatchObject({ inputs: ['a'], faults: 8 });
});

test('a fault on an output pin does not reach back into the cell', async () => {
  const cells = 'module BOTH(output Y, N, input A); buf (Y, A); not (N, Y); endmodule';
  const netlist = await verilog('module top(input a, output y, n); BOTH u(y, n, a); endmodule', { cells });
  expect((await simulate(netlist, { vectors: ['0', '1'], inject: 'u/Y sa0' })).responses).toEqual(['01', '00']);
});

test('a fault on an input pin reaches every gate behind it, and no other reader of the net', async () => {
  const cells = 'module TWO(output Y, N, input A); buf (Y, A); not (N, A); endmodule';
  const netlist = await verilog('module top(input a, output y, n, z); TWO u(y, n, a); buf (z, a); endmodule', {
    cells,
  });
  expect((await simulate(netlist, { vectors: ['1'], inject: 'u/A sa0' })).responses).toEqual(['011']);
});

test('drivers are resolved, with pulls the weakest', async () => {
  const netlist = await verilog(`module top(input a, b, output plain, pulled, anded); wand anded; pullup (pulled);
    assign plain = a; assign plain = b; assign pulled = a; assign anded = a; assign anded = b; endmodule`);
  const { responses } = await simulate(netlist, { vectors: ['01', '0Z', 'ZZ', 'Z1'] });
  expect(responses).toEqual(['X00', '000', 'Z1Z', '111']);
});

test('an inout is driven from both sides', async () => {
  const cells = 'module PAD(inout P, input A, E, output Y); bufif1 (P, A, E); buf (Y, P); endmodule';
  const netlist = await verilog('module top(inout p, input a, e, output y); PAD u(p, a, e, y); endmodule', { cells });
  expect((await simulate(netlist, { vectors: ['Z11', '010', 'Z10', '011'] })).responses).toEqual([
    '11',
    '00',
    'ZX',
    'XX',
  ]);
});

test('a unit delay is one for each cell, however it is built', async () => {
  const cells = 'module SLOW(output Y, input A); not #7 (n, A); not #7 (Y, n); endmodule';
  const netlist = await verilog('module top(input a, output y); SLOW u(y, a); endmodule', { cells, delay: 'unit' });
  expect((await simulate(netlist, { vectors: ['1'], waveform: ['y'] })).waveform!.times).toEqual(['0ns', '1ns']);
});

test('faults in a cell are equivalent when they leave the same function', async () => {
  const library = {
    path: 'cells.lib',
    text: 'library(l) { cell(AOI) { pin(A, B, C) { direction: input; } pin(Y) { direction: output; function: "!(A B + C)"; } } }',
  };
  const netlist = await verilog('module top(input a, b, c, output y); AOI u(.A(a), .B(b), .C(c), .Y(y)); endmodule', {
    libraries: [library],
  });
  const { faults } = await gradeFaults(netlist, { random: 1, include: ['u'] });
  const classOf = Object.fromEntries(faults.map((fault) => [`${fault.pin} ${fault.type}`, fault.class]));
  expect([classOf['A sa0'], classOf['C sa1']]).toEqual([classOf['B sa0'], classOf['Y sa0']]);
  expect(new Set(Object.values(classOf)).size).toBe(6);
});

describe('is refused before it is expanded', () => {
  const tower = (levels: number, copies: string[]) =>
    'module m0(input a); not (b, a); endmodule\n' +
    Array.from(
      { length: levels },
      (_, level) => `module m${level + 1}(input a); m${level} ${copies.map((name) => `${name}(a)`)}; endmodule`,
    ).join('\n');

  test('forty modules that each hold two of the one before', () =>
    expect(verilog(tower(40, ['left', 'right']))).rejects.toThrow('limit of 20,000,000 gates'));

  test('a hierarchy 5,000 deep', () =>
    expect(verilog(tower(5000, ['only']))).rejects.toThrow('limit of 256 levels of hierarchy'));

  test('a module that holds itself', () =>
    expect(verilog('module a(input i); b u(i); endmodule module b(input i); a u(i); endmodule')).rejects.toThrow(
      /holds itself|includes itself/,
    ));
});
