/** Verilog's spelling of names and times. */
import type { Delay } from '../../netlist/design.js';

/** An escaped name may hold any printable ASCII. A backquote would start a macro in some tools. */
export const ILLEGAL = /[^!-_a-~]/gu;

/** Those of IEEE 1364, and those of SystemVerilog that designers are apt to use as names. */
const KEYWORDS = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign default defparam design
  disable edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable endtask event
  for force forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout input instance
  integer join large liblist library localparam macromodule medium module nand negedge nmos nor noshowcancelled not notif0
  notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent
  rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify
  specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg
  unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor
  alias assert assume before bind bit bool break byte class const context continue cover cross dist do enum expect export
  extern final global import inside int interface let local logic new null package priority program property pure rand ref
  restrict return sequence soft static string strong struct super this type union unique until var virtual void weak with
  within wone wreal`.split(/\s+/),
);

export function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !KEYWORDS.has(name) ? name : `\\${name} `;
}

/** The unit is a power of ten, so the digits are exact. */
export function timeText(time: number, unit: number): string {
  const places = String(unit).length - 1;
  const digits = String(BigInt(Math.abs(time))).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${time < 0 ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '');
}

export function delayText(delay: Delay, unit: number): string {
  return `(${delay.map((time) => timeText(Math.max(time, 0), unit)).join(', ')})`;
}
