import { counted, listed } from '../../diagnostics/wording.js';
import type { LoopVerdict, LoopWitness, NetValue, ProvedLoop } from '../../logic/proved-loop.js';
import type { Paint } from './layout.js';
import { formatCycle, formatGates } from './loops.js';

const SHOWN_LOOPS = 20;
const SHOWN_VALUES = 16;

export const VERDICT_WORDS: Record<LoopVerdict, string> = {
  oscillates: 'can oscillate',
  'holds-state': 'can hold state',
  false: 'is a false loop',
  undecided: 'is undecided',
};

function assignments(values: readonly NetValue[]): string {
  const shown = values.slice(0, SHOWN_VALUES).map(({ net, value }) => `${net}=${value}`);
  return shown.join(' ') + (values.length > SHOWN_VALUES ? ` … (--json has all ${values.length})` : '');
}

function condition({ inputs, states }: LoopWitness): string {
  const values = [...inputs, ...states];
  return values.length === 0 ? 'whatever the inputs' : `with ${assignments(values)}`;
}

/** What was proved, and the remedy, a sentence a line. */
export function explainLoop({ verdict, oscillation, memory, cuts, fewestCuts }: ProvedLoop): string[] {
  const lines: string[] = [];
  if (oscillation) lines.push(`It has no stable state ${condition(oscillation)}.`);
  if (memory) {
    const [first, second] = memory.stable;
    const differing = (state: readonly NetValue[]): string =>
      assignments(state.filter((_, place) => first[place].value !== second[place].value));
    const states = differing(first) === '' ? '' : `: ${differing(first)}, or ${differing(second)}`;
    lines.push(`It has two stable states ${condition(memory)}${states}.`);
  }
  if (verdict === 'false') lines.push('It has exactly one stable state, whatever the inputs and flip-flops.');
  if (verdict === 'undecided') lines.push('The proof was too hard for the effort allowed; --effort allows more.');
  const fewest = fewestCuts ? 'no fewer places will do' : 'the fewest places found';
  lines.push(`To break it, cut or delay ${listed(cuts)}${cuts.length > 1 ? ` (${fewest})` : ''}.`);
  return lines;
}

export function formatLoops(
  { design, loops }: { design: string; loops: readonly ProvedLoop[] },
  paint: Paint,
): string[] {
  if (loops.length === 0) return [`${design}: ${paint('green', 'no zero-delay loops')}`];
  const lines = [`${design}: ${paint('red', counted(loops.length, 'zero-delay loop'))}`];
  loops.slice(0, SHOWN_LOOPS).forEach((loop, index) => {
    lines.push(
      '',
      paint(
        'bold',
        `Loop ${index + 1}, of ${counted(loop.instances.length, 'instance')}, ${VERDICT_WORDS[loop.verdict]}`,
      ),
      ...formatCycle(loop),
      '',
      ...formatGates(loop),
      '',
      ...explainLoop(loop).map((line) => `  ${line}`),
    );
  });
  if (loops.length > SHOWN_LOOPS) lines.push('', `… and ${loops.length - SHOWN_LOOPS} more; --json lists them all`);
  return lines;
}
