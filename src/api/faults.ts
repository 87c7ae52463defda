import { fingerprintOf } from '../campaign/fingerprint.js';
import { runCampaign, type CampaignOptions } from '../campaign/run.js';
import { fail } from '../diagnostics/diagnostic.js';
import type { FaultSetup } from '../fault/engine.js';
import { Grading } from '../fault/grading.js';
import { netlistHashOf, sortedPinsOf } from '../fault/listing.js';
import { formatFault, siteName } from '../fault/notation.js';
import type { FaultRecord, FaultResult, TestConditions } from '../fault/result.js';
import { selectFaults } from '../fault/selection.js';
import { faultUniverse, type FaultModel } from '../fault/universe.js';
import type { SimulationResult } from '../logic/simulation-result.js';
import { feedbackOf } from '../netlist/feedback.js';
import type { Netlist } from '../netlist/netlist.js';
import { vectorCountOf } from '../netlist/stimulus.js';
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
  /** Grades one of `count` equal parts of the faults; `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

/** Settles some of the undetected faults, which are one to a class, by telling `grading` its reasons. */
export type Prover = (setup: FaultSetup, faults: Int32Array, grading: Grading) => Promise<void> | void;

/** Grades a stimulus. The result's `faults` and hashes are worked out when they are first read. */
export async function gradeFaults(netlist: Netlist, options: FaultOptions): Promise<FaultResult> {
  return gradeAndProve(netlist, options);
}

export async function gradeAndProve(netlist: Netlist, options: FaultOptions, prove?: Prover): Promise<FaultResult> {
  const { after, shard, sample, seed = 1, nDetect } = options;
  const prepared = await prepareSetup(netlist, options);
  const { recipe } = prepared;
  const good = await runGoodCircuit(netlist, prepared.setup, options);
  const setup = good?.stopped ? { ...prepared.setup, vectorLimit: good.vectors } : prepared.setup;
  const conditions = conditionsOf(netlist, setup);

  const universe = faultUniverse(netlist, setup.model, setup.observed);
  const { chosen, population } = selectFaults(netlist, universe, {
    include: options.include,
    exclude: options.exclude,
    list: options.faultList === undefined ? undefined : sourceOf(options.faultList),
    sample: sample === undefined ? undefined : { size: sample, seed },
  });
  const grading = new Grading(
    netlist,
    setup,
    universe,
    shard ? shardOf(chosen, universe.classOf, shard) : chosen,
    nDetect,
  );
  if (after) inherit(netlist, grading, after, conditions);
  if (recipe.kind === 'stil' && !setup.dictionary && !options.observe?.length) {
    const { shiftPathFaults } = await import('../fault/shift-path.js');
    shiftPathFaults(netlist, recipe, setup.model).forEach((credited, fault) => credited && grading.credit(fault));
  }

  const fingerprint = once(() =>
    fingerprintOf(setup, recipe, chosen, [netlistHashOf(netlist), after?.fingerprint, prove !== undefined]),
  );
  const faults = grading.representatives((own) => grading.needsSimulation(own));
  const { verdicts, engines, partial } = await runCampaign({ setup, recipe, faults, fingerprint }, options);
  grading.addVerdicts(faults, verdicts, after?.vectors ?? 0);
  grading.addStructure();
  if (prove && !partial)
    await prove(
      setup,
      grading.representatives((own) => grading.statusOf(own) === 'undetected'),
      grading,
    );

  const vectors = good?.vectors ?? vectorCountOf(setup.stimulus)!;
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
      return fingerprint();
    },
    ...(shard && { shard: { index: shard.index, count: shard.count } }),
    ...((partial || good?.stopped || after?.partial) && { partial: true }),
    ...(after && { tests: [...(after.tests ?? [after.vectors]), vectors] }),
    ...(sample !== undefined && { sample: { population, seed } }),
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

/** Deals the classes out in turn, so that each shard gets its share of every part of the circuit. */
function shardOf(
  chosen: Uint8Array,
  classOf: Int32Array,
  { index, count }: NonNullable<FaultOptions['shard']>,
): Uint8Array {
  checkCount('the number of shards', count);
  if (!Number.isInteger(index) || index < 1 || index > count)
    fail('usage', `there is no shard ${index} of ${count}; they count from 1`);
  const shards = new Int32Array(classOf.length);
  let dealt = 0;
  return chosen.map(
    (isChosen, fault) => +(isChosen === 1 && (shards[classOf[fault]] ||= (dealt++ % count) + 1) === index),
  );
}

function inherit(netlist: Netlist, grading: Grading, earlier: FaultResult, conditions: TestConditions): void {
  const { model } = grading.universe;
  if (earlier.model !== model)
    fail('foreign-result', `the earlier result is for ${earlier.model} faults, not ${model}`);
  if (earlier.netlistHash !== netlistHashOf(netlist)) {
    fail('foreign-result', `the earlier result is for another netlist, or another version of '${earlier.design}'`);
  }
  const sameConditions = JSON.stringify(earlier.conditions) === JSON.stringify(conditions);
  // What is observed decides which faults are equivalent, and a verdict is handed on by class.
  if (JSON.stringify(earlier.conditions.observed) !== JSON.stringify(conditions.observed)) {
    fail(
      'foreign-result',
      'the earlier result observes other points',
      undefined,
      'give the same --observe to every test of a suite',
    );
  }
  const pins = new Map(sortedPinsOf(netlist).map((pin) => [`${siteName(pin)} ${pin.net}`, pin.index]));
  for (const record of earlier.faults) {
    const pin =
      pins.get(`${siteName(record)} ${record.net}`) ??
      fail('foreign-result', `this netlist has no site ${siteName(record)}`);
    grading.inherit(2 * pin + +(record.type === 'sa1' || record.type === 'stf'), record, sameConditions);
  }
}
