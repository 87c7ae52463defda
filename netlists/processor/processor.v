// A 16-bit processor with eight registers and two stages: it fetches one instruction while it runs the one before.
// Both memories are outside, and a load waits a cycle for its data. The last digit of the result is decoded for a
// seven-segment display. This is RTL: synthesise it before giving it to gatewheel.
//
//   15-12  11-9  8-6  5-3  2-0
//   0      d     a    b    f      d = a + b, a - b, a & b, a | b, a ^ b, a < b, a << b or a >> b, by f
//   1      d     a    offset      d = a + offset
//   2      d     -  byte          d = byte
//   3      d     -  byte          d = {byte, d[7:0]}
//   4      d     a    offset      d = memory[a + offset]
//   5      d     a    offset      memory[a + offset] = d
//   6      d     -  byte          go to byte if d is zero
//   7      d     -  byte          go to byte unless d is zero
//   8      d     -  byte          d = the next address; go to byte
//   9      d                      go to d
//   10     d     a    b           d = a[7:0] * b[7:0]
//   11     d                      result = d
//   others                        nothing
module processor (
    input             clock,
    input             reset_n,
    input      [15:0] instruction,
    input      [15:0] read_data,
    output reg [ 7:0] instruction_address,
    output reg [ 7:0] data_address,
    output reg [15:0] write_data,
    output reg        write,
    output            waiting,
    output reg [15:0] result,
    output     [ 6:0] segments
);
  localparam COMPUTE = 0, ADD_OFFSET = 1, SET_LOW = 2, SET_HIGH = 3, LOAD = 4, STORE = 5;
  localparam IF_ZERO = 6, UNLESS_ZERO = 7, CALL = 8, RETURN = 9, MULTIPLY = 10, SHOW = 11;
  localparam [15:0] NOTHING = 16'hf000;
  localparam [127:0] DIGITS = 128'h71_79_5e_39_7c_77_6f_7f_07_7d_6d_66_4f_5b_06_3f;

  reg  [ 15:0] current;
  reg  [127:0] registers;
  reg          waited;

  wire [  3:0] operation = current[15:12];
  wire [ 15:0] d = registers[current[11:9]*16+:16];
  wire [ 15:0] a = registers[current[8:6]*16+:16];
  wire [ 15:0] b = registers[current[5:3]*16+:16];
  wire [ 15:0] sum = a + {{10{current[5]}}, current[5:0]};
  wire jumps = operation == CALL || operation == RETURN ||
      (operation == IF_ZERO && d == 0) || (operation == UNLESS_ZERO && d != 0);

  assign waiting  = operation == LOAD && !waited;
  assign segments = DIGITS[result[3:0]*8+:7];

  reg [15:0] value;
  always @* begin
    case (operation)
      COMPUTE:
      case (current[2:0])
        0: value = a + b;
        1: value = a - b;
        2: value = a & b;
        3: value = a | b;
        4: value = a ^ b;
        5: value = a < b;
        6: value = a << b[3:0];
        7: value = a >> b[3:0];
      endcase
      ADD_OFFSET: value = sum;
      SET_LOW: value = current[7:0];
      SET_HIGH: value = {current[7:0], d[7:0]};
      LOAD: value = read_data;
      CALL: value = instruction_address;
      MULTIPLY: value = a[7:0] * b[7:0];
      default: value = d;
    endcase
  end

  integer index;
  always @(posedge clock or negedge reset_n) begin
    if (!reset_n) begin
      instruction_address <= 0;
      current <= NOTHING;
      registers <= 0;
      result <= 0;
      {data_address, write_data, write, waited} <= 0;
    end else if (waiting) begin
      {data_address, write, waited} <= {sum[7:0], 2'b01};
    end else begin
      {data_address, write_data, write, waited} <= {sum[7:0], d, operation == STORE, 1'b0};
      instruction_address <= !jumps ? instruction_address + 1 : operation == RETURN ? d[7:0] : current[7:0];
      current <= jumps ? NOTHING : instruction;
      for (index = 0; index < 8; index = index + 1) if (current[11:9] == index) registers[index*16+:16] <= value;
      if (operation == SHOW) result <= d;
    end
  end
endmodule
