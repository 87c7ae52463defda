/** Follows scan chains back from their outputs, along the paths that the inputs of shift mode leave open. */
import { inputsOf, remembered, type Circuit } from './circuit.js';
import { clockLineOf } from './clocks.js';
import { AT_REST, ScanMachine, type Link } from './scan-machine.js';
import { X, type Value } from './values.js';

/** The value of each of `circuit.inputs` while shifting: X where it is free. Only the clocks differ in the pulse. */
export interface ShiftMode {
  readonly atRest: Uint8Array;
  readonly inPulse: Uint8Array;
}

export interface ScanCell {
  /** Its place in `circuit.flipFlops`. */
  readonly flipFlop: number;
  /** 1 if it holds the inverse of the bit that was shifted in. */
  readonly inversion: number;
}

export interface ScanChain {
  /** Places in `circuit.inputs` and `circuit.outputs`. */
  readonly input: number;
  readonly output: number;
  /** From the input to the output. */
  readonly cells: readonly ScanCell[];
  /** 1 if a bit comes out inverted. */
  readonly inversion: number;
}

/** The gate at which a chain could not be followed further back. */
export interface ChainBreak {
  readonly gate: number;
  readonly cause: string;
}

export interface TracedLink extends Link {
  readonly inversion: number;
}

const placesOf = remembered((gates: Int32Array) => new Map([...gates].map((gate, place) => [gate, place])));

export class ChainTracer {
  readonly machine: ScanMachine;
  private readonly links = new Map<number, TracedLink | ChainBreak>();

  constructor(
    private readonly circuit: Circuit,
    { atRest, inPulse }: ShiftMode,
  ) {
    this.machine = new ScanMachine(circuit, atRest, inPulse);
  }

  /** Where a flip-flop or an output gets its bit from. */
  linkInto(target: number): TracedLink | ChainBreak {
    let link = this.links.get(target);
    if (link === undefined) this.links.set(target, (link = this.follow(target)));
    return link;
  }

  /** The links that lead to an output, from the input on. */
  linksTo(output: number): TracedLink[] | ChainBreak {
    const flipFlops = placesOf(this.circuit.flipFlops);
    const links: TracedLink[] = [];
    for (let target = this.circuit.outputs[output]; links.length <= flipFlops.size;) {
      const link = this.linkInto(target);
      if ('cause' in link) return link;
      links.push(link);
      if (!flipFlops.has(link.source)) return links.reverse();
      target = link.source;
    }
    return { gate: links.at(-1)!.source, cause: 'it is in a ring that no input enters' };
  }

  chainTo(output: number): ScanChain | ChainBreak {
    const links = this.linksTo(output);
    if ('cause' in links) return links;
    const cells: ScanCell[] = [];
    let inversion = 0;
    let early = false;
    for (const link of links.slice(0, -1)) {
      const racing = early;
      early = this.takesOnFirstEdge(link.target);
      if (racing && !early) {
        return {
          gate: link.target,
          cause: 'it takes a bit later in the pulse than the cell before it, so the two act as one',
        };
      }
      inversion ^= link.inversion;
      cells.push({ flipFlop: placesOf(this.circuit.flipFlops).get(link.target)!, inversion });
    }
    const input = placesOf(this.circuit.inputs).get(links[0].source)!;
    return { input, output, cells, inversion: inversion ^ links.at(-1)!.inversion };
  }

  private takesOnFirstEdge(gate: number): boolean {
    return [0, 1].some((state) => this.machine.pulse(gate, state, false) !== state);
  }

  private follow(target: number): TracedLink | ChainBreak {
    const { machine, circuit } = this;
    const isCell = machine.given[target] === 1;
    if (isCell && !machine.isClocked(target))
      return { gate: target, cause: 'the shift pulse does not reach its clock' };
    if (isCell && !machine.isSteady(target)) return { gate: target, cause: 'its set or reset is not held off' };
    const inversionOf = (link: Link): Value => {
      const inversion = machine.across(link, 0);
      return inversion < X && machine.across(link, 1) === (inversion ^ 1) ? inversion : X;
    };
    const gates = new Set<number>();
    for (let gate = target; ;) {
      const clock = isCell && gate === target ? clockLineOf(circuit, gate) : -1;
      const source = inputsOf(circuit, gate).find(
        (line) =>
          line !== clock &&
          machine.values[AT_REST][line] === X &&
          inversionOf({ source: line, gates: [], target: gate }) !== X,
      );
      if (source === undefined || gates.has(source)) return { gate, cause: 'no one path leads through it' };
      if (machine.given[source]) {
        const link = { source, gates: [...gates].reverse(), target };
        const inversion = inversionOf(link);
        return inversion === X ? { gate: target, cause: 'the pulse itself disturbs its data' } : { ...link, inversion };
      }
      gates.add((gate = source));
    }
  }
}
