import { isStorage, logicOf, NO_DELAY, type Circuit } from '../../../netlist/circuit.js';
import type { PinWiring } from '../../../netlist/netlist.js';
import { storageRuleOf } from '../../../netlist/storage.js';
import { FALSE, FIRST_INPUT, HARMLESS, UNKNOWN, UNPLACED, type ClockDomain, type Network } from '../layout.js';
import { compact } from './compaction.js';
import { Controls, inversionOf } from './controls.js';
import { Draft } from './draft.js';
import type { Control } from './flip-flop-shape.js';
import { Obstacle } from './obstacle.js';
import { constantLiteral, recipeOf, type Recipe } from './recipes.js';

/** In place of a line's literal. */
const UNSEEN = -1;
const OPEN = -2;

/** Turns one circuit into its network. Throws an `Obstacle` if there is none. */
export class Lowering {
  private readonly draft: Draft;
  private readonly controls: Controls;
  private readonly pinCount: number;
  /** The pin that each slot lies behind, and the pin that each gate drives, or -1. */
  private readonly slotPins: Int32Array;
  private readonly driverPins: Int32Array;
  /** The draft's source for each input and flip-flop; 0 for other gates. */
  private readonly sources: Int32Array;
  private readonly lineLiterals: Int32Array;
  /** The buffer of each pin, or 0, and those that pins have in the trees of pulses. */
  private readonly pinLiterals: Int32Array;
  private readonly pulsePins: [pin: number, literal: number][] = [];
  /** By `2 * line + level`: whether the line goes to that level. */
  private readonly pulses = new Map<number, number>();
  private readonly domains: ClockDomain[] = [];
  /** By behaviour. */
  private readonly recipes: (Recipe | undefined)[];
  /** By flip-flop: its state, as far as set and reset leave it. */
  private readonly heldStates: Int32Array;
  /** The flip-flops whose outputs have been lowered, but not yet their inputs. */
  private readonly reachedFlipFlops: number[] = [];
  private readonly path: Int32Array;
  private readonly cursors: Int32Array;
  private readonly inputs: Int32Array;
  private readonly firstState: number;

  constructor(
    private readonly circuit: Circuit,
    pins: PinWiring | undefined,
    private readonly idleFrames: boolean,
  ) {
    const { gateCount, behaviours, inputLines } = circuit;
    if (circuit.delay.some((delay) => delay !== NO_DELAY)) throw new Obstacle('the circuit has delays');
    this.recipes = behaviours.map(() => undefined);
    const latches = behaviours.map((each) => isStorage(each.logic) && !storageRuleOf(each).edgeTriggered);
    if (latches.includes(true) && circuit.behaviour.some((index) => latches[index]))
      throw new Obstacle('the circuit has latches');
    this.pinCount = pins?.count ?? 0;
    this.slotPins = new Int32Array(inputLines.length).fill(-1);
    this.driverPins = new Int32Array(gateCount).fill(-1);
    if (pins !== undefined) this.notePins(pins);
    this.controls = new Controls(circuit, this.slotPins, this.driverPins);
    this.draft = new Draft(gateCount + this.pinCount + 3 * circuit.flipFlops.length + 16);
    this.sources = new Int32Array(gateCount);
    this.lineLiterals = new Int32Array(gateCount).fill(UNSEEN);
    this.pinLiterals = new Int32Array(this.pinCount);
    this.heldStates = new Int32Array(circuit.flipFlops.length);
    this.path = new Int32Array(gateCount);
    this.cursors = circuit.inputStart.slice();
    this.inputs = new Int32Array(behaviours.reduce((most, { inputCount }) => Math.max(most, inputCount), 0));
    this.firstState = FIRST_INPUT + circuit.inputs.length;
  }

  lower(observed: Int32Array): Network {
    const { circuit, draft, controls, firstState } = this;
    for (let constant = 0; constant < FIRST_INPUT; constant++) draft.source();
    for (const gate of circuit.inputs) this.sources[gate] = draft.source();
    for (const gate of circuit.flipFlops) this.sources[gate] = draft.source();
    const firstPulse = draft.count;
    for (let flipFlop = 0; flipFlop < circuit.flipFlops.length; flipFlop++) this.addDomain(flipFlop);
    const firstGate = draft.count;

    // Depth first from the sinks, and on through flip-flops, so that what belongs together stays together.
    const sinks = Array.from(observed, (line) => this.reach(line));
    const nextStates = new Int32Array(circuit.flipFlops.length);
    for (const gate of circuit.flipFlops) {
      this.reach(gate);
      for (let next; (next = this.reachedFlipFlops.pop()) !== undefined;) nextStates[next] = this.nextState(next);
    }
    for (const literal of nextStates) sinks.push(literal);
    for (let gate = 0; gate < circuit.gateCount; gate++) if (this.lineLiterals[gate] === UNSEEN) this.reach(gate);
    for (const sink of sinks) draft.buffer(sink);

    const { operations, operands, literals, sites } = compact(draft, draft.count - sinks.length);
    const { lineLiterals } = this;
    for (let line = 0; line < lineLiterals.length; line++)
      lineLiterals[line] = literals[lineLiterals[line] >> 1] ^ (lineLiterals[line] & 1);
    return {
      nodeCount: operations.length,
      operations,
      operands,
      firstState,
      firstPulse,
      firstGate,
      firstSink: operations.length - sinks.length,
      firstNextState: operations.length - circuit.flipFlops.length,
      lineLiterals,
      sites: this.placeFaults(sites),
      controlPins: this.findControlPins(),
      domains: this.domains,
      controlInputs: [...circuit.inputs.keys()].filter((input) => controls.cone[circuit.inputs[input]] === 1),
      controlledByState: controls.controlledByState,
      needsKnownControls: controls.needsKnownControls,
      hasUnknownControls: controls.hasUnknowns,
      hasUnknowns: operands.includes(UNKNOWN) || operands.includes(UNKNOWN ^ 1),
    };
  }

  private notePins({ count, driver, slotStart, slots }: PinWiring): void {
    for (let pin = 0; pin < count; pin++) {
      if (driver[pin] >= 0) this.driverPins[driver[pin]] = pin;
      for (let index = slotStart[pin]; index < slotStart[pin + 1]; index++) this.slotPins[slots[index]] = pin;
    }
  }

  /** Lowers a line and all that it needs, on an explicit stack. Gives its literal. */
  private reach(root: number): number {
    const { lineLiterals, path, cursors, sources } = this;
    const { inputStart, inputLines } = this.circuit;
    if (lineLiterals[root] >= 0) return lineLiterals[root];
    lineLiterals[(path[0] = root)] = OPEN;
    for (let top = 0; top >= 0;) {
      const gate = path[top];
      if (cursors[gate] === inputStart[gate + 1]) {
        const literal = sources[gate] === 0 ? this.lowerGate(gate) : this.lowerSource(gate);
        lineLiterals[gate] = this.behindPin(this.driverPins[gate], literal);
        top--;
        continue;
      }
      const slot = cursors[gate]++;
      if (sources[gate] !== 0 && !this.isAsynchronous(gate, slot - inputStart[gate])) continue;
      const line = inputLines[slot];
      if (lineLiterals[line] === OPEN) throw new Obstacle('the circuit has feedback through gates');
      if (lineLiterals[line] === UNSEEN) lineLiterals[(path[++top] = line)] = OPEN;
    }
    return lineLiterals[root];
  }

  private flipFlopOf(gate: number): number {
    return (this.sources[gate] >> 1) - this.firstState;
  }

  private isAsynchronous(gate: number, pin: number): boolean {
    const { clear, preset } = this.controls.shapes[this.flipFlopOf(gate)];
    return clear?.pin === pin || preset?.pin === pin;
  }

  private lowerGate(gate: number): number {
    const { circuit, inputs } = this;
    const first = circuit.inputStart[gate];
    for (let slot = first; slot < circuit.inputStart[gate + 1]; slot++) inputs[slot - first] = this.read(slot);
    const index = circuit.behaviour[gate];
    return (this.recipes[index] ??= recipeOf(circuit.behaviours[index]))(this.draft, inputs);
  }

  private lowerSource(gate: number): number {
    const flipFlop = this.flipFlopOf(gate);
    if (flipFlop < 0) return this.sources[gate];
    this.reachedFlipFlops.push(flipFlop);
    return (this.heldStates[flipFlop] = this.overridden(flipFlop, this.sources[gate]));
  }

  private read(slot: number): number {
    return this.behindPin(this.slotPins[slot], this.lineLiterals[this.circuit.inputLines[slot]]);
  }

  private behindPin(pin: number, literal: number): number {
    return pin < 0 ? literal : (this.pinLiterals[pin] ||= this.draft.buffer(literal));
  }

  /** What set and reset leave of `wanted`. */
  private overridden(flipFlop: number, wanted: number): number {
    const { clear, preset, both } = this.controls.shapes[flipFlop];
    if (clear === undefined && preset === undefined) return wanted;
    const { draft } = this;
    const firstSlot = this.circuit.inputStart[this.circuit.flipFlops[flipFlop]];
    const acts = (control: Control | undefined): number =>
      control === undefined ? FALSE : this.read(firstSlot + control.pin) ^ control.level ^ 1;
    const sets = acts(preset);
    return draft.mux(acts(clear), draft.or(sets, wanted), draft.and(sets, constantLiteral(both)));
  }

  private nextState(flipFlop: number): number {
    const { circuit } = this;
    const gate = circuit.flipFlops[flipFlop];
    const { data, clock } = this.controls.shapes[flipFlop];
    const [dataSlot, clockSlot] = [circuit.inputStart[gate] + data, circuit.inputStart[gate] + clock.pin];
    this.reach(circuit.inputLines[dataSlot]);
    const taken = this.overridden(flipFlop, this.read(dataSlot));
    if (this.isAlwaysClocked(clockSlot)) return taken;
    return this.draft.mux(this.pulseAt(clockSlot, clock.level), this.heldStates[flipFlop], taken);
  }

  private isAlwaysClocked(slot: number): boolean {
    const { inputs, inputLines, implicitClock } = this.circuit;
    return !this.idleFrames && inputLines[slot] === inputs[implicitClock];
  }

  private addDomain(flipFlop: number): void {
    const { circuit, controls } = this;
    const { clock } = controls.shapes[flipFlop];
    const line = circuit.inputLines[circuit.inputStart[circuit.flipFlops[flipFlop]] + clock.pin];
    const origin = controls.originOf(line) >> 1;
    const level = clock.level ^ (controls.originOf(line) & 1);
    if (controls.isConstant(origin)) return;
    if (logicOf(circuit, origin).kind !== 'input') throw new Obstacle('a clock is gated, or made by the circuit');
    const input = (this.sources[origin] >> 1) - FIRST_INPUT;
    if (this.domains.some((domain) => domain.input === input && domain.level === level)) return;
    this.domains.push({ input, level });
    this.draft.source();
  }

  /** Whether a slot goes to a level as the frame ends. The pulse passes the same pins as the clock does. */
  private pulseAt(slot: number, level: number): number {
    const { circuit, pulses } = this;
    const chain: number[] = [];
    let line = circuit.inputLines[slot];
    while (!pulses.has(2 * line + level) && inversionOf(circuit, line) >= 0) {
      chain.push(2 * line + level);
      level ^= inversionOf(circuit, line);
      line = circuit.inputLines[circuit.inputStart[line]];
    }
    let pulse = pulses.get(2 * line + level);
    if (pulse === undefined) {
      const domain = this.domains.findIndex((each) => circuit.inputs[each.input] === line && each.level === level);
      pulse = domain < 0 ? FALSE : 2 * (this.firstState + circuit.flipFlops.length + domain);
      pulses.set(2 * line + level, (pulse = this.pulseBehindPin(this.driverPins[line], pulse)));
    }
    for (const link of chain.reverse()) {
      pulse = this.pulseBehindPin(this.slotPins[circuit.inputStart[link >> 1]], pulse);
      pulses.set(link, (pulse = this.pulseBehindPin(this.driverPins[link >> 1], pulse)));
    }
    return this.pulseBehindPin(this.slotPins[slot], pulse);
  }

  private pulseBehindPin(pin: number, pulse: number): number {
    if (pin < 0) return pulse;
    const literal = this.draft.buffer(pulse);
    this.pulsePins.push([pin, literal]);
    return literal;
  }

  private placeFaults(draftSites: Int32Array): Int32Array {
    const sites = new Int32Array(2 * this.pinCount).fill(HARMLESS);
    for (let pin = 0; pin < this.pinCount; pin++) {
      const site = draftSites[this.pinLiterals[pin] >> 1];
      if (site === HARMLESS) continue;
      sites[2 * pin] = site;
      sites[2 * pin + 1] = site ^ 1;
    }
    for (const [pin, literal] of this.pulsePins) {
      const site = draftSites[literal >> 1];
      if (site !== HARMLESS) sites.fill(sites[2 * pin] === HARMLESS ? site : UNPLACED, 2 * pin, 2 * pin + 2);
    }
    return sites;
  }

  private findControlPins(): Uint8Array {
    const { circuit, controls, slotPins } = this;
    const controlPins = new Uint8Array(this.pinCount);
    const mark = (pin: number): void => void (pin >= 0 && (controlPins[pin] = 1));
    for (const [pin] of this.pulsePins) mark(pin);
    for (let gate = controls.cone.indexOf(1); gate >= 0; gate = controls.cone.indexOf(1, gate + 1)) {
      mark(this.driverPins[gate]);
      if (this.sources[gate] === 0)
        slotPins.subarray(circuit.inputStart[gate], circuit.inputStart[gate + 1]).forEach(mark);
    }
    controls.shapes.forEach(({ clear, preset }, flipFlop) => {
      const firstSlot = circuit.inputStart[circuit.flipFlops[flipFlop]];
      if (clear !== undefined) mark(slotPins[firstSlot + clear.pin]);
      if (preset !== undefined) mark(slotPins[firstSlot + preset.pin]);
    });
    return controlPins;
  }
}
