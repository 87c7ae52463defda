<?xml version="1.0" encoding="UTF-8"?>
<!--
  A ring of five inverting gates. While enable is 0 it rests with out at 1; while it is 1 it runs.
  Each gate rises in 3 ns and falls in 2, so the period is 25 ns. It never gets quiet, so simulate it with a period.
-->
<netlist version="1" time-unit="1ns">
  <module name="ring_oscillator">
    <input name="enable"/>
    <output name="out"/>

    <gate name="start" type="nand" out="n1" in="enable out" delay="3 2"/>
    <gate name="stage2" type="not" out="n2" in="n1" delay="3 2"/>
    <gate name="stage3" type="not" out="n3" in="n2" delay="3 2"/>
    <gate name="stage4" type="not" out="n4" in="n3" delay="3 2"/>
    <gate name="stage5" type="not" out="out" in="n4" delay="3 2"/>
  </module>
</netlist>
