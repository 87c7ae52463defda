/** Runs the engines over some faults. */
import { emptyVerdicts, type EngineName, type FaultSetup, type Verdicts } from '../fault/engine.js';
import type { EngineShare } from '../fault/result.js';
import type { StimulusRecipe } from '../formats/stimulus/recipe.js';
import { joinShares, loadEngine, shareFaults } from './shares.js';

export interface CampaignOptions {
  /** `auto`, the default, gives each fault to the fastest engine that is exact for it. */
  readonly engine?: EngineName | 'auto';
}

export interface Campaign {
  readonly setup: FaultSetup;
  /** What `setup.stimulus` was made from. */
  readonly recipe: StimulusRecipe;
  readonly faults: Int32Array;
  /** Identifies netlist, stimulus and options, but not the shard. It takes time, so call it only when it is needed. */
  fingerprint(): string;
}

export interface CampaignOutcome {
  /** Parallel to the campaign's faults. */
  readonly verdicts: Verdicts;
  /** The one with the most faults first. */
  readonly engines: readonly EngineShare[];
  /** It was stopped before its end. */
  readonly partial: boolean;
}

export async function runCampaign({ setup, faults }: Campaign, options: CampaignOptions): Promise<CampaignOutcome> {
  const shares = await shareFaults(setup, faults, options.engine ?? 'auto');
  const verdicts = emptyVerdicts(faults.length, setup.circuit.gateCount);
  for (const { engine: name, places } of shares) {
    if (places.length === 0) continue;
    const engine = (await loadEngine(name))(setup, { faults: places.map((place) => faults[place]) });
    while (engine.advance());
    engine.close();
    const own = engine.verdicts;
    places.forEach((place, index) => {
      verdicts.firstVector[place] = own.firstVector[index];
      verdicts.detections[place] = own.detections[index];
      verdicts.marks[place] = own.marks[index];
    });
    own.activity.forEach((seen, line) => (verdicts.activity[line] |= seen));
    own.dictionary.forEach((value, index) => verdicts.dictionary.push(index % 3 === 0 ? places[value] : value));
  }
  const engines = joinShares(shares.map(({ engine, places, reason }) => ({ engine, faults: places.length, reason })));
  return { verdicts, engines, partial: false };
}
