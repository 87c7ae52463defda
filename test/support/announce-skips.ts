import { hasProgram, missingForFlow } from './flow.js';

/** Says once, before the tests, what this machine lacks. */
export default function announceSkips() {
  const lacking = [
    ...(process.env.GATEWHEEL_CORPUS ? [] : ['a corpus in GATEWHEEL_CORPUS']),
    ...missingForFlow,
    ...['xmllint', 'chromium'].filter((program) => !hasProgram(program)),
    ...(process.env.SLURM_CONF ? [] : ['a Slurm cluster in SLURM_CONF']),
  ];
  if (lacking.length > 0) console.log(`Skipping the tests that need ${lacking.join(', ')}.`);
}
