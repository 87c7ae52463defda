import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { gradeFaults } from '../../src/api/faults.js';
import { loadNetlist } from '../../src/api/load.js';
import { simulate } from '../../src/api/simulate.js';
import type { FaultRecord } from '../../src/fault/result.js';
import type { Netlist } from '../../src/netlist/netlist.js';
import {
  compileTestbench,
  OSU_LIBERTY,
  OSU_MODELS,
  PROCESSOR,
  PROCESSOR_PERIOD as PERIOD,
  runIn,
  synthesiseProcessor,
} from '../support/flow.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { changeCount, differences, readWaves, replay, type Waves } from '../support/waves.js';
import { describeFlow } from './icarus.js';
import { tiedInIcarus } from './tied-pins.js';

const scratch = scratchFolder();
const REPLAY = { scope: 'testbench.dut', clocks: ['clock'] };
const TIMEOUT = 120_000;

/** Changes that are undone within a quarter of a cycle. */
function glitchCount(waves: Waves) {
  const isGlitch = (change: string, index: number, all: string[]) =>
    parseInt(all[index + 1]) - parseInt(change) < PERIOD / 4;
  return [...waves.values()].flatMap((changes) => changes.filter(isGlitch)).length;
}

async function outputWaves(netlist: Netlist, stimulus: string) {
  let text = '';
  const result = await simulate(netlist, {
    ...REPLAY,
    stimulus,
    vcd: { write: (piece) => void (text += piece) },
    vcdOnly: netlist.design.top.ports.map(({ name }) => name),
  });
  const all = readWaves(scratch('ours.vcd', text));
  return { result, waves: new Map(netlist.outputs.map(({ name }) => [name, all.get(name)!])) };
}

describeFlow('the processor, through Yosys, OpenSTA and Icarus', () => {
  let flow: ReturnType<typeof synthesiseProcessor>;
  let rtl: ReturnType<typeof compileTestbench>;
  let timed: ReturnType<typeof compileTestbench>;

  beforeAll(() => {
    flow = synthesiseProcessor(scratch(''));
    rtl = compileTestbench(flow, 'rtl');
    timed = compileTestbench(flow, 'sdf');
  }, TIMEOUT);

  test(
    'the Liberty file at zero delay gives the outputs of the RTL for 10,000 busy cycles',
    { timeout: TIMEOUT },
    async () => {
      const stimulus = rtl.run(10_000);
      const netlist = await loadNetlist(flow.netlist, { libraries: [OSU_LIBERTY] });
      const result = await simulate(netlist, { ...REPLAY, stimulus });
      expect(result).toMatchObject({ vectors: 10_000, compared: 10_000 * netlist.outputs.length, mismatchCount: 0 });
      // It is still making new data at the end.
      expect(new Set(result.responses).size).toBeGreaterThan(new Set(result.responses!.slice(0, 9000)).size + 100);
    },
  );

  test('with the SDF, every output makes the same change at the same picosecond', { timeout: TIMEOUT }, async () => {
    const stimulus = timed.run(1000);
    for (const library of [OSU_MODELS, OSU_LIBERTY]) {
      const netlist = await loadNetlist(flow.netlist, { libraries: [library], sdf: flow.sdf });
      expect(netlist.diagnostics.find(({ code }) => code === 'sdf-summary')!.message).toMatch(
        /annotated (\S+) of \1 .*; 0 entries/,
      );
      const { result, waves } = await outputWaves(netlist, stimulus);
      expect(differences(waves, readWaves(stimulus)), library).toEqual([]);
      expect(glitchCount(waves)).toBeGreaterThan(10);
      expect(result).toMatchObject({ mismatchCount: 0, violationCount: 0 });
    }
  });

  test(
    'every cell inside times its output as Icarus does, but for one known difference',
    { timeout: TIMEOUT },
    async () => {
      const cycles = 150;
      const theirs = readWaves(timed.run(cycles, 'nets'));
      // Each cell reads Icarus's waves and drives a port of its own, so that no difference spreads.
      const source = readFileSync(flow.netlist, 'utf8');
      const outputs = [...source.matchAll(/\.[YQ]\((.*)\)/g)].map(([, net]) => net.replace(/[\\ ]/g, ''));
      const ports = outputs.map((net) => `input \\${net} , output \\${net}$out `);
      const primary = [...theirs.keys()].filter((net) => /^(clock|reset_n|instruction\[|read_data\[)/.test(net));
      const cells = source
        .match(/^ {2}[A-Z]\w+ \S+ \([^;]*;/gm)!
        .map((cell) =>
          cell.replace(
            /\.(\w+)\((?!1')(.*)\)/g,
            (_, pin, net) => `.${pin}(\\${net.replace(/[\\ ]/g, '')}${/[YQ]/.test(pin) ? '$out' : ''} )`,
          ),
        );
      const text = `module processor(${primary.map((net) => `input \\${net} `)}, ${ports});\n${cells.join('\n')}\nendmodule`;
      const sdf = { path: 'cells.sdf', text: readFileSync(flow.sdf, 'utf8').replace(/.*INTERCONNECT.*/g, '') };
      const [ours, instant] = await Promise.all(
        [{ sdf }, {}].map(async (timing) =>
          replay(
            await loadNetlist({ path: 'cells.v', text }, { libraries: [OSU_MODELS], ...timing }),
            theirs,
            cycles * PERIOD,
          ),
        ),
      );
      const byCycle = (changes: string[]) => {
        const groups = Array.from({ length: cycles + 1 }, (): string[] => []);
        for (const change of changes) groups[Math.floor(parseInt(change) / PERIOD + 0.5)].push(change);
        return groups.slice(0, cycles);
      };
      // Icarus never cancels a path's pending change: when it falls due, the output takes the cell's latest result.
      // That shows only if the result changes a third time, so any cycle with fewer changes must agree exactly.
      let compared = 0;
      const unexplained = outputs.flatMap((net) => {
        const [own, other, results] = [ours.get(`${net}$out`)!, theirs.get(net)!, instant.get(`${net}$out`)!].map(
          byCycle,
        );
        return own.flatMap((changes, cycle) => {
          if (results[cycle].length > 2) return [];
          compared += changes.length;
          return `${changes}` === `${other[cycle]}` ? [] : [`${net}: ours ${changes}, theirs ${other[cycle]}`];
        });
      });
      expect(unexplained).toEqual([]);
      expect(compared).toBeGreaterThan(0.75 * changeCount(ours));
    },
  );

  test(
    'the Yosys command that the RTL is refused with makes a netlist that gives its outputs',
    { timeout: TIMEOUT },
    async () => {
      const hint = await loadNetlist(join(PROCESSOR, 'processor.v')).catch((error) => error.diagnostics[0].hint);
      const [, script, file] = /yosys -p "(.*)" "?(.*?)"?$/.exec(hint)!;
      mkdirSync(scratch('generic'));
      runIn(scratch('generic'), 'yosys', '-q', '-p', script, file);
      const result = await simulate(await loadNetlist(scratch('generic/netlist.v')), {
        ...REPLAY,
        stimulus: rtl.run(600),
      });
      expect(result).toMatchObject({ vectors: 600, mismatchCount: 0 });
      expect(result.compared).toBeGreaterThan(30_000);
    },
  );

  test(
    'a sample of faults is first detected where Icarus sees the netlist differ with that pin tied',
    { timeout: TIMEOUT },
    async () => {
      const cycles = 200;
      const stimulus = rtl.run(cycles);
      const netlist = await loadNetlist(flow.netlist, { libraries: [OSU_LIBERTY] });
      const { faults } = await gradeFaults(netlist, { ...REPLAY, stimulus, jobs: 1 });
      const shuffled = seededRandom(1).shuffled(faults.filter(({ instance }) => instance !== null));
      const count = Number(process.env.GATEWHEEL_FAULT_SAMPLE ?? 2);
      const sample = [
        ...shuffled.filter(({ status }) => status === 'detected').slice(0, 2 * count),
        ...shuffled.filter(({ status }) => status === 'undetected').slice(0, count),
        ...shuffled.filter(({ pin }) => pin === 'CLK' || pin === 'R').slice(0, count),
      ];
      const verdicts = tiedInIcarus(flow, netlist, sample, cycles);
      const describe = ({ instance, pin, type }: FaultRecord) => `${instance}/${pin} ${type}`;
      expect(
        sample.map(
          (fault) =>
            `${describe(fault)} ${fault.status === 'untestable' ? 'undetected' : fault.status} ${fault.vector}`,
        ),
      ).toEqual(sample.map((fault, index) => `${describe(fault)} ${verdicts[index]}`));
    },
  );
});
