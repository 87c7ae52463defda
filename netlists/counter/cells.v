// Three cell models, written the way foundries write theirs.
`timescale 1ns / 1ps

module AND2 (output Y, input A, B);
  and (Y, A, B);
  specify
    (A, B *> Y) = (0.06, 0.05);
  endspecify
endmodule

module XOR2 (output Y, input A, B);
  xor (Y, A, B);
  specify
    (A, B *> Y) = 0.08;
  endspecify
endmodule

module DFFR (output Q, input D, CK, RN);
  reg notifier;
  flip_flop (Q, delayed_D, delayed_CK, delayed_RN, notifier);
  specify
    (posedge CK => (Q +: D)) = (0.15, 0.14);
    (negedge RN => (Q +: 1'b0)) = 0.09;
    $setuphold(posedge CK &&& RN, D, 0.07, 0.01, notifier, , , delayed_CK, delayed_D);
    $recrem(posedge RN, posedge CK, 0.04, 0.03, notifier, , , delayed_RN, delayed_CK);
  endspecify
endmodule

primitive flip_flop (output reg q, input d, clock, reset_n, notifier);
  table
  // d clock reset_n notifier : q : next
     0   r      ?       ?     : ? : 0;
     1   r      1       ?     : ? : 1;
     ?   n      ?       ?     : ? : -;
     *   ?      ?       ?     : ? : -;
     ?   ?      0       ?     : ? : 0;
     ?   ?    (?1)      ?     : ? : -;
     ?   ?      ?       *     : ? : x;
  endtable
endprimitive
