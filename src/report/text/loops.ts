import { counted, grouped, listed } from '../../diagnostics/wording.js';
import type { Loop, NetChange, SimulatedLoop } from '../../logic/loop-report.js';
import { columns, place, sourceLine, wrapped, type Paint } from './layout.js';

const SHOWN_GATES = 40;
const SHOWN_STEPS = 24;

export function formatCycle({ nets, gates }: Loop): string[] {
  const closes = gates.some(({ net, inputs }) => net === nets[0] && inputs.some((input) => input.net === nets.at(-1)));
  const shown = nets.length > SHOWN_GATES ? [...nets.slice(0, SHOWN_GATES), '…'] : nets;
  const words = closes ? [...shown.map((net) => `${net} →`), nets[0]] : shown;
  return wrapped(words).map((line) => `  ${line}`);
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

/** What happened, in three sentences that the HTML report uses too. */
export function describeSimulatedLoop(loop: SimulatedLoop): { title: string; evidence: string; trigger: string } {
  const { kind, time, vector, nets, proved, steps, causes, inputChanges } = loop;
  const zeroTime = kind === 'zero-time';
  const length = counted(steps, zeroTime ? 'round' : 'time step');
  const proof = proved
    ? `the state repeats every ${length}`
    : `no state repeated, but the bound of ${length} was passed`;
  const remote = inputChanges.filter(({ net }) => !causes.some((cause) => cause.net === net));
  const cause = causes.length === 0 ? 'the initial state' : changes(causes);
  return {
    title: zeroTime
      ? `Zero-time loop at ${time}, vector ${vector}`
      : `Oscillating in vector ${vector}, never quiet by ${time}`,
    evidence: `${counted(nets.length, 'net keeps', 'nets keep')} changing; ${proof}.`,
    trigger: `Set off by ${cause}${remote.length > 0 ? `, after input ${changes(remote)}` : ''}.`,
  };
}

export function formatSimulatedLoop(loop: SimulatedLoop, paint: Paint): string[] {
  const { title, evidence, trigger } = describeSimulatedLoop(loop);
  const valuesOf = (net: string): string => loop.waveform[loop.nets.indexOf(net)].slice(0, SHOWN_STEPS);
  return [
    `${paint('red', title)}: ${evidence}`,
    `  ${trigger}`,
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
