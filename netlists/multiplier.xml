<?xml version="1.0" encoding="UTF-8"?>
<!-- A 4 by 4 array multiplier, unsigned: product is a * b. HA and FA are cells of the generic library. -->
<netlist version="1" top="multiplier">
  <!-- One step of long multiplication: total is above + a * digit. -->
  <module name="row">
    <input name="a" width="4"/>
    <input name="digit"/>
    <input name="above" width="4"/>
    <output name="total" width="5"/>
    <wire name="term" width="4"/>

    <gate name="times" type="and" out="term" in="a digit"/>
    <instance name="add0" type="HA" pins="A=term[0] B=above[0]       S=total[0] CO=c1"/>
    <instance name="add1" type="FA" pins="A=term[1] B=above[1] CI=c1 S=total[1] CO=c2"/>
    <instance name="add2" type="FA" pins="A=term[2] B=above[2] CI=c2 S=total[2] CO=c3"/>
    <instance name="add3" type="FA" pins="A=term[3] B=above[3] CI=c3 S=total[3] CO=total[4]"/>
  </module>

  <module name="multiplier">
    <input name="a" width="4"/>
    <input name="b" width="4"/>
    <output name="product" width="8"/>
    <wire name="first" width="3"/>
    <wire name="second" width="4"/>
    <wire name="third" width="4"/>

    <gate name="times" type="and" out="first,product[0]" in="a b[0]"/>
    <instance name="row1" type="row" pins="a=a digit=b[1] above=0,first total=second,product[1]"/>
    <instance name="row2" type="row" pins="a=a digit=b[2] above=second  total=third,product[2]"/>
    <instance name="row3" type="row" pins="a=a digit=b[3] above=third   total=product[7:3]"/>
  </module>
</netlist>
