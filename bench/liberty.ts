/** Loads the 12.8 MB sky130 Liberty file in whole processes, beside Yosys and OpenSTA. OpenSTA keeps the timing too. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSource } from '../src/formats/text/read.js';
import { hasProgram } from '../test/support/flow.js';
import { GATEWHEEL, inScratchFolder, measure, pathFrom, printTable, ratio, seconds } from './measure.js';

export function run(): void {
  const corpus = pathFrom('GATEWHEEL_CORPUS', 'loading Liberty');
  if (!corpus) return;
  inScratchFolder((cwd) => {
    writeFileSync(join(cwd, 'cells.lib'), readSource(join(corpus, 'sky130', 'sky130hd_tt.lib.gz')).text);
    writeFileSync(join(cwd, 'top.blif'), '.inputs a\n.outputs y\n.gate sky130_fd_sc_hd__inv_1 A=a Y=y\n');
    writeFileSync(join(cwd, 'load.tcl'), 'read_liberty cells.lib\n');
    const peers: [string, string[]][] = [
      ['Yosys', ['yosys', '-q', '-p', 'read_liberty -ignore_miss_func cells.lib']],
      ['OpenSTA', ['sta', '-no_splash', '-exit', 'load.tcl']],
    ];
    const results = [
      { name: 'gatewheel', ...measure([...GATEWHEEL, 'info', 'top.blif', '--lib', 'cells.lib'], { cwd }) },
      ...peers.flatMap(([name, command]) => (hasProgram(command[0]) ? [{ name, ...measure(command, { cwd }) }] : [])),
    ];
    printTable(
      'Loading the sky130 Liberty file',
      ['Program', 'Wall', 'CPU', 'CPU ÷ gatewheel'],
      results.map(({ name, wall, cpu }) => [name, seconds(wall), seconds(cpu), ratio(cpu / results[0].cpu)]),
    );
  });
}
