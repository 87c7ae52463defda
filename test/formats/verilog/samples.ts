import { readFileSync } from 'node:fs';

const COUNTER_CELLS = readFileSync(new URL('../../../netlists/counter/cells.v', import.meta.url), 'utf8');

/** Cell models in the styles of foundry libraries. */
export const MODELS = `\`timescale 1ns/1ps
\`celldefine
module NAND2 (Y, A, B);
  output Y; input A, B;
  nand (Y, A, B);
  specify
    specparam rise = 0.01:0.02:0.03, fall = 0.01;
    (A => Y) = (rise, fall);
    (B -*> Y) = (0.04, 0.03);
  endspecify
endmodule
module XOR2 (output Y, input A, input B);
  xor (Y, A, B);
  specify
    if (B == 1'b1) (A => Y) = 0.05;
    ifnone (A => Y) = 0.07;
    (B => Y) = 0.09;
  endspecify
endmodule
module DFFR (Q, D, CK, RN, VDD, VSS);
  output Q; input D, CK, RN; inout VDD, VSS;
  reg notifier;
  wire awake = VDD === 1'b1 && VSS === 1'b0;
  flip_flop (state, late_D, late_CK, late_RN, notifier);
  bufif1 (Q, state, awake);
  specify
    (posedge CK => (Q +: D)) = (0.2, 0.1);
    (negedge RN => (Q : 1'b0)) = 0.06;
    $setuphold(posedge CK &&& RN, D, 0.05, -0.01, notifier, , , late_CK, late_D);
    $recrem(posedge RN, posedge CK, 0.03, 0.02, notifier, , , late_RN, late_CK);
    $width(negedge RN, 0.1, 0, notifier);
  endspecify
endmodule
\`endcelldefine
${COUNTER_CELLS.slice(COUNTER_CELLS.indexOf('primitive '))}`;

export const NETLIST = `\`define WIDTH 2
\`ifndef SLOW
\`timescale 1ns/1ps
\`endif
module stage #(parameter N = 1) (input [N-1:0] a, input b, output [N-1:0] y);
  XOR2 x[N-1:0] (.A(a), .B(b), .Y(y));
endmodule
(* top *) module top (clock, reset_n, a, q, y, z);
  input clock, reset_n; input [\`WIDTH-1:0] a; output q, y, z;
  wire [0:1] mixed; reg held = 1'b0; tri1 line;
  stage #(.N(2)) first (a, q, mixed);
  NAND2 \\u.gate (y, mixed[0], mixed[1]);
  DFFR state (.Q(q), .D(y), .CK(clock), .RN(reset_n));
  bufif1 #(1, 2:3:4) driver (line, a[0], held);
  always @(posedge clock or negedge reset_n) if (!reset_n) held <= 0; else if (y) held <= ~held;
  assign z = held ? &{2{a[1:0]}} : line ^ 1'b1;
endmodule
`;
