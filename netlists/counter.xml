<?xml version="1.0" encoding="UTF-8"?>
<!--
  A 4-bit counter. It counts on the rising edge of clk while enable is 1, and reset clears it at once.
  wrap is 1 in the cycle before it goes from 15 back to 0.
-->
<netlist version="1">
  <module name="counter">
    <input name="clk"/>
    <input name="reset"/>
    <input name="enable"/>
    <output name="count" width="4"/>
    <output name="wrap"/>
    <wire name="carry" range="3:1"/>
    <wire name="next" width="4"/>

    <gate name="ripple" type="and" out="wrap,carry" in="count carry,enable" delay="1"/>
    <gate name="toggle" type="xor" out="next" in="count carry,enable" delay="1"/>
    <flip-flop name="state" q="count" d="next" clock="clk" clear="reset" delay="2"/>
  </module>
</netlist>
