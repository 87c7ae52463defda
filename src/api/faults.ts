import { dealer } from '../campaign/dealing.js';
import { fingerprintOf, identityOf, type Identity } from '../campaign/fingerprint.js';
import { runCampaign, type CampaignOptions, type Weights } from '../campaign/run.js';
import { fail } from '../diagnostics/diagnostic.js';
import type { FaultSetup } from '../fault/engine.js';
import { Grading } from '../fault/grading.js';
import { netlistHashOf } from '../fault/listing.js';
import { formatFault } from '../fault/notation.js';
import type { FaultRecord, FaultResult } from '../fault/result.js';
import { selectFaults } from '../fault/selection.js';
import { faultUniverse, type FaultModel, type FaultUniverse } from '../fault/universe.js';
import type { StimulusRecipe } from '../formats/stimulus/recipe.js';
import type { SimulationResult } from '../logic/simulation-result.js';
import { feedbackOf } from '../netlist/feedback.js';
import type { Netlist } from '../netlist/netlist.js';
import { vectorCountOf } from '../netlist/stimulus.js';
import { checkEarlier, inherit, suiteConditions } from './earlier-result.js';
import { conditionsOf, pointNames, prepareSetup } from './fault-setup.js';
import { sourceOf, type Input } from './load.js';
import { checkCount, type RunOptions } from './options.js';

export interface FaultOptions extends RunOptions, CampaignOptions {
  /** `stuck-at` by default. */
  readonly model?: FaultModel;
  /** Patterns for the outputs and nets to observe, in place of all outputs. */
  readonly observe?: readonly string[];
  /** Patterns for the instances, `instance/pin`s and nets whose faults are graded, or left out. */
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  /** Grades only the classes that this file lists. */
  readonly faultList?: Input;
  /** Grades only this many faults, drawn at random with `seed`. */
  readonly sample?: number;
  /** The result of earlier tests: only what they left is simulated, and the new result covers them all. */
  readonly after?: FaultResult;
  /** Keeps simulating a fault until this many vectors have detected it. */
  readonly nDetect?: number;
  /** Records every vector and point that shows each fault. */
  readonly dictionary?: boolean;
  /** Proves which of the undetected faults are redundant. */
  readonly prove?: boolean;
  /** With `prove`: the conflicts that the solver may spend on one fault. */
  readonly effort?: number;
  /** Grades one of `count` equal parts of the faults; `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

/** Settles some of the undetected faults, which are one to a class, by telling `grading` its reasons. */
export type Prover = (setup: FaultSetup, faults: Int32Array, grading: Grading) => Promise<void> | void;

/** Grades a stimulus. The result's `faults` and hashes are worked out when they are first read. */
export async function gradeFaults(netlist: Netlist, options: FaultOptions): Promise<FaultResult> {
  const { prove, effort, onDiagnostic: report } = options;
  if (effort !== undefined && !prove)
    fail('usage', 'an effort is for proofs, which were not asked for', undefined, 'add --prove');
  const prover = prove ? (await import('../atpg/prover.js')).proverFor(netlist, { effort, report }) : undefined;
  return gradeAndProve(netlist, options, prover);
}

/** What a campaign is about, short of simulating anything. */
interface Subject {
  readonly setup: FaultSetup;
  readonly recipe: StimulusRecipe;
  readonly universe: FaultUniverse;
  /** By fault, for all shards together. */
  readonly chosen: Uint8Array;
  readonly sample: FaultResult['sample'];
  identity(): Identity;
}

export async function subjectOf(netlist: Netlist, options: FaultOptions, proves: boolean): Promise<Subject> {
  const { after, seed = 1, nDetect, onLoop = 'stop' } = options;
  checkRunning(options);
  const { setup, recipe } = await prepareSetup(netlist, options);
  if (after) checkEarlier(netlist, setup, after);
  const universe = faultUniverse(netlist, setup.model, setup.observed);
  const { chosen, population } = selectFaults(netlist, universe, {
    include: options.include,
    exclude: options.exclude,
    list: options.faultList === undefined ? undefined : sourceOf(options.faultList),
    sample: options.sample === undefined ? undefined : { size: options.sample, seed },
  });
  const sample = options.sample === undefined ? undefined : { population, seed };
  const identity = once(() =>
    identityOf(setup, recipe, chosen, netlistHashOf(netlist), {
      after: after && [after.fingerprint, after.summary],
      nDetect,
      onLoop,
      sample,
      proves,
      effort: options.effort,
    }),
  );
  return { setup, recipe, universe, chosen, sample, identity };
}

export async function gradeAndProve(netlist: Netlist, options: FaultOptions, prove?: Prover): Promise<FaultResult> {
  const { after, shard, nDetect } = options;
  const subject = await subjectOf(netlist, options, prove !== undefined);
  const { recipe, universe, sample, identity } = subject;
  const good = await runGoodCircuit(netlist, subject.setup, options);
  const setup = good?.stopped ? { ...subject.setup, vectorLimit: good.vectors } : subject.setup;
  const vectors = good?.vectors ?? vectorCountOf(setup.stimulus)!;
  const conditions = after ? suiteConditions(after, conditionsOf(netlist, setup)) : conditionsOf(netlist, setup);

  const chosen = shard ? shardOf(subject.chosen, universe, shard) : subject.chosen;
  const grading = new Grading(netlist, setup, universe, chosen, nDetect);
  if (after) inherit(netlist, grading, after, conditions);
  if (recipe.kind === 'stil' && !setup.dictionary && !options.observe?.length) {
    const { shiftPathFaults } = await import('../fault/shift-path.js');
    shiftPathFaults(netlist, recipe, setup.model).forEach((credited, fault) => credited && grading.credit(fault));
  }

  const faults = grading.representatives((own) => grading.needsSimulation(own));
  const weights = once(() => weightsOf(grading, chosen, faults));
  const campaign = { setup, recipe, vectors, faults, identity, weights };
  const { verdicts, engines, partial } = await runCampaign(campaign, options);
  grading.addVerdicts(faults, verdicts, after?.vectors ?? 0);
  grading.addStructure();
  if (prove && !partial)
    await prove(
      setup,
      grading.representatives((own) => grading.statusOf(own) === 'undetected'),
      grading,
    );

  const records = once(() => grading.records());
  return {
    format: 'gatewheel-faults',
    version: 1,
    engine: engines[0].engine,
    vectors: (after?.vectors ?? 0) + vectors,
    summary: grading.summary(),
    design: netlist.name,
    model: setup.model,
    engines,
    conditions,
    get netlistHash() {
      return netlistHashOf(netlist);
    },
    get fingerprint() {
      return fingerprintOf(identity());
    },
    ...(shard && { shard: { index: shard.index, count: shard.count } }),
    ...((partial || good?.stopped || after?.partial) && { partial: true }),
    ...(after && { tests: [...(after.tests ?? [after.vectors]), vectors] }),
    ...(sample && { sample }),
    ...(good?.loops.length && { loops: good.loops }),
    ...(good?.mismatchCount && { mismatchCount: good.mismatchCount }),
    ...(setup.dictionary && { points: pointNames(netlist, setup) }),
    get faults() {
      return records();
    },
  };
}

/** One line for each class among the faults, as `faultList` reads them and as HOPE and Atalanta write them. */
export function formatFaultList(netlist: Netlist, faults: readonly FaultRecord[]): string {
  const byClass = new Map(faults.map((fault) => [fault.class, fault]));
  return [...byClass.values()].map((fault) => `${formatFault(netlist, fault)}\n`).join('');
}

function once<Result>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= make());
}

/** A coverage means little if the good circuit loops, or does not do what the stimulus expects. */
async function runGoodCircuit(
  netlist: Netlist,
  { stimulus }: FaultSetup,
  { init, onLoop, onDiagnostic }: FaultOptions,
): Promise<SimulationResult | undefined> {
  if (stimulus.kind === 'vectors' && !stimulus.source.expects && feedbackOf(netlist.circuit).length === 0)
    return undefined;
  const { runSimulation } = await import('./simulation-run.js');
  return runSimulation({ ...netlist, checks: [] }, stimulus, { init, onLoop, onDiagnostic });
}

function checkRunning({ shard, jobs, checkpointInterval, effort }: FaultOptions): void {
  checkCount('the number of jobs', jobs);
  checkCount('the effort', effort);
  if (checkpointInterval !== undefined && !(checkpointInterval >= 0))
    fail('usage', `the time between checkpoints is a number of seconds, not ${checkpointInterval}`);
  if (shard === undefined) return;
  checkCount('the number of shards', shard.count);
  if (!Number.isInteger(shard.index) || shard.index < 1 || shard.index > shard.count)
    fail('usage', `there is no shard ${shard.index} of ${shard.count}; they count from 1`);
}

/** Another way of dealing makes other shards, which `merge` must not mix with these: it needs another fingerprint. */
const RUNS_IN_SHARD = 128;

/** Deals the chosen classes out, so that each shard gets its share of every part of the circuit. */
function shardOf(
  chosen: Uint8Array,
  { classOf, representatives }: FaultUniverse,
  { index, count }: NonNullable<FaultOptions['shard']>,
): Uint8Array {
  const ranks = new Int32Array(representatives.length);
  for (let fault = 0; fault < chosen.length; fault++) ranks[classOf[fault]] |= chosen[fault];
  let total = 0;
  for (let own = 0; own < ranks.length; own++) if (ranks[own] === 1) ranks[own] = total++;
  const handOf = dealer(total, count, RUNS_IN_SHARD);
  return chosen.map((isChosen, fault) => +(isChosen === 1 && handOf(ranks[classOf[fault]]) === index - 1));
}

function weightsOf(grading: Grading, chosen: Uint8Array, faults: Int32Array): Weights {
  const { classOf, representatives } = grading.universe;
  const members = new Int32Array(representatives.length);
  let [all, detectedBefore] = [0, 0];
  for (let fault = 0; fault < chosen.length; fault++) {
    if (chosen[fault] === 0) continue;
    all++;
    if (grading.statusOf(classOf[fault]) === 'detected') detectedBefore++;
    else members[classOf[fault]]++;
  }
  return { members: faults.map((fault) => members[classOf[fault]]), detectedBefore, faults: all };
}
