/** Scan patterns ready to play: the chains are loaded and read in parallel, and only the captures are simulated. */
import type { ScanChain, ShiftMode } from '../../netlist/scan-chains.js';
import type { StepStimulus } from '../../netlist/stimulus.js';
import type { RecipeBase } from '../stimulus/recipe.js';

export type PatternStep =
  /** Sets all inputs and waits until the circuit is quiet. */
  | { readonly kind: 'drive'; readonly values: Uint8Array }
  | { readonly kind: 'read'; readonly values: Uint8Array }
  /** Ends a cycle, and begins another, for transition faults. */
  | { readonly kind: 'end' | 'begin' };

export interface ScanPattern {
  /** The inputs as the load ends: those of the first capture, with the clocks at rest. */
  readonly inputs: Uint8Array;
  /** What is loaded into each of `circuit.flipFlops`, and what is expected of it afterwards. */
  readonly loaded: Uint8Array;
  readonly unloaded: Uint8Array;
  readonly steps: readonly PatternStep[];
}

export interface StilRecipe extends RecipeBase {
  readonly kind: 'stil';
  readonly mode: ShiftMode;
  readonly chains: readonly ScanChain[];
  readonly patterns: readonly ScanPattern[];
}

export function stilStimulus({ clocks, held, patterns }: StilRecipe): StepStimulus {
  const open: StepStimulus['open'] = () => {
    let next = 0;
    return {
      play(target) {
        if (next === patterns.length) return false;
        const { inputs, loaded, unloaded, steps } = patterns[next++];
        target.beginCycle(true);
        target.drive(inputs);
        target.wait();
        target.load(loaded);
        target.wait();
        for (const [index, step] of steps.entries()) {
          if (step.kind === 'drive') target.drive(step.values);
          else if (step.kind === 'read') target.readOutputs(step.values);
          else if (step.kind === 'end') target.endCycle();
          else target.beginCycle(false);
          // A new cycle changes what a slow site carries, even if no input changes with it.
          if (step.kind === 'drive' || (step.kind === 'begin' && steps[index + 1].kind !== 'drive')) target.wait();
        }
        target.readStates(unloaded);
        return true;
      },
      close: () => {},
    };
  };
  const count = patterns.length;
  return { kind: 'steps', clocks, held: new Map(held), precision: Infinity, masked: true, scan: true, count, open };
}
