import { counted } from '../../diagnostics/wording.js';
import { DRAWN_STEPS, type Loop, type SimulatedLoop } from '../../logic/loop-report.js';
import type { ProvedLoop } from '../../logic/proved-loop.js';
import { place, sourceLine } from '../text/layout.js';
import { describeSimulatedLoop } from '../text/loops.js';
import { explainLoop, VERDICT_WORDS } from '../text/static-loops.js';
import { markup, page, section, table, type Markup } from './markup.js';
import { schematic } from './schematic.js';
import { wavePicture } from './waves.js';

const DRAWN_LOOPS = 50;
const DRAWN_NETS = 40;

function gateTable({ gates }: Loop): Markup {
  const rows = gates.map(({ net, instance, type, position }) => [
    net,
    instance,
    type,
    place(position),
    markup`<code>${sourceLine(position)}</code>`,
  ]);
  return table(['Net', 'Driven by', 'Type', 'At', 'Source'], rows);
}

/** A proved period is drawn twice, so that it is seen to repeat. */
function wavesOf({
  nets,
  waveform,
  proved,
  steps,
}: Pick<SimulatedLoop, 'nets' | 'waveform' | 'proved' | 'steps'>): Markup {
  const periods = proved && waveform[0].length === steps ? 2 : 1;
  const signals = nets
    .slice(0, DRAWN_NETS)
    .map((name, index) => ({ name, values: [...waveform[index].repeat(periods)] }));
  return wavePicture({ times: signals[0].values.map((_, step) => String(step)), signals });
}

export async function simulatedLoopSection(loop: SimulatedLoop): Promise<Markup> {
  const { title, evidence, trigger } = describeSimulatedLoop(loop);
  return section(
    title,
    markup`<p>${evidence} ${trigger}</p>`,
    await schematic(loop, loop.values),
    wavesOf(loop),
    gateTable(loop),
  );
}

async function provedLoopSection(loop: ProvedLoop, index: number): Promise<Markup> {
  const { oscillation, memory, instances, verdict, nets, waveform } = loop;
  const values = oscillation?.entering ?? (memory ? [...memory.entering, ...memory.stable[0]] : []);
  return section(
    `Loop ${index + 1}, of ${counted(instances.length, 'instance')}, ${VERDICT_WORDS[verdict]}`,
    markup`<p>${explainLoop(loop).join(' ')}</p>`,
    index < DRAWN_LOOPS && (await schematic(loop, values)),
    index < DRAWN_LOOPS &&
      waveform !== undefined &&
      wavesOf({ nets, waveform, proved: true, steps: Math.min(waveform[0].length, DRAWN_STEPS - 1) }),
    gateTable(loop),
  );
}

export async function loopsPage({ design, loops }: { design: string; loops: readonly ProvedLoop[] }): Promise<string> {
  const subtitle = loops.length > 0 ? counted(loops.length, 'zero-delay loop') : 'no zero-delay loops';
  return page(design, subtitle, await Promise.all(loops.map(provedLoopSection)));
}
