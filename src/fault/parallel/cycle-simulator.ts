/** The good circuit alone, a frame at a time and with no events: for zero-delay runs that want only responses. */
import { inputsOf, logicOf, type Circuit } from '../../netlist/circuit.js';
import type { Stimulus } from '../../netlist/stimulus.js';
import { Z, type Value } from '../../netlist/values.js';
import { openStimulus } from '../../netlist/vector-player.js';
import { Framer, READ_OUTPUTS, READ_STATES } from './framer.js';
import { scheduleOf } from './schedule.js';
import { Stepper } from './stepper.js';

/** Hears of each read, in order. `states` tells the flip-flops from the outputs. `vector` counts from 1. The arrays are lent. */
export type CycleListener = (
  values: Uint8Array,
  expected: Uint8Array | undefined,
  states: boolean,
  vector: number,
) => void;

export interface CycleSimulator {
  /** Plays the whole stimulus, and gives the number of vectors. */
  run(onRead: CycleListener): number;
}

/** Undefined unless it would give just what the event simulator does. */
export function cycleSimulator(
  circuit: Circuit,
  stimulus: Stimulus,
  initial: Value | undefined,
): CycleSimulator | undefined {
  const schedule = scheduleOf({ circuit, observed: circuit.outputs, stimulus, initial, transition: false });
  if (typeof schedule === 'string') return undefined;
  const { network, framing, survey, initialStates } = schedule;
  if (survey.loadsZ || initialStates.includes(Z) || mayShowZ(circuit, survey.drivesZ)) return undefined;
  return {
    run(onRead) {
      const stepper = new Stepper(network, initialStates);
      const framer = new Framer(network, framing, (frame) => {
        stepper.run(frame);
        if ((frame.flags & READ_OUTPUTS) !== 0) onRead(stepper.observe(), frame.expectedOutputs, false, frame.vector);
        stepper.capture();
        if ((frame.flags & READ_STATES) !== 0) onRead(stepper.states, frame.expectedStates, true, frame.vector);
      });
      const player = openStimulus(circuit, stimulus);
      try {
        do framer.playing++;
        while (player.play(framer));
        framer.flush();
      } finally {
        player.close();
      }
      return framer.playing - 1;
    },
  };
}

const NEVER_Z = new Set(['and', 'nand', 'or', 'nor', 'xor', 'xnor', 'buf', 'not']);

/** A network takes Z for X, which only an output can give away. */
function mayShowZ(circuit: Circuit, drivesZ: boolean): boolean {
  const lines = new Set(circuit.outputs);
  for (const line of lines) {
    const logic = logicOf(circuit, line);
    if (logic.kind === 'input' ? drivesZ : logic.kind === 'constant' && logic.value === Z) return true;
    if (logic.kind !== 'primitive' || NEVER_Z.has(logic.name)) continue;
    if (logic.name !== 'wire' && logic.name !== 'mux') return true;
    for (const input of inputsOf(circuit, line)) lines.add(input);
  }
  return false;
}
