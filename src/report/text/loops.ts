import { counted, grouped, listed } from '../../diagnostics/wording.js';
import type { Loop, NetChange, SimulatedLoop } from '../../logic/loop-report.js';
import { columns, place, sourceLine, type Paint } from './layout.js';

const SHOWN_GATES = 40;
const SHOWN_STEPS = 24;

export function formatCycle({ nets, gates }: Loop): string[] {
  const closes = gates.some(({ net, inputs }) => net === nets[0] && inputs.some((input) => input.net === nets.at(-1)));
  const shown = nets.length > SHOWN_GATES ? [...nets.slice(0, SHOWN_GATES), '…'] : nets;
  return [`  ${closes ? [...shown, nets[0]].join(' → ') : shown.join(', ')}`];
}

/** `valuesOf` adds a column for each net. */
export function formatGates({ gates }: Loop, valuesOf?: (net: string) => string): string[] {
  const rows = gates
    .slice(0, SHOWN_GATES)
    .map(({ net, instance, type, position }) => [
      net,
      ...(valuesOf ? [valuesOf(net)] : []),
      `${instance} (${type})`,
      place(position),
      sourceLine(position),
    ]);
  const header = ['net', ...(valuesOf ? ['values'] : []), 'driven by', 'at'];
  const rest =
    gates.length > SHOWN_GATES ? [`  … and ${grouped(gates.length - SHOWN_GATES)} more; --json lists them all`] : [];
  return [...columns([header, ...rows]), ...rest];
}

function changes(list: readonly NetChange[]): string {
  return listed(list.map(({ net, from, to }) => `${net} ${from}→${to}`));
}

export function formatSimulatedLoop(loop: SimulatedLoop, paint: Paint): string[] {
  const { kind, time, vector, nets, proved, steps, causes, inputChanges, waveform } = loop;
  const zeroTime = kind === 'zero-time';
  const step = zeroTime ? 'round' : 'time step';
  const title = zeroTime
    ? `Zero-time loop at ${time}, vector ${vector}`
    : `Oscillating in vector ${vector}, never quiet by ${time}`;
  const evidence = proved
    ? `the state repeats every ${counted(steps, step)}`
    : `no state repeated, but the bound of ${counted(steps, step)} was passed`;
  const remote = inputChanges.filter(({ net }) => !causes.some((cause) => cause.net === net));
  const trigger =
    causes.length === 0
      ? 'the initial state'
      : changes(causes) + (remote.length > 0 ? `, after input ${changes(remote)}` : '');
  const valuesOf = (net: string): string => waveform[nets.indexOf(net)].slice(0, SHOWN_STEPS);
  return [
    `${paint('red', title)}: ${counted(nets.length, 'net keeps', 'nets keep')} changing; ${evidence}.`,
    `  Set off by ${trigger}.`,
    '',
    ...formatCycle(loop),
    '',
    ...formatGates(loop, valuesOf),
  ];
}

export function loopAdvice({ kind }: SimulatedLoop): string {
  const remedy =
    kind === 'zero-time' ? 'Break the loop or give one of its gates a delay' : 'Give --period to let it run';
  return `${remedy}; --on-loop x sets its nets to X and goes on.`;
}
