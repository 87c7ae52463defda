<?xml version="1.0" encoding="UTF-8"?>
<!--
  A 6-bit counter after scan insertion. While scan_enable is 1 its flip-flops are one shift register, from scan_in
  to scan_out. The chain leaves bit2 by QN, so the data comes out inverted.
-->
<netlist version="1">
  <module name="scan_counter">
    <input name="clk"/>
    <input name="reset_n"/>
    <input name="enable"/>
    <input name="scan_enable"/>
    <input name="scan_in"/>
    <output name="count" width="6"/>
    <output name="wrap"/>
    <output name="scan_out"/>
    <wire name="carry" range="5:1"/>
    <wire name="next" width="6"/>
    <wire name="late_clk"/>
    <wire name="late_enable"/>
    <wire name="count2_n"/>

    <instance name="add0" type="HA" pins="A=count[0] B=enable S=next[0] CO=carry[1]"/>
    <instance name="add1" type="HA" pins="A=count[1] B=carry[1] S=next[1] CO=carry[2]"/>
    <instance name="add2" type="HA" pins="A=count[2] B=carry[2] S=next[2] CO=carry[3]"/>
    <instance name="add3" type="HA" pins="A=count[3] B=carry[3] S=next[3] CO=carry[4]"/>
    <instance name="add4" type="HA" pins="A=count[4] B=carry[4] S=next[4] CO=carry[5]"/>
    <instance name="add5" type="HA" pins="A=count[5] B=carry[5] S=next[5] CO=wrap"/>

    <instance name="clock_buffer" type="BUF" pins="A=clk Y=late_clk"/>
    <instance name="enable_buffer" type="BUF" pins="A=scan_enable Y=late_enable"/>
    <instance name="out_buffer" type="BUF" pins="A=count[5] Y=scan_out"/>

    <instance name="bit0" type="SDFFR" pins="D=next[0] SI=scan_in SE=scan_enable CLK=clk RN=reset_n Q=count[0]"/>
    <instance name="bit1" type="SDFFR" pins="D=next[1] SI=count[0] SE=scan_enable CLK=clk RN=reset_n Q=count[1]"/>
    <instance name="bit2" type="SDFFR" pins="D=next[2] SI=count[1] SE=scan_enable CLK=clk RN=reset_n Q=count[2] QN=count2_n"/>
    <instance name="bit3" type="SDFFR" pins="D=next[3] SI=count2_n SE=scan_enable CLK=clk RN=reset_n Q=count[3]"/>
    <instance name="bit4" type="SDFFR" pins="D=next[4] SI=count[3] SE=late_enable CLK=late_clk RN=reset_n Q=count[4]"/>
    <instance name="bit5" type="SDFFR" pins="D=next[5] SI=count[4] SE=late_enable CLK=late_clk RN=reset_n Q=count[5]"/>
  </module>
</netlist>
