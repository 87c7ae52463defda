import { counted } from '../../diagnostics/wording.js';
import type { Loop } from '../../logic/loop-report.js';
import type { Paint } from './layout.js';
import { formatCycle, formatGates } from './loops.js';

const SHOWN_LOOPS = 20;

export function formatLoops({ design, loops }: { design: string; loops: readonly Loop[] }, paint: Paint): string[] {
  if (loops.length === 0) return [`${design}: ${paint('green', 'no zero-delay loops')}`];
  const lines = [`${design}: ${paint('red', counted(loops.length, 'zero-delay loop'))}`];
  loops.slice(0, SHOWN_LOOPS).forEach((loop, index) => {
    lines.push(
      '',
      paint('bold', `Loop ${index + 1}: ${counted(loop.instances.length, 'instance')}`),
      ...formatCycle(loop),
      '',
      ...formatGates(loop),
    );
  });
  if (loops.length > SHOWN_LOOPS) lines.push('', `… and ${loops.length - SHOWN_LOOPS} more; --json lists them all`);
  return lines;
}
