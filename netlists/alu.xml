<?xml version="1.0" encoding="UTF-8"?>
<!--
  An 8-bit arithmetic and logic unit, of cells from the generic library.

    op   y          op   y
    000  a + b      001  a - b
    010  a AND b    011  a AND NOT b
    100  a OR b     101  a OR NOT b
    110  a XOR b    111  a XNOR b

  carry is the adder's carry out (for a - b: no borrow), and 0 for the logic operations. zero is 1 when y is 0.
-->
<netlist version="1" top="alu">
  <module name="slice">
    <input name="a"/>
    <input name="b"/>
    <input name="op" width="3"/>
    <input name="cin"/>
    <output name="y"/>
    <output name="cout"/>

    <instance name="invert" type="XOR2" pins="A=b B=op[0] Y=operand"/>
    <instance name="add" type="FA" pins="A=a B=operand CI=cin S=sum CO=cout"/>
    <instance name="meet" type="AND2" pins="A=a B=operand Y=both"/>
    <instance name="merge" type="OR2" pins="A=a B=operand Y=either"/>
    <instance name="compare" type="XOR2" pins="A=a B=operand Y=differ"/>
    <instance name="choose" type="MUX4" pins="A=sum B=both C=either D=differ S0=op[1] S1=op[2] Y=y"/>
  </module>

  <module name="alu">
    <input name="op" width="3"/>
    <input name="a" width="8"/>
    <input name="b" width="8"/>
    <output name="y" width="8"/>
    <output name="carry"/>
    <output name="zero"/>

    <instance name="bit0" type="slice" pins="a=a[0] b=b[0] op=op cin=op[0] y=y[0] cout=c1"/>
    <instance name="bit1" type="slice" pins="a=a[1] b=b[1] op=op cin=c1    y=y[1] cout=c2"/>
    <instance name="bit2" type="slice" pins="a=a[2] b=b[2] op=op cin=c2    y=y[2] cout=c3"/>
    <instance name="bit3" type="slice" pins="a=a[3] b=b[3] op=op cin=c3    y=y[3] cout=c4"/>
    <instance name="bit4" type="slice" pins="a=a[4] b=b[4] op=op cin=c4    y=y[4] cout=c5"/>
    <instance name="bit5" type="slice" pins="a=a[5] b=b[5] op=op cin=c5    y=y[5] cout=c6"/>
    <instance name="bit6" type="slice" pins="a=a[6] b=b[6] op=op cin=c6    y=y[6] cout=c7"/>
    <instance name="bit7" type="slice" pins="a=a[7] b=b[7] op=op cin=c7    y=y[7] cout=c8"/>
    <function name="carry_flag" out="carry">c8 * !op[2] * !op[1]</function>
    <gate name="zero_flag" type="nor" out="zero" in="y"/>
  </module>
</netlist>
