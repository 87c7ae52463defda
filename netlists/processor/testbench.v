// Runs program.hex on the processor, as RTL or as a netlist, and dumps its ports.
// Plus arguments: +cycles=N (10,000 by default), +vcd=FILE, +program=FILE, and +nets to dump every net.
// Define SDF as a quoted path to annotate.
`timescale 1ns / 1ps
module testbench;
  parameter PERIOD = 20;

  reg clock = 0;
  reg reset_n = 0;
  reg [15:0] instruction = 0;
  reg [15:0] read_data = 0;
  wire [7:0] instruction_address, data_address;
  wire [15:0] write_data, result;
  wire [6:0] segments;
  wire write, waiting;

  processor dut (
      .clock(clock),
      .reset_n(reset_n),
      .instruction(instruction),
      .read_data(read_data),
      .instruction_address(instruction_address),
      .data_address(data_address),
      .write_data(write_data),
      .write(write),
      .waiting(waiting),
      .result(result),
      .segments(segments)
  );

  reg [15:0] code[0:255];
  reg [15:0] memory[0:255];
  reg [8*1024-1:0] path;
  integer cycles, cycle, address;

  initial begin
    for (address = 0; address < 256; address = address + 1) begin
      code[address]   = 16'hf000;
      memory[address] = 0;
    end
    if (!$value$plusargs("program=%s", path)) path = "program.hex";
    $readmemh(path, code);
    if (!$value$plusargs("cycles=%d", cycles)) cycles = 10000;
    if (!$value$plusargs("vcd=%s", path)) path = "processor.vcd";
`ifdef SDF
    $sdf_annotate(`SDF, dut);
`endif
    $dumpfile(path);
    if ($test$plusargs("nets")) $dumpvars(1, dut);
    else begin
      $dumpvars(0, dut.clock, dut.reset_n, dut.instruction, dut.read_data, dut.instruction_address);
      $dumpvars(0, dut.data_address, dut.write_data, dut.write, dut.waiting, dut.result, dut.segments);
    end

    // The memories answer at the falling edge, well away from the edge at which the processor reads them.
    for (cycle = 0; cycle < cycles; cycle = cycle + 1) begin
      #(PERIOD / 2) clock = 1;
      #(PERIOD / 2) clock = 0;
      reset_n = 1;
      instruction = code[instruction_address];
      read_data = memory[data_address];
      if (write) memory[data_address] = write_data;
    end
    #(PERIOD / 4) $finish;
  end
endmodule
