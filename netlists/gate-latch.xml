<?xml version="1.0" encoding="UTF-8"?>
<!--
  A D latch of plain gates, with no delays: q follows d while enable is 1, and holds while it is 0.
  Its feedback always settles, so it simulates like any other circuit.
-->
<netlist version="1">
  <module name="gate_latch">
    <input name="d"/>
    <input name="enable"/>
    <output name="q"/>
    <output name="q_n"/>

    <gate name="set" type="nand" out="set_n" in="d enable"/>
    <gate name="reset" type="nand" out="reset_n" in="set_n enable"/>
    <gate name="upper" type="nand" out="q" in="set_n q_n"/>
    <gate name="lower" type="nand" out="q_n" in="reset_n q"/>
  </module>
</netlist>
