const GATES = { AND2: 'A1&A2', NAND2: '!(A1&A2)', OR2: 'A1|A2', NOR2: '!(A1|A2)', INV: '!A', NBUFF: 'A' };
const STRENGTHS = [0, 1, 2, 4, 8, 16, 32];

const inputs = (names: string[]) => names.map((name) => `pin (${name}) { direction : input; }`).join('\n    ');

const gate = (name: string, formula: string) => `
  cell (${name}) {
    ${inputs(formula.match(/A\d?/g) ?? [])}
    pin (Y) { direction : output; function : "${formula}"; }
  }`;

const scanFlipFlop = (name: string) => `
  cell (${name}) {
    ff (IQ, IQN) { clocked_on : "CLK"; next_state : "(D&!SE)|(SI&SE)"; clear : "!RSTB"; }
    ${inputs(['D', 'SI', 'SE', 'CLK', 'RSTB'])}
    pin (Q) { direction : output; function : "IQ"; }
    pin (QN) { direction : output; function : "IQN"; }
    test_cell () {
      ff (IQ, IQN) { clocked_on : "CLK"; next_state : "D"; clear : "!RSTB"; }
      ${inputs(['D', 'CLK', 'RSTB'])}
      pin (SI) { direction : input; signal_type : test_scan_in; }
      pin (SE) { direction : input; signal_type : test_scan_enable; }
      pin (Q) { direction : output; function : "IQ"; signal_type : test_scan_out; }
      pin (QN) { direction : output; function : "IQN"; signal_type : test_scan_out_inverted; }
    }
  }`;

const cells = STRENGTHS.flatMap((strength) => [
  ...Object.entries(GATES).map(([name, formula]) => gate(`${name}X${strength}_RVT`, formula)),
  scanFlipFlop(`SDFFARX${strength}_RVT`),
]);

/** A Liberty library for the corpus's b15_2ig netlist, whose own library is not public. */
export const B15_LIBERTY = `library (b15_cells) {\n  time_unit : "1ns";${cells.join('')}${gate('TIEH_RVT', '1')}\n}\n`;
