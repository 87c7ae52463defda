/** Chooses the frame in which a setup's faults are searched, and says how far the search can be trusted. */
import type { FaultSetup } from '../fault/engine.js';
import { findClockLines } from '../fault/parallel/clock-lines.js';
import { capturesOnce, FIRST_INPUT, HARMLESS, lowerCircuit, TRUE, UNPLACED } from '../fault/parallel/network.js';
import { planParallel } from '../fault/parallel/plan.js';
import type { FaultUniverse } from '../fault/universe.js';
import { groupByKey } from '../netlist/int-list.js';
import type { Netlist } from '../netlist/netlist.js';
import { randomVectors } from '../netlist/random-vectors.js';
import { ONE, X, Z, ZERO, type Value } from '../netlist/values.js';
import { cutFrame } from './frames/cut-frame.js';
import type { Frame } from './frames/frame.js';
import { phasedFrame } from './frames/phased-frame.js';
import { byName } from './frames/walk.js';
import { buildModel, literalAt, type Framing, type Model, type Target } from './model.js';

export interface Aim {
  /** Undefined if the model has no way to show the fault. */
  readonly target: Target | undefined;
  /** The model shows all that the fault can do, so to find no test in it is a proof. */
  readonly isSure: boolean;
}

export interface View {
  readonly frame: Frame;
  readonly model: Model;
  aimAt(fault: number): Aim;
}

/** Enough random vectors to move every set and reset. */
const PROBING_VECTORS = 64;

function viewOf(
  netlist: Netlist,
  { stimulus }: FaultSetup,
  frame: Frame,
  framing: Framing,
  clocks: readonly number[],
  isSure: (pin: number) => boolean,
): View {
  const { flipFlops } = netlist.circuit;
  const fixed = new Map<number, Value>();
  const fix = (input: number, value: Value): void => {
    fixed.set(FIRST_INPUT + input, value);
    if (frame.releases?.includes(input)) fixed.set(frame.firstPulse + frame.releases.indexOf(input), +(value === Z));
  };
  for (const [input, value] of stimulus.held) fix(input, value);
  for (const clock of clocks) fix(clock, ZERO);
  if (frame.releases === undefined)
    for (let pulse = frame.firstPulse; pulse < frame.firstGate; pulse++) fixed.set(pulse, ONE);
  const captured = frame.firstNextState < frame.nodeCount ? flipFlops.keys() : [];
  const flipFlopOrder = byName(netlist, captured, (place) => flipFlops[place]);
  const model = buildModel({ network: frame, framing, fixed, flipFlopOrder });
  const siteIn = (nodes: Int32Array, site: number): number => 8 * nodes[site >> 3] + (site & 7);
  const aimAt = (fault: number): Aim => {
    const place = frame.sites[fault];
    const site = place < 0 ? HARMLESS : siteIn(model.frames.at(-1)!, place);
    if (site < 0) return { target: undefined, isSure: place !== UNPLACED && isSure(fault >> 1) };
    const launch = framing === 'single' ? TRUE : literalAt(model, siteIn(model.frames[0], place)) ^ (site & 1) ^ 1;
    return { target: { site, launch }, isSure: isSure(fault >> 1) };
  };
  return { frame, model, aimAt };
}

function framingOf({ model, stimulus }: FaultSetup): Framing {
  return model === 'stuck-at' ? 'single' : stimulus.scan ? 'launch' : 'pair';
}

/** The parallel engine's own network, where each vector is just one frame of it, or two. */
function networkView(netlist: Netlist, setup: FaultSetup): View | undefined {
  const { circuit, pins, stimulus } = setup;
  if (stimulus.kind !== 'vectors' || (!stimulus.scan && circuit.flipFlops.length > 0)) return undefined;
  const network = lowerCircuit(setup);
  if (typeof network === 'string' || !capturesOnce(network, stimulus.clocks)) return undefined;
  if (network.hasUnknownControls || network.controlInputs.some((input) => (stimulus.held.get(input) ?? ZERO) >= X))
    return undefined;
  const { controlPins } = network;
  const source = randomVectors(PROBING_VECTORS, stimulus.source.width, 1);
  const plan = controlPins.includes(1) ? planParallel({ ...setup, stimulus: { ...stimulus, source } }) : undefined;
  const trustsControls = plan?.exact === true && plan.independentVectors;
  const isSure = (pin: number): boolean => trustsControls || controlPins[pin] === 0;
  const view = viewOf(netlist, setup, network, framingOf(setup), stimulus.clocks, isSure);
  if (setup.model === 'stuck-at') return view;

  const { lines } = findClockLines(circuit, stimulus.clocks);
  const aimAt = (fault: number): Aim => {
    const aim = view.aimAt(fault);
    if (controlPins[fault >> 1] === 0) return aim;
    // Sets and resets come from inputs, which are held. A clock rests as each cycle ends, so it can only be slow to leave
    // its rest, and then the second pulse is lost.
    const clock = lines.get(pins.line[fault >> 1]);
    if (clock === undefined || (clock & 1) !== (fault & 1)) return { target: undefined, isSure: true };
    return { target: aim.target && { site: aim.target.site, launch: TRUE }, isSure: aim.isSure };
  };
  return { ...view, aimAt };
}

function cutView(netlist: Netlist, setup: FaultSetup): View {
  const { frame, doubtful } = cutFrame(netlist, setup.observed);
  const framing = setup.model === 'stuck-at' ? 'single' : 'pair';
  return viewOf(netlist, setup, frame, framing, [], (pin) => doubtful[pin] === 0);
}

/** For any stimulus, of a circuit without delays. */
export function viewForProofs(netlist: Netlist, setup: FaultSetup): View {
  return networkView(netlist, setup) ?? cutView(netlist, setup);
}

/** For vectors under scan, or of a circuit without flip-flops. */
export function viewForTests(netlist: Netlist, setup: FaultSetup): View {
  const { clocks } = setup.stimulus;
  const phased = (): Frame => phasedFrame(netlist, setup.observed, clocks);
  return networkView(netlist, setup) ?? viewOf(netlist, setup, phased(), framingOf(setup), clocks, () => false);
}

/** Aims at the class of each fault through its best member, which unlike its first does not depend on the file's order. */
export function aimAtClasses(view: View, { classOf, representatives }: FaultUniverse, faults: Int32Array): Aim[] {
  const { start, items } = groupByKey(classOf, representatives.length);
  const merit = ({ target, isSure }: Aim): number =>
    isSure ? 2 ** 32 + (target?.site ?? 2 ** 32) : (target?.site ?? -1);
  return Array.from(faults, (fault) => {
    let best = view.aimAt(fault);
    for (let index = start[classOf[fault]]; index < start[classOf[fault] + 1]; index++) {
      const aim = view.aimAt(items[index]);
      if (merit(aim) > merit(best)) best = aim;
    }
    return best;
  });
}
