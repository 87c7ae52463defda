import type { Circuit } from '../../../src/netlist/circuit.js';
import type { StepStimulus } from '../../../src/netlist/stimulus.js';
import { X, Z } from '../../../src/netlist/values.js';
import { seededRandom } from '../../support/random.js';

export interface StepOptions {
  count: number;
  /** Loads and reads the flip-flops, under a mask, as STIL does. */
  scan?: boolean;
  /** The chance of X or Z on a data input or a loaded state, and on a clock or reset. */
  unknowns?: number;
  unknownControls?: number;
}

/** Inputs, resets and clocks that change in any order, and together. `controls` are the inputs that are not data. */
export function randomSteps(
  seed: number,
  circuit: Circuit,
  clocks: number[],
  controls: number[],
  options: StepOptions,
): StepStimulus {
  const { count, scan = false, unknowns = 0, unknownControls = 0 } = options;
  const open = () => {
    const { chance, below, pick } = seededRandom(seed + 77);
    const inputs = new Uint8Array(circuit.inputs.length).fill(X);
    const values = (length: number, share: number) => Uint8Array.from({ length }, () => (chance(share) ? X : below(2)));
    let played = 0;
    const change = (target) => {
      inputs.forEach((value, input) => {
        const isControl = clocks.includes(input) || controls.includes(input);
        if (chance(isControl ? unknownControls : unknowns)) inputs[input] = pick([X, X, Z]);
        else if (controls.includes(input)) inputs[input] = +chance(0.15);
        else if (value >= X || chance(0.6)) inputs[input] = below(2);
      });
      target.drive(inputs);
      if (chance(0.2)) target.settle();
      else target.wait();
    };
    const read = (target) => {
      target.endCycle();
      for (let reads = pick([0, 1, 1, 1, 2]); reads > 0; reads--)
        target.readOutputs(scan ? values(circuit.outputs.length, 0.3) : undefined);
    };
    return {
      play(target) {
        if (played === count) return false;
        target.beginCycle(scan || played === 0);
        played++;
        change(target);
        if (scan) {
          target.load(values(circuit.flipFlops.length, unknowns));
          target.wait();
        }
        for (let cycles = scan ? 1 + below(3) : 1; cycles > 0; cycles--) {
          if (chance(0.3)) change(target);
          read(target);
          for (let changes = below(4); changes > 0; changes--) change(target);
          if (cycles === 1) break;
          target.beginCycle(false);
          change(target);
        }
        if (scan) target.readStates(values(circuit.flipFlops.length, 0.3));
        return true;
      },
      close() {},
    };
  };
  return { kind: 'steps', clocks, held: new Map(), precision: Infinity, masked: scan, scan, count, open };
}
