<?xml version="1.0" encoding="UTF-8"?>
<!-- Cells that any netlist may use without naming a library. They have no delays of their own. -->
<library version="1" name="generic">
  <cell name="TIE0">
    <output name="Y" function="0"/>
  </cell>

  <cell name="TIE1">
    <output name="Y" function="1"/>
  </cell>

  <cell name="BUF">
    <input name="A"/>
    <output name="Y" function="A"/>
  </cell>

  <cell name="INV">
    <input name="A"/>
    <output name="Y" function="!A"/>
  </cell>

  <cell name="AND2">
    <input name="A"/> <input name="B"/>
    <output name="Y" function="A * B"/>
  </cell>

  <cell name="AND3">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="A * B * C"/>
  </cell>

  <cell name="AND4">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/>
    <output name="Y" function="A * B * C * D"/>
  </cell>

  <cell name="NAND2">
    <input name="A"/> <input name="B"/>
    <output name="Y" function="!(A * B)"/>
  </cell>

  <cell name="NAND3">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="!(A * B * C)"/>
  </cell>

  <cell name="NAND4">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/>
    <output name="Y" function="!(A * B * C * D)"/>
  </cell>

  <cell name="OR2">
    <input name="A"/> <input name="B"/>
    <output name="Y" function="A + B"/>
  </cell>

  <cell name="OR3">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="A + B + C"/>
  </cell>

  <cell name="OR4">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/>
    <output name="Y" function="A + B + C + D"/>
  </cell>

  <cell name="NOR2">
    <input name="A"/> <input name="B"/>
    <output name="Y" function="!(A + B)"/>
  </cell>

  <cell name="NOR3">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="!(A + B + C)"/>
  </cell>

  <cell name="NOR4">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/>
    <output name="Y" function="!(A + B + C + D)"/>
  </cell>

  <cell name="XOR2">
    <input name="A"/> <input name="B"/>
    <output name="Y" function="A ^ B"/>
  </cell>

  <cell name="XOR3">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="A ^ B ^ C"/>
  </cell>

  <cell name="XNOR2">
    <input name="A"/> <input name="B"/>
    <output name="Y" function="!(A ^ B)"/>
  </cell>

  <cell name="XNOR3">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="!(A ^ B ^ C)"/>
  </cell>

  <cell name="AOI21">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="!(A * B + C)"/>
  </cell>

  <cell name="AOI22">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/>
    <output name="Y" function="!(A * B + C * D)"/>
  </cell>

  <cell name="OAI21">
    <input name="A"/> <input name="B"/> <input name="C"/>
    <output name="Y" function="!((A + B) * C)"/>
  </cell>

  <cell name="OAI22">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/>
    <output name="Y" function="!((A + B) * (C + D))"/>
  </cell>

  <cell name="MUX2">
    <input name="A"/> <input name="B"/> <input name="S"/>
    <output name="Y" function="A * !S + B * S"/>
  </cell>

  <cell name="MUX4">
    <input name="A"/> <input name="B"/> <input name="C"/> <input name="D"/> <input name="S0"/> <input name="S1"/>
    <output name="Y" function="(A * !S0 + B * S0) * !S1 + (C * !S0 + D * S0) * S1"/>
  </cell>

  <!-- Half and full adders. -->
  <cell name="HA">
    <input name="A"/> <input name="B"/>
    <output name="S" function="A ^ B"/>
    <output name="CO" function="A * B"/>
  </cell>

  <cell name="FA">
    <input name="A"/> <input name="B"/> <input name="CI"/>
    <output name="S"/> <output name="CO"/>
    <truth-table in="A B CI" out="CO S">
      0 0 0 : 0 0
      0 0 1 : 0 1
      0 1 0 : 0 1
      0 1 1 : 1 0
      1 0 0 : 0 1
      1 0 1 : 1 0
      1 1 0 : 1 0
      1 1 1 : 1 1
    </truth-table>
  </cell>

  <!-- Tristate drivers: Y is Z while EN is 0. -->
  <cell name="TBUF">
    <input name="A"/> <input name="EN"/>
    <output name="Y"/>
    <tristate out="Y" in="A" enable="EN"/>
  </cell>

  <cell name="TINV">
    <input name="A"/> <input name="EN"/>
    <output name="Y"/>
    <tristate out="Y" in="!A" enable="EN"/>
  </cell>

  <!-- Flip-flops. RN clears and SN sets, at once, while 0; RN wins over SN. -->
  <cell name="DFF">
    <input name="D"/> <input name="CLK"/>
    <output name="Q"/> <output name="QN"/>
    <flip-flop q="Q" d="D" clock="CLK"/>
    <gate type="not" out="QN" in="Q"/>
  </cell>

  <cell name="DFFN">
    <input name="D"/> <input name="CLK"/>
    <output name="Q"/> <output name="QN"/>
    <flip-flop q="Q" d="D" clock="!CLK"/>
    <gate type="not" out="QN" in="Q"/>
  </cell>

  <cell name="DFFR">
    <input name="D"/> <input name="CLK"/> <input name="RN"/>
    <output name="Q"/> <output name="QN"/>
    <flip-flop q="Q" d="D" clock="CLK" clear="!RN"/>
    <gate type="not" out="QN" in="Q"/>
  </cell>

  <cell name="DFFS">
    <input name="D"/> <input name="CLK"/> <input name="SN"/>
    <output name="Q"/> <output name="QN"/>
    <flip-flop q="Q" d="D" clock="CLK" preset="!SN"/>
    <gate type="not" out="QN" in="Q"/>
  </cell>

  <cell name="DFFRS">
    <input name="D"/> <input name="CLK"/> <input name="RN"/> <input name="SN"/>
    <output name="Q"/> <output name="QN"/>
    <flip-flop q="Q" d="D" clock="CLK" clear="!RN" preset="!SN" both="0"/>
    <gate type="not" out="QN" in="Q"/>
  </cell>

  <cell name="DFFE">
    <input name="D"/> <input name="EN"/> <input name="CLK"/>
    <output name="Q"/> <output name="QN"/>
    <function out="next">D * EN + Q * !EN</function>
    <flip-flop q="Q" d="next" clock="CLK"/>
    <gate type="not" out="QN" in="Q"/>
  </cell>

  <!-- Scan flip-flops take SI while SE is 1. -->
  <cell name="SDFF">
    <input name="D"/> <input name="SI"/> <input name="SE"/> <input name="CLK"/>
    <output name="Q"/> <output name="QN"/>
    <function out="next">D * !SE + SI * SE</function>
    <flip-flop q="Q" d="next" clock="CLK"/>
    <gate type="not" out="QN" in="Q"/>
    <scan in="SI" enable="SE" out="Q"/>
  </cell>

  <cell name="SDFFR">
    <input name="D"/> <input name="SI"/> <input name="SE"/> <input name="CLK"/> <input name="RN"/>
    <output name="Q"/> <output name="QN"/>
    <function out="next">D * !SE + SI * SE</function>
    <flip-flop q="Q" d="next" clock="CLK" clear="!RN"/>
    <gate type="not" out="QN" in="Q"/>
    <scan in="SI" enable="SE" out="Q"/>
  </cell>

  <!-- Latches: open while EN is 1, and while EN is 0. -->
  <cell name="LATCH">
    <input name="D"/> <input name="EN"/>
    <output name="Q"/>
    <latch q="Q" d="D" enable="EN"/>
  </cell>

  <cell name="LATCHN">
    <input name="D"/> <input name="EN"/>
    <output name="Q"/>
    <latch q="Q" d="D" enable="!EN"/>
  </cell>

  <!-- A clock gate: the latch keeps a change of EN from cutting a pulse short. -->
  <cell name="CLKGATE">
    <input name="CLK"/> <input name="EN"/>
    <output name="GCLK" function="CLK * enabled"/>
    <latch q="enabled" d="EN" enable="!CLK"/>
  </cell>
</library>
