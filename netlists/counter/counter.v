// A two-bit counter with an enable, on the cells of cells.v.
module counter (
    input        clock,
    input        reset_n,
    input        enable,
    output [1:0] count
);
  wire [1:0] next;
  wire       carry;

  XOR2 low  (.A(count[0]), .B(enable), .Y(next[0]));
  AND2 pass (.A(count[0]), .B(enable), .Y(carry));
  XOR2 high (.A(count[1]), .B(carry), .Y(next[1]));
  DFFR state[1:0] (.D(next), .CK(clock), .RN(reset_n), .Q(count));
endmodule
