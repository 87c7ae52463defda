import { fail } from '../diagnostics/diagnostic.js';
import { rankCandidates, readFailures, type Candidate, type Failure } from '../fault/diagnosis.js';
import type { FaultResult } from '../fault/result.js';
import type { Netlist } from '../netlist/netlist.js';
import { gradeFaults, type FaultOptions } from './faults.js';
import { sourceOf, type Input } from './load.js';
import { prepareSetup } from './fault-setup.js';
import { runSimulation } from './simulation-run.js';

export interface DiagnosisOptions extends Omit<FaultOptions, 'after' | 'dictionary' | 'nDetect' | 'shard'> {
  /** What the tester saw: a file of vector numbers with the failing points or the whole responses, or a list. */
  readonly failures: Input | readonly Failure[];
}

export interface Diagnosis {
  readonly format: 'gatewheel-diagnosis';
  readonly version: 1;
  readonly design: string;
  readonly failures: number;
  readonly candidates: readonly Candidate[];
}

/** Ranks the faults that could explain some failures: from a result that holds a dictionary, or by making one. */
export async function diagnose(source: Netlist | FaultResult, options: DiagnosisOptions): Promise<Diagnosis> {
  const given = options.failures;
  const input = typeof given === 'string' || 'text' in given ? sourceOf(given) : given;
  const dictionary = 'format' in source ? source : await gradeFaults(source, { ...options, dictionary: true });
  if (dictionary.partial) fail('partial-result', 'the dictionary does not cover the whole stimulus');
  const responses: string[] = [];
  if ('text' in input && !('format' in source) && !options.observe?.length) {
    const { setup } = await prepareSetup(source, { ...options, onDiagnostic: undefined });
    await runSimulation(source, setup.stimulus, { ...options, onResponse: (response) => responses.push(response) });
  }
  const failures =
    'text' in input
      ? readFailures(input, dictionary, responses.length > 0 ? (vector) => responses[vector - 1] : undefined)
      : input;
  const candidates = rankCandidates(dictionary, failures);
  return {
    format: 'gatewheel-diagnosis',
    version: 1,
    design: dictionary.design,
    failures: failures.length,
    candidates,
  };
}
