import { generate } from '../atpg/generator.js';
import { hasDelays, proverFor } from '../atpg/prover.js';
import { DEFAULT_EFFORT, loadSolver } from '../atpg/sat/solver.js';
import { rowVectors } from '../atpg/tests.js';
import { diagnostic, fail } from '../diagnostics/diagnostic.js';
import { counted } from '../diagnostics/wording.js';
import type { FaultResult } from '../fault/result.js';
import { rowsOf } from '../formats/vectors/writer.js';
import { isStorage, logicOf } from '../netlist/circuit.js';
import type { Netlist } from '../netlist/netlist.js';
import type { VectorStimulus } from '../netlist/stimulus.js';
import { gradeAndProve, subjectOf, type FaultOptions, type Prover } from './faults.js';
import { checkChoice, checkCount } from './options.js';
import { testWriter, type TestFormat } from './test-writer.js';

type Shared = 'model' | 'scan' | 'clocks' | 'hold' | 'observe' | 'include' | 'exclude' | 'faultList' | 'onDiagnostic';

export interface TestOptions extends Pick<FaultOptions, Shared> {
  /** A vector file with expected responses, which is the default, or STIL, which implies `scan`. */
  readonly format?: TestFormat;
  /** Vectors to keep. They come first, and only what they miss is added. */
  readonly vectors?: FaultOptions['vectors'];
  /** Starts with this many random vectors instead. */
  readonly random?: number;
  /** The result of earlier tests. Only what they left is aimed at, and the new result covers them all. */
  readonly after?: FaultResult;
  /** For the random vectors, and for the bits that no fault needs. 1 by default. */
  readonly seed?: number;
  /** The conflicts that the solver may spend on one fault before it is given up as aborted. 100,000 by default. */
  readonly effort?: number;
}

export interface GeneratedTests {
  /** The file. It is empty if no vector is needed. */
  readonly text: string;
  /** From grading that file. */
  readonly result: FaultResult;
}

/** Generates tests for a combinational or full-scan design, and proves the faults that have none untestable. */
export async function generateTests(netlist: Netlist, options: TestOptions = {}): Promise<GeneratedTests> {
  const { format = 'vectors', vectors, random, seed = 1, effort = DEFAULT_EFFORT, onDiagnostic } = options;
  const { model, clocks, hold, observe, include, exclude, faultList, after } = options;
  const scan = options.scan === true || format === 'stil';
  checkRequest(netlist, { ...options, scan });
  const common: FaultOptions = { model, observe, include, exclude, faultList, after, onLoop: 'x' };
  const applied: FaultOptions = { ...common, scan, clocks, hold };
  const { setup, universe, chosen } = await subjectOf(netlist, { ...applied, random: 1, seed, onDiagnostic }, true);
  const stimulus = setup.stimulus as VectorStimulus;
  const writer = await testWriter(netlist, format, stimulus, applied);
  // To grade a vector of X alone is to grade nothing.
  const nothing: FaultOptions = { ...applied, vectors: ['X'.repeat(stimulus.source.width)] };

  let rows: Uint8Array[] = [];
  const chosenClasses = new Set(universe.classOf.filter((_, fault) => chosen[fault] === 1));
  let faults: Int32Array = universe.representatives.filter((_, own) => chosenClasses.has(own));
  const keeps = vectors !== undefined || random !== undefined;
  if (keeps || after) {
    const given = keeps ? { ...applied, vectors, random, seed: random === undefined ? undefined : seed } : nothing;
    const { mismatchCount } = await gradeAndProve(netlist, given, (earlier, _, grading) => {
      faults = grading.representatives((own) => ['undetected', 'possible'].includes(grading.statusOf(own)));
      if (keeps) rows = Array.from(rowsOf(earlier.stimulus as VectorStimulus), (row) => row.slice());
    });
    if (mismatchCount) {
      const message = `the circuit misses ${counted(mismatchCount, 'expected value')} of the given vectors`;
      onDiagnostic?.(diagnostic('warning', 'mismatch', message, undefined, "the file now expects the circuit's own"));
    }
  }

  const openSolver = await loadSolver();
  const { tests, settled } = generate({ netlist, setup, universe, faults, seed, effort, openSolver });
  rows = rows.concat(tests.flat());
  const prove: Prover = (graded, left, grading) => {
    const verdictOf = (fault: number): 'redundant' | 'aborted' | undefined =>
      writer.keepsConditions ? settled.get(universe.classOf[fault]) : undefined;
    for (const fault of left) if (verdictOf(fault)) grading.setReason(universe.classOf[fault], verdictOf(fault)!);
    const open = left.filter((fault) => !verdictOf(fault));
    return proverFor(netlist, { effort })(graded, open, grading);
  };
  if (rows.length === 0) {
    onDiagnostic?.(diagnostic('note', 'no-tests', 'no fault is left that a vector could detect, so none is written'));
    const result = await gradeAndProve(netlist, nothing, prove);
    const counts = { vectors: result.vectors - 1, ...(result.tests && { tests: result.tests.with(-1, 0) }) };
    return { text: '', result: Object.assign(result, counts) };
  }
  const text = await writer.write(rowVectors(rows, stimulus.source.width));
  return { text, result: await gradeAndProve(netlist, { ...common, ...writer.stimulusOf(text) }, prove) };
}

function checkRequest({ circuit, name }: Netlist, { format, effort, scan, observe }: TestOptions): void {
  checkChoice('the format', format, ['vectors', 'stil']);
  checkCount('the effort', effort);
  if (format === 'stil' && observe?.length)
    fail('usage', '--observe does not go with STIL', undefined, 'a tester observes all outputs, and nothing else');
  if (hasDelays(circuit))
    fail('usage', 'tests are generated without delays', undefined, "load the netlist with the delay 'zero'");
  if (scan) return;
  const latches = circuit.behaviour.filter((_, gate) => isStorage(logicOf(circuit, gate))).length;
  if (latches === 0) return;
  const { length } = circuit.flipFlops;
  const storage = length > 0 ? counted(length, 'flip-flop') : counted(latches, 'latch', 'latches');
  fail(
    'sequential-design',
    `'${name}' is sequential: it has ${storage}`,
    undefined,
    "add --scan to load and observe the flip-flops directly; without scan, write vectors and grade them with 'gatewheel faults'",
  );
}
