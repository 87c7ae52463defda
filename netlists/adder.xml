<?xml version="1.0" encoding="UTF-8"?>
<!-- A 4-bit ripple-carry adder: cout and sum are a + b + cin. -->
<netlist version="1" top="adder">
  <module name="full_adder">
    <input name="a"/>
    <input name="b"/>
    <input name="cin"/>
    <output name="sum"/>
    <output name="cout"/>

    <gate name="x1" type="xor" out="differ" in="a b" delay="2"/>
    <gate name="x2" type="xor" out="sum" in="differ cin" delay="2"/>
    <gate name="n1" type="nand" out="generate_n" in="a b" delay="1"/>
    <gate name="n2" type="nand" out="propagate_n" in="differ cin" delay="1"/>
    <gate name="n3" type="nand" out="cout" in="generate_n propagate_n" delay="1"/>
  </module>

  <module name="adder">
    <input name="a" width="4"/>
    <input name="b" width="4"/>
    <input name="cin"/>
    <output name="cout"/>
    <output name="sum" width="4"/>

    <instance name="bit0" type="full_adder" pins="a=a[0] b=b[0] cin=cin sum=sum[0] cout=c1"/>
    <instance name="bit1" type="full_adder" pins="a=a[1] b=b[1] cin=c1  sum=sum[1] cout=c2"/>
    <instance name="bit2" type="full_adder" pins="a=a[2] b=b[2] cin=c2  sum=sum[2] cout=c3"/>
    <instance name="bit3" type="full_adder" pins="a=a[3] b=b[3] cin=c3  sum=sum[3] cout=cout"/>
  </module>
</netlist>
