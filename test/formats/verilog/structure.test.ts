import { describe, expect, test } from 'vitest';
import { load, refusal, responses, run, top } from './helpers.js';

describe('ports and buses', () => {
  test('old-style ports are in the order of the list, not of their declarations', async () => {
    const netlist = await load(top('y, b, a', 'input a; input [0:1] b; output y; wire y; and (y, a, b[0]);'));
    expect(netlist.inputs.map(({ name }) => name)).toEqual(['b[0]', 'b[1]', 'a']);
    expect(responses(netlist, '101 011')).toBe('1 0');
  });

  test('an ANSI declaration carries over to the names after it', async () => {
    expect(await run(top('input wire [1:0] a, b, output [3:0] y', 'assign y = {b, a};'), '10_01')).toBe('0110');
  });

  test('a port may be a concatenation under a name of its own', async () => {
    const text = top('.a({\\a[1] , \\a[0] }), y', 'input \\a[1] , \\a[0] ; output y; buf (y, \\a[1] );');
    expect((await load(text)).design.top.ports[0]).toMatchObject({ name: 'a', range: { left: 1, right: 0 } });
    expect(await run(text, '10 01')).toBe('1 0');
  });

  test.each([
    ['a[2:1]', '0001'],
    ['up[1:2]', '0001'],
    ["{a[0], up[0], 2'bzx}", '11zx'],
    ['{2{a[3:2]}}', '1010'],
    ['a[0+:2]', '0011'],
    ['up[2-:3]', '0101'],
    ["4'hA", '1010'],
    ["4 'd 9", '1001'],
    ["3'bx1", '0xx1'],
    ["'bz", 'zzzz'],
    ["2'sb10", '1110'],
    ['~a[0]', '1110'],
    ["8'o17_2", '1010'],
    ["{{0{1'b1}}, a}", '1011'],
  ])('%s', async (expression, expected) => {
    const text = top('input [3:0] a, output [3:0] y', `wire [0:3] up = a; assign y = ${expression};`);
    expect(await run(text, '1011')).toBe(expected);
  });

  test('an escaped name is neither a bus bit nor a keyword, and is the same as its plain spelling', async () => {
    const body =
      'wire [0:0] n; wire \\n[0] , \\wire ; assign n = \\a , \\wire = a; not (\\n[0] , \\wire ); assign y = {n[0], \\n[0] };';
    expect(await run(top('input a, output [1:0] y', body), '0 1')).toBe('01 10');
  });

  test('names such as __proto__ are ordinary', async () => {
    const inner = 'module constructor(input __proto__, output toString); not valueOf(toString, __proto__); endmodule';
    expect(
      await run(inner + top('input a, output y', 'constructor __proto__(.__proto__(a), .toString(y));'), '0'),
    ).toBe('1');
  });

  test('attributes are skipped, whatever their strings hold', async () => {
    const text = `(* top = 1, src = "a *) //b" *) ${top('(* keep *) input a, output y', '(* x *) not (y, a);')}`;
    expect(await run(text, '0')).toBe('1');
  });
});

describe('gates and nets', () => {
  test.each([
    ['and', '0001x'],
    ['nand', '1110x'],
    ['or', '01111'],
    ['nor', '10000'],
    ['xor', '0110x'],
    ['xnor', '1001x'],
    ['bufif0', '0z1zz'],
    ['bufif1', 'z0z1x'],
    ['notif0', '1z0zz'],
    ['notif1', 'z1z0x'],
    ['nmos', 'z0z1z'],
    ['rpmos', '0z1zz'],
  ])('%s', async (gate, expected) => {
    const outputs = await run(top('input a, b, output y', `${gate} (strong0, strong1) g(y, a, b);`), '00 01 10 11 z1');
    expect(outputs.replaceAll(' ', '')).toBe(expected);
  });

  test('a buffer may have several outputs, and a statement several gates', async () => {
    expect(await run(top('input a, output x, y, z', 'not g(x, y, a), (z, x);'), '0')).toBe('110');
  });

  test.each([
    ['tri y;', 'z 0 x 1'],
    ['wand y;', 'z 0 0 1'],
    ['wor y;', 'z 0 1 1'],
    ['tri0 y;', '0 0 x 1'],
    ['tri1 y;', '1 0 x 1'],
    ['pullup (y);', '1 0 x 1'],
    ['supply0 y;', '0 0 0 0'],
  ])('two drivers and %s', async (declaration, expected) => {
    const text = top('a, b, y', `input a, b; output y; ${declaration} assign y = a, y = b;`);
    expect(await run(text, 'zz 0z 01 z1')).toBe(expected);
  });

  test('an inout is driven from both sides', async () => {
    const pad = "module pad(inout p, input e, d, output q); assign p = e ? d : 1'bz; buf (q, p); endmodule";
    expect(await run(pad + top('inout p, input e, d, output q', 'pad u(p, e, d, q);'), 'z11 001 011')).toBe('11 00 xx');
  });

  test('tran joins two nets, in both directions', async () => {
    expect(await run(top('inout p, q', 'tran (p, n); tran t(n, q);'), '1z z0 zz 10')).toBe('11 00 zz xx');
  });

  test('a pin or the left of an assign declares a net, even after it is read', async () => {
    expect(await run(top('input a, output y', 'assign y = m; assign m = n; not (n, a);'), '0')).toBe('1');
  });

  test('an operator becomes one gate, named after the net that it drives', async () => {
    const { design } = await load(top('input a, b, c, output y, z', 'assign y = ~(a & b & c), z = a;'));
    expect(design.top.elements).toMatchObject([{ name: 'y', logic: { name: 'nand' }, inputs: [0, 1, 2] }]);
    expect(design.top.assignments).toEqual([{ target: 4, source: 0 }]);
  });

  test('unnamed gates on one net get different names', async () => {
    const { design } = await load(top('input a, b, output y', 'bufif0 (y, a, b); bufif1 (y, b, a);'));
    expect(design.top.elements.map(({ name }) => name)).toEqual(['y', 'y$2']);
  });
});

describe('delays', () => {
  const delaysOf = async (head: string, body: string, corner?: 'min' | 'max') =>
    (await load(head + top('input a, output y', body), { corner })).design.top.elements[0].delay;

  test.each([
    ['', 'buf #2 (y, a);', [2e6]],
    ['', 'buf #0.0625 (y, a);', [62_500]],
    ['`timescale 1ns/10ps\n', 'buf #(0.145, 0.144) (y, a);', [150_000, 140_000]],
    ['`timescale 10 ps / 1 ps\n', 'bufif1 #(1, 2, 3e-1) (y, a, a);', [10_000, 20_000, 3000]],
    ['', 'parameter D = 1.5; assign #(D * 2) y = a;', [3e6]],
    ['', 'wire #1 n = ~a; assign y = n;', [1e6]],
  ])('%s %s', async (head, body, expected) => expect(await delaysOf(head, body)).toEqual(expected));

  test.each([
    ['min', 1e6],
    [undefined, 2e6],
    ['max', 3e6],
  ] as const)('the corner %s', async (corner, expected) => {
    expect(await delaysOf('', 'buf #(1:2:3) (y, a);', corner)).toEqual([expected]);
  });
});

describe('hierarchy', () => {
  const inverter =
    'module inverter #(parameter W = 1, M = 0) (input [W-1:0] a, output [W-1:0] y); assign y = ~a ^ M; endmodule\n';

  test('connections may be named, positional, empty, constant or expressions', async () => {
    const inner = 'module inner(input a, b, output y, z); assign y = a & b, z = a | b; endmodule\n';
    const body = "inner u(.z(y[2]), .y(), .a(a), .b(1'b0)); inner v(~a, 1, , y[1]), w(a, 1, y[0]);";
    expect(await run(inner + top('input a, output [2:0] y', body), '0 1')).toBe('010 111');
  });

  test.each([
    'inverter #(3, 1) u(a, y);',
    'inverter #(.M(1), .W($clog2(8))) u(a, y);',
    'inverter u(a, y); defparam u.W = 3, u.M = 1;',
  ])('%s', async (body) => expect(await run(inverter + top('input [2:0] a, output [2:0] y', body), '100')).toBe('010'));

  test('an array shares a connection as wide as the port, and splits a wider one', async () => {
    const pair = 'module pair(input [1:0] a, m, output [1:0] y); and g[1:0] (y, a, m); endmodule\n';
    const netlist = await load(top('input [3:0] a, input [1:0] m, output [3:0] y', 'pair u[0:1] (a, m, y);') + pair);
    expect(responses(netlist, '0111_01 1001_11')).toBe('0101 1001');
    expect(netlist.scopes.map(({ name }) => name)).toEqual(['top', 'u[0]', 'u[1]']);
  });

  test.each([
    ['7 / 2 + 7 % 4', 6],
    ['2 ** 3 - -1', 9],
    ["4'hf + 4'h1", 16],
    ['-8 >>> 1', 252],
    ['(3 > 2) ? 1 << 4 : 0', 16],
    ["{2'b10, {2{1'b1}}}", 11],
    ['2.5 * 3', 8],
    ['"A"', 65],
  ])('the constant %s', async (expression, expected) => {
    const text = top('input a, output [7:0] y', `localparam [7:0] P = ${expression}; assign y = P;`);
    expect(parseInt(await run(text, '0'), 2)).toBe(expected);
  });
});

describe('refusals name the line', () => {
  test.each([
    ['assign y = a + 1;', 'behavioural-verilog'],
    ['always @* case (a) 0: r = 1; endcase', 'behavioural-verilog'],
    ['always @* r = a[0];', 'behavioural-verilog'],
    ['initial $display("x");', 'behavioural-verilog'],
    ['generate endgenerate', 'behavioural-verilog'],
    ['reg [1:0] memory [0:3];', 'behavioural-verilog'],
    ['assign y = a[a];', 'behavioural-verilog'],
    ['assign y = a[2];', 'bad-select'],
    ['assign y = a[0:1];', 'bad-select'],
    ['assign y = typo;', 'undeclared'],
    ['assign r = a;', 'not-a-net'],
    ["assign y = 2'b12;", 'syntax'],
    ['assign y = 1 / 0;', 'bad-constant'],
    ['and (y, a, a);', 'width-mismatch'],
    ['bufif1 (y, r);', 'wrong-terminals'],
    ['not g(y, r); not g(y, r);', 'declared-twice'],
    ['wire [3:0] a;', 'declared-twice'],
    ['input extra;', 'bad-port'],
    ['not #(1, 2, 3, 4) (y, r);', 'bad-delay'],
    ['not #2ps (y, r);', 'bad-delay'],
    ['tranif1 (y, r, r);', 'unsupported-verilog'],
    ['buf (weak0, weak1) (y, r);', 'unsupported-verilog'],
    ['wire #3 slow; NAND2 g(.A(r), .B(r), .Y(slow));', 'unsupported-verilog'],
    ['trireg held; nmos (held, r, r);', 'unsupported-verilog'],
    ['not (y, r) endmodule', 'syntax'],
    ['defparam nobody.P = 1;', 'undeclared'],
  ])('%s', async (line, code) => {
    expect(await refusal(top('input [1:0] a, output y', `reg r;\n${line}`))).toMatchObject({ code, line: 3 });
  });

  test('behavioural code comes with the command that would synthesise it', async () => {
    expect((await refusal(top('input a, output y', 'assign y = a * a;'))).hint).toMatch(
      /yosys -p ".*synth.*" design\.v/,
    );
  });

  test('a module is defined once', async () => {
    const text = top('input a, output y', 'not (y, a);');
    expect(await refusal(text + text)).toMatchObject({ code: 'duplicate-module', line: 4 });
  });
});
