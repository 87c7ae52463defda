/** Runs the engines over some faults. */
import { createConcurrentEngine } from '../fault/concurrent/engine.js';
import type { EngineName, FaultSetup, Verdicts } from '../fault/engine.js';
import type { EngineShare } from '../fault/result.js';
import type { StimulusRecipe } from '../formats/stimulus/recipe.js';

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
  const engine = createConcurrentEngine(setup, { faults });
  while (engine.advance());
  engine.close();
  const reason = options.engine === 'concurrent' ? 'it was asked for' : 'it is exact for any circuit';
  return {
    verdicts: engine.verdicts,
    engines: [{ engine: 'concurrent', faults: faults.length, reason }],
    partial: false,
  };
}
