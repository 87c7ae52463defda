<?xml version="1.0" encoding="UTF-8"?>
<!--
  A bus arbiter with a mistake in it. The processor is granted the bus unless it is busy. A grant makes the cache
  look the address up, a miss asks for a refill, and a refill makes the bus busy, which takes the grant away.
  The refill should have gone through a flip-flop. As it is, a request that misses loops in zero time.
-->
<netlist version="1" top="accidental_loop">
  <module name="arbiter">
    <input name="request"/>
    <input name="dma"/>
    <input name="refill"/>
    <output name="grant"/>

    <gate name="idle" type="nor" out="free" in="dma refill"/>
    <gate name="allow" type="and" out="grant" in="request free"/>
  </module>

  <module name="cache">
    <input name="lookup"/>
    <input name="hit"/>
    <output name="ready"/>
    <output name="refill"/>

    <gate name="invert" type="not" out="miss" in="hit"/>
    <gate name="serve" type="and" out="ready" in="lookup hit"/>
    <gate name="fetch" type="and" out="refill" in="lookup miss"/>
  </module>

  <module name="accidental_loop">
    <input name="request"/>
    <input name="dma"/>
    <input name="hit"/>
    <output name="grant"/>
    <output name="ready"/>

    <instance name="arbiter" type="arbiter" pins="request=request dma=dma refill=refill grant=grant"/>
    <instance name="cache" type="cache" pins="lookup=grant hit=hit ready=ready refill=refill"/>
  </module>
</netlist>
