<?xml version="1.0" encoding="UTF-8"?>
<!--
  A 4-bit multiplier that adds a to the product b times, behind a four-phase handshake.
  Set a and b, and raise request. When acknowledge rises, the product is ready. Lower request, and acknowledge falls.
-->
<netlist version="1">
  <module name="serial_multiplier">
    <input name="clk"/>
    <input name="request"/>
    <input name="a" width="4"/>
    <input name="b" width="4"/>
    <output name="acknowledge"/>
    <output name="product" width="8"/>
    <wire name="count" width="4"/>
    <wire name="differs" width="4"/>
    <wire name="more"/>
    <wire name="finished"/>
    <wire name="next_acknowledge"/>
    <wire name="count_carry" range="3:1"/>
    <wire name="stepped" width="4"/>
    <wire name="next_count" width="4"/>
    <wire name="addend" width="4"/>
    <wire name="half" width="4"/>
    <wire name="generate" width="4"/>
    <wire name="propagate" range="3:1"/>
    <wire name="carry" range="7:2"/>
    <wire name="sum" range="7:1"/>
    <wire name="next_product" width="8"/>

    <!-- One addition a cycle, until the count reaches b. -->
    <gate name="compare" type="xor" out="differs" in="count b" delay="1"/>
    <gate name="unequal" type="or" out="more" in="differs[3] differs[2] differs[1] differs[0]" delay="1"/>
    <gate name="count_ripple" type="and" out="count_carry" in="count[2:0] count_carry[2:1],more" delay="1"/>
    <gate name="count_step" type="xor" out="stepped" in="count count_carry,more" delay="1"/>

    <gate name="pass" type="and" out="addend" in="a more" delay="1"/>
    <gate name="add_half" type="xor" out="half" in="product[3:0] addend" delay="1"/>
    <gate name="add_generate" type="and" out="generate" in="product[3:0] addend" delay="1"/>
    <gate name="add_propagate" type="and" out="propagate" in="half[3:1] carry[3:2],generate[0]" delay="1"/>
    <gate name="add_carry" type="or" out="carry[4:2]" in="generate[3:1] propagate" delay="1"/>
    <gate name="add_ripple" type="and" out="carry[7:5]" in="product[6:4] carry[6:4]" delay="1"/>
    <gate name="add_sum" type="xor" out="sum" in="product[7:4],half[3:1] carry,generate[0]" delay="1"/>

    <!-- A cycle with request at 0 clears everything, so there is no reset. -->
    <gate name="equal" type="not" out="finished" in="more" delay="1"/>
    <gate name="keep" type="and" out="next_acknowledge,next_count,next_product"
      in="finished,stepped,sum,half[0] request" delay="1"/>
    <flip-flop name="state" q="acknowledge,count,product" d="next_acknowledge,next_count,next_product"
      clock="clk" delay="2"/>
  </module>
</netlist>
