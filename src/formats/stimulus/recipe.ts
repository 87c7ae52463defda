/** A stimulus as plain data, which a thread or another process can play without the netlist. */
import { randomVectors } from '../../netlist/random-vectors.js';
import type { Stimulus, VectorStimulus } from '../../netlist/stimulus.js';
import { precisionOf } from '../../netlist/time.js';
import type { StilRecipe } from '../stil/patterns.js';
import { newHash } from '../text/hash.js';
import { piecesOf, type TextInput } from '../text/stream.js';
import type { VcdRecipe } from '../vcd/player.js';
import type { VectorFile } from '../vectors/layout.js';
import { vectorFileSource } from '../vectors/reader.js';

/** Inputs go by their place in `circuit.inputs`. */
export interface RecipeBase {
  readonly clocks: readonly number[];
  readonly held: readonly (readonly [input: number, value: number])[];
}

export interface VectorRecipe extends RecipeBase, Pick<VectorStimulus, 'columns' | 'scan' | 'launch' | 'period'> {
  readonly kind: 'vectors';
  readonly source: VectorFile | { readonly count: number; readonly width: number; readonly seed: number };
}

export type StimulusRecipe = VectorRecipe | VcdRecipe | StilRecipe;

const SECOND = 1e15;

async function vectorStimulus(recipe: VectorRecipe): Promise<VectorStimulus> {
  const { source, period, clocks } = recipe;
  return {
    ...recipe,
    held: new Map(recipe.held),
    masked: false,
    precision: period === undefined ? Infinity : precisionOf(clocks.length > 0 ? period / 2 : period, SECOND),
    source: 'seed' in source ? randomVectors(source.count, source.width, source.seed) : await vectorFileSource(source),
  };
}

export async function stimulusOf(recipe: StimulusRecipe): Promise<Stimulus> {
  if (recipe.kind === 'stil') return (await import('../stil/patterns.js')).stilStimulus(recipe);
  if (recipe.kind === 'vcd') return (await import('../vcd/player.js')).vcdStimulus(recipe);
  return vectorStimulus(recipe);
}

/** A hash of what the stimulus holds and how it is applied. Where its file is, and how it is packed, do not count. */
export function fingerprintStimulus(recipe: StimulusRecipe): string {
  const hash = newHash();
  const description = JSON.stringify(recipe, (key, value: unknown) => {
    // It is made from the file's text, which is hashed.
    if (key === 'record') return undefined;
    if (value instanceof Uint8Array) return void hash.update(value);
    if (key !== 'input' || typeof value === 'number') return value;
    for (const { text } of piecesOf(value as TextInput)) hash.update(text);
    return undefined;
  });
  return hash.update(description).digest('hex');
}
