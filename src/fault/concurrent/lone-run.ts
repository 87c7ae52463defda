import { SimulatorDriver } from '../../logic/driver.js';
import { LogicSimulator, type InjectedFault } from '../../logic/simulator.js';
import type { StimulusPlayer, StimulusTarget } from '../../netlist/stimulus.js';
import { openStimulus, tickOf } from '../../netlist/vector-player.js';
import type { FaultSetup, Verdicts } from '../engine.js';
import { ActivityRecorder } from './activity.js';
import type { Scorer } from './scorer.js';

/**
 * Simulates one fault alone, beside the good circuit, from the first vector. It is for a machine that would not
 * settle: alone, it can have its loop proved and set to X without holding up or touching any other.
 */
export class LoneRun implements StimulusTarget {
  vectorsDone = 0;
  private readonly good: SimulatorDriver;
  private readonly both: readonly SimulatorDriver[];
  private readonly player: StimulusPlayer;
  private readonly activity: ActivityRecorder;

  constructor(
    private readonly setup: FaultSetup,
    fault: number,
    private readonly place: number,
    private readonly scorer: Scorer,
    verdicts: Verdicts,
  ) {
    const { circuit, stimulus, observed, pins } = setup;
    const options = { tick: tickOf(circuit, stimulus), initial: setup.initial, onLoop: 'x' } as const;
    const injected: InjectedFault = {
      pins,
      pin: fault >> 1,
      value: fault & 1,
      transition: setup.model === 'transition',
    };
    const onLoopSetToX = (): void => scorer.loops(place);
    let goodValues: Uint8Array;
    this.good = new SimulatorDriver(
      new LogicSimulator(circuit, undefined, options),
      (values) => (goodValues = values),
      observed,
    );
    const faulty = new SimulatorDriver(
      new LogicSimulator(circuit, undefined, { ...options, fault: injected, onLoopSetToX }),
      (values, expected, states) => {
        values.forEach((value, index) => {
          const point = states ? observed.length + index : index;
          if (value !== goodValues[index] && scorer.shows(point, goodValues[index], expected))
            scorer.differs(place, point, value);
        });
      },
      observed,
    );
    this.both = [this.good, faulty];
    this.activity = new ActivityRecorder(setup, verdicts.activity);
    this.player = openStimulus(circuit, stimulus);
  }

  /** Plays a vector. False when the verdict is final. */
  advance(): boolean {
    this.scorer.vector = this.vectorsDone + 1;
    if (this.vectorsDone === this.setup.vectorLimit || !this.player.play(this)) return false;
    this.vectorsDone++;
    return !this.scorer.isDropped(this.place);
  }

  close(): void {
    this.player.close();
  }

  drive(inputs: Uint8Array): void {
    for (const driver of this.both) driver.drive(inputs);
  }

  load(states: Uint8Array): void {
    for (const driver of this.both) driver.load(states);
  }

  wait(time?: number): void {
    for (const driver of this.both) driver.wait(time);
    this.activity.afterWait(this.good.simulator.values);
  }

  settle(): void {
    for (const driver of this.both) driver.settle();
  }

  readOutputs(expected?: Uint8Array): void {
    for (const driver of this.both) driver.readOutputs(expected);
  }

  readStates(expected?: Uint8Array): void {
    for (const driver of this.both) driver.readStates(expected);
  }

  beginCycle(fresh: boolean): void {
    for (const driver of this.both) driver.beginCycle(fresh);
    if (fresh) this.activity.beginFreshCycle();
  }

  endCycle(): void {
    for (const driver of this.both) driver.endCycle();
    this.activity.endCycle(this.good.simulator.values);
  }
}
