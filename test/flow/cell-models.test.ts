import { expect, test } from 'vitest';
import { loadNetlist } from '../../src/api/load.js';
import { OSU_MODELS } from '../support/flow.js';
import { seededRandom } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { changeCount, differences, replay } from '../support/waves.js';
import { describeFlow, runIcarus } from './icarus.js';

const scratch = scratchFolder();

describeFlow('the OSU models', () => {
  test.each([
    ['with their path delays', '01', 'annotated', ['-gspecify']],
    ['with unknown inputs', '0001111x', 'zero', []],
  ] as const)('every cell behaves as in Icarus %s', async (_, values, delay, flags) => {
    const { modules } = (
      await loadNetlist({ path: 'empty.v', text: 'module top; endmodule' }, { libraries: [OSU_MODELS] })
    ).design;
    const cells = [...modules.values()].filter(({ cell }) => cell);
    const outputs: string[] = [];
    const instances = cells.map(({ name, ports }) => {
      let input = 0;
      const nets = ports.map((port) =>
        port.direction === 'input' ? `i${input++}` : outputs[outputs.push(`${name}_${port.name}`) - 1],
      );
      return `${name} u_${name}(${nets});`;
    });
    const path = scratch(
      'all.v',
      `module top(input i0, i1, i2, i3, output ${outputs});\n${instances.join('\n')}\nendmodule`,
    );
    const netlist = await loadNetlist(path, { libraries: [OSU_MODELS], delay });
    // One input changes at a time, so that no race decides anything.
    const { below, pick } = seededRandom(1);
    const steps = Array.from({ length: 2000 }, () => ({ wait: 1000, values: { [`i${below(4)}`]: pick([...values]) } }));
    const theirs = runIcarus(scratch(''), netlist, [OSU_MODELS, path], steps, 2_001_000, ['-Ttyp', ...flags]);
    const ours = replay(netlist, theirs, 2_001_000);
    expect(cells).toHaveLength(33);
    expect(differences(ours, theirs)).toEqual([]);
    expect(changeCount(ours)).toBeGreaterThan(5000);
  });
});
