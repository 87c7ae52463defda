import { loadNetlist } from '../../src/api/load.js';

export function bench(text: string, options = {}) {
  return loadNetlist({ path: 'test.bench', text }, options);
}

/** With the delays as written, unless the options say otherwise. `cells` is a library of Verilog models. */
export function verilog(text: string, { cells, ...options }: Record<string, unknown> = {}) {
  const libraries = cells ? [{ path: 'cells.v', text: String(cells) }] : [];
  return loadNetlist({ path: 'test.v', text }, { delay: 'annotated', libraries, ...options });
}

/** A VCD in nanoseconds. Each step is a time and a value for each of the one-bit ports. */
export function vcdOf(ports: string[], steps: [number, string][]) {
  const header = ports.map((port, index) => `$var wire 1 v${index} ${port} $end`).join('\n');
  const body = steps.map(
    ([time, values]) => `#${time}\n${[...values].map((value, index) => `${value}v${index}`).join('\n')}`,
  );
  return {
    path: 'test.vcd',
    text: `$timescale 1ns $end\n$scope module top $end\n${header}\n$upscope $end\n$enddefinitions $end\n${body.join('\n')}\n`,
  };
}
