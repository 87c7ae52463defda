/** Applies what `writeStil` wrote as a tester would, shifting every bit. It shares nothing with the STIL reader. */
import { LogicSimulator, type SimulatorOptions } from '../../../src/logic/simulator.js';
import type { Netlist } from '../../../src/netlist/netlist.js';

/** Whether some output is the opposite of what is expected, and whether all are as expected. `fill` gives each N a value. */
export function applySerially(netlist: Netlist, text: string, options: SimulatorOptions, fill: () => number) {
  const simulator = new LogicSimulator(netlist.circuit, undefined, options);
  const result = { fails: false, passes: true };
  const cycle = (inputs: string[], outputs: string[]) => {
    const drive = (level: (character: string) => number | undefined) => {
      inputs.forEach(
        (character, input) => level(character) !== undefined && simulator.setInput(input, level(character)!),
      );
      simulator.runUntilQuiet();
    };
    const filled = fill();
    drive((character) => (character === 'N' ? filled : +(character === '1')));
    outputs.forEach((character, output) => {
      const [value, wanted] = [simulator.values[netlist.circuit.outputs[output]], 'LH'.indexOf(character)];
      if (wanted >= 0 && value !== wanted) Object.assign(result, { passes: false, fails: result.fails || value < 2 });
    });
    for (const level of [1, 0]) drive((character) => (character === 'P' ? level : undefined));
  };
  const shiftInputs = /V \{ "_pi" = (\w+); \}/.exec(text)![1];
  for (const [, name, body] of text.matchAll(/Call "(\w+)" \{([^}]*)\}/g)) {
    const data = new Map([...body.matchAll(/"(\w+)" = (\w+)/g)].map(([, signal, values]) => [signal, values]));
    if (name === 'capture') cycle([...data.get('_pi')!], [...(data.get('_po') ?? '')]);
    const length = name === 'capture' ? 0 : Math.max(...[...data.values()].map((values) => values.length));
    for (let shift = 0; shift < length; shift++) {
      cycle(
        netlist.inputs.map(({ name }, input) =>
          name === 'clk' ? 'P' : (data.get(name)?.padStart(length, 'N')[shift] ?? shiftInputs[input]),
        ),
        netlist.outputs.map(({ name }) => data.get(name)?.[shift] ?? 'X'),
      );
    }
  }
  return result;
}
