/**
 * The stuck-at faults that shifting is sure to detect, whatever the flip-flops hold at the start. Patterns are loaded
 * in parallel, so no engine sees these. Each fault is put into one shift, with all states unknown, and judged by the
 * last link of a chain that it breaks; the links after that carry the evidence out unharmed.
 */
import type { ScanPattern, StilRecipe } from '../formats/stil/patterns.js';
import type { StimulusRecipe } from '../formats/stimulus/recipe.js';
import type { Circuit } from '../netlist/circuit.js';
import type { Netlist, PinWiring } from '../netlist/netlist.js';
import { ChainTracer, type ScanChain, type TracedLink } from '../netlist/scan-chains.js';
import { AT_REST, IN_PULSE, ScanMachine } from '../netlist/scan-machine.js';
import { X, type Value } from '../netlist/values.js';
import type { FaultModel } from './universe.js';

/** Shifts before (below 0) and after the chain test's load ends: while most of the chain holds known bits. */
const MOMENTS = [0, -1, 1, -2, 2, -3, 3, -4];

/** A chain and what the patterns show of it. Link i feeds cell i, and the last feeds the output. Bits are as shifted in. */
interface Chain extends ScanChain {
  readonly links: readonly TracedLink[];
  /** For a bit of 0, of 1, and for both in one unload: the first cell by which some unload has expected it. */
  readonly firstExpected: readonly number[];
  /** The bit of each cell that the chain test loads and expects back unchanged, or X. */
  readonly flushed: Uint8Array;
}

/** The first and last links of a chain that a fault breaks. */
interface Damage {
  first: number;
  last: number;
}

function bitsOf({ cells }: ScanChain, states: Uint8Array): Uint8Array {
  return Uint8Array.from(cells, ({ flipFlop, inversion }) => (states[flipFlop] < X ? states[flipFlop] ^ inversion : X));
}

function firstExpected(chain: ScanChain, patterns: readonly ScanPattern[]): number[] {
  let firsts = [Infinity, Infinity, Infinity];
  for (const { unloaded } of patterns) {
    const bits = bitsOf(chain, unloaded);
    const [zero, one] = [0, 1].map((bit) => (bits.includes(bit) ? bits.indexOf(bit) : Infinity));
    firsts = [zero, one, Math.max(zero, one)].map((first, index) => Math.min(first, firsts[index]));
  }
  return firsts;
}

/** The pattern that expects most of its load back, with no input changed between the two. */
function chainTestOf({ patterns }: StilRecipe): ScanPattern | undefined {
  const returned = ({ loaded, unloaded }: ScanPattern): number =>
    loaded.reduce((count, state, index) => count + +(state < X && state === unloaded[index]), 0);
  return patterns
    .filter(({ steps }) => steps.every(({ kind }) => kind !== 'drive'))
    .map((pattern) => ({ pattern, count: returned(pattern) }))
    .sort((first, second) => second.count - first.count)[0]?.pattern;
}

class ShiftJudge {
  private readonly machine: ScanMachine;
  private readonly chains: Chain[];
  /** The links that each gate is part of. */
  private readonly users = new Map<number, [Chain, number][]>();
  /** From shift mode to the inputs of the chain test, if there is one in which the good cells surely hold. */
  private readonly pause: ScanMachine | undefined;
  private readonly moments = new Map<number, ScanMachine>();

  constructor(
    private readonly circuit: Circuit,
    private readonly pins: PinWiring,
    private readonly recipe: StilRecipe,
  ) {
    const tracer = new ChainTracer(circuit, recipe.mode);
    this.machine = tracer.machine;
    const test = chainTestOf(recipe);
    const pause = test && new ScanMachine(circuit, recipe.mode.atRest, test.inputs);
    if (recipe.chains.every(({ cells }) => cells.every(({ flipFlop }) => pause?.holds(circuit.flipFlops[flipFlop])))) {
      this.pause = pause;
    }
    this.chains = recipe.chains.map((chain) => {
      const [loaded, unloaded] = this.pause ? [bitsOf(chain, test!.loaded), bitsOf(chain, test!.unloaded)] : [];
      return {
        ...chain,
        links: tracer.linksTo(chain.output) as TracedLink[],
        firstExpected: firstExpected(chain, recipe.patterns),
        flushed: loaded?.map((bit, place) => (bit === unloaded![place] ? bit : X)) ?? new Uint8Array(0),
      };
    });
    for (const chain of this.chains) {
      chain.links.forEach(({ source, gates, target }, place) => {
        for (const gate of [source, ...gates, target]) {
          if (!this.users.has(gate)) this.users.set(gate, []);
          this.users.get(gate)!.push([chain, place]);
        }
      });
    }
  }

  /** The lines that can matter: those on the paths, and whatever is certain and so may be steering them. */
  candidateLines(): Uint8Array {
    const { values } = this.machine;
    const lines = values[AT_REST].map((value, line) => +(value !== X || values[IN_PULSE][line] !== X));
    for (const gate of this.users.keys()) lines[gate] = 1;
    return lines;
  }

  detects(fault: number): boolean {
    const { machine } = this;
    machine.change(this.pins, fault);
    const damaged = new Map<Chain, Damage>();
    for (const gate of machine.touched) {
      for (const [chain, place] of this.users.get(gate) ?? []) {
        const link = chain.links[place];
        if ([0, 1].every((value) => machine.across(link, value) === (value ^ link.inversion)) && this.keepsPace(link))
          continue;
        const { first, last } = damaged.get(chain) ?? { first: place, last: place };
        damaged.set(chain, { first: Math.min(first, place), last: Math.max(last, place) });
      }
    }
    const frozen = [...damaged].map(([chain, { last }]) => this.frozenBit(chain, last));
    machine.restore();
    if (damaged.size === 0) return false;
    const disturbed = this.disturbedCells(fault);
    return [...damaged].some(([chain, { last }], index) => {
      const bit = frozen[index];
      if (bit === undefined) return disturbed.size === 0 && this.diverges(fault, chain, damaged);
      // Whatever passes the link comes out the same: bits from before it on their way out, or after it on their way in.
      if (chain.firstExpected[bit === X ? 2 : bit ^ 1] < last) return true;
      const later = chain.flushed.subarray(last + 1);
      const shows = [0, 1].every((other) => other === bit || later.includes(other));
      return shows && chain.links.slice(last + 1).every(({ target }) => !disturbed.has(target));
    });
  }

  /** A cell whose clock is turned over still takes its bit, but on the other edge, and may race its neighbour. */
  private keepsPace({ target }: TracedLink): boolean {
    return !this.machine.given[target] || !this.machine.clockHasChanged(target);
  }

  /** The one bit that the link now gives; X if its cell keeps whatever it has; undefined if it may vary. */
  private frozenBit({ links, cells, inversion }: Chain, place: number): Value | undefined {
    const { machine } = this;
    const results = [0, 1]
      .flatMap((value) => [0, 1].map((state) => machine.across(links[place], value, state)))
      .join('');
    if (results === '0000' || results === '1111') return +results[0] ^ (cells[place]?.inversion ?? inversion);
    return results === '0101' ? X : undefined;
  }

  /** The cells that, with this fault, might not keep their bits between the chain test's load and its unload. */
  private disturbedCells(fault: number): Set<number> {
    const { pause } = this;
    if (!pause) return new Set();
    pause.change(this.pins, fault);
    const isCell = (gate: number): boolean =>
      this.users.get(gate)?.some(([{ links }, place]) => links[place].target === gate) === true;
    const disturbed = [...pause.touched].filter((gate) => pause.given[gate] && isCell(gate) && !pause.holds(gate));
    pause.restore();
    return new Set(disturbed);
  }

  /**
   * Suppose that the fault escapes. Then every bit of the chain test is right once it is past the last broken link, as
   * it is before the first. If the last broken cell, given just those bits, must take a wrong one, it cannot escape.
   */
  private diverges(fault: number, chain: Chain, damaged: ReadonlyMap<Chain, Damage>): boolean {
    const { last } = damaged.get(chain)!;
    if (last === chain.cells.length) return false;
    const unsure = [...damaged].flatMap(([{ cells }, { first, last }]) =>
      cells.slice(first, last).map(({ flipFlop }) => this.circuit.flipFlops[flipFlop]),
    );
    return MOMENTS.some((moment) => {
      const bit = chain.flushed[last - moment - 1] ?? X;
      if (bit === X) return false;
      const machine = this.machineAt(moment);
      const { target } = chain.links[last];
      machine.change(this.pins, fault, unsure);
      const taken = machine.pulse(target, machine.values[AT_REST][target]);
      machine.restore();
      return taken === (bit ^ chain.cells[last].inversion ^ 1);
    });
  }

  private machineAt(moment: number): ScanMachine {
    const { circuit, recipe, moments } = this;
    if (moments.has(moment)) return moments.get(moment)!;
    const states = new Uint8Array(circuit.flipFlops.length).fill(X);
    for (const { cells, flushed } of this.chains) {
      cells.forEach(({ flipFlop, inversion }, place) => {
        if (flushed[place - moment] < X) states[flipFlop] = flushed[place - moment] ^ inversion;
      });
    }
    return moments.set(moment, new ScanMachine(circuit, recipe.mode.atRest, recipe.mode.inPulse, states)).get(moment)!;
  }
}

/** 1 for each fault that shifting is sure to detect. No transition fault is, since chains are shifted slowly. */
export function shiftPathFaults({ circuit, pins }: Netlist, recipe: StimulusRecipe, model: FaultModel): Uint8Array {
  const credited = new Uint8Array(2 * pins.count);
  if (recipe.kind !== 'stil' || model !== 'stuck-at') return credited;
  const judge = new ShiftJudge(circuit, pins, recipe);
  const candidates = judge.candidateLines();
  for (let fault = 0; fault < credited.length; fault++) {
    if (candidates[pins.line[fault >> 1]] && judge.detects(fault)) credited[fault] = 1;
  }
  return credited;
}
