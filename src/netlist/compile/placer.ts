import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { NO_DELAY, type GatePath } from '../circuit.js';
import { IMPLICIT_CLOCK, UNCONNECTED } from '../design.js';
import type { Annotations, CheckEvent, Delay, Design, Element, Instance, InstanceTiming } from '../design.js';
import type { Logic, Module, PathDelay } from '../design.js';
import { substitute, variable, type Expression } from '../expression.js';
import { primitive } from '../module-builder.js';
import type { DelayMode, PlacedCheck, PlacedCheckEvent, Scope } from '../netlist.js';
import { addElement, cellTemplate, type CellTemplate } from './cell-template.js';
import { portLayoutOf } from './connections.js';
import { Flattener, type LeafHandler } from './flatten.js';
import { LeafTable } from './leaf-table.js';
import { pinDelaysFor } from './negative-limits.js';
import type { Wiring } from './wiring.js';

export interface Timing {
  readonly mode: DelayMode;
  readonly unit: number;
  readonly annotations: Annotations | undefined;
}

const NUMBERS = Array.from({ length: 64 }, (_, index) => String(index + 1));

function inputPinName(logic: Logic, input: number): string {
  if (logic.kind !== 'flip-flop' && logic.kind !== 'latch') return NUMBERS[input] ?? String(input + 1);
  return ['D', logic.kind === 'latch' ? 'G' : 'CK', logic.clear === undefined ? 'PRE' : 'CLR', 'PRE'][input];
}

/** What one of a cell's lines is in the whole design: its source, and the pin that it lies behind, or -1. */
interface Placement {
  readonly sources: number[];
  readonly pins: number[];
}

/** Places the primitives and cells of the design: their gates, their delays and their pins. */
export class Placer implements LeafHandler {
  readonly flattener: Flattener;
  readonly leaves: LeafTable;
  /** Their lines are still the wiring's sources. */
  readonly checks: PlacedCheck[] = [];
  private readonly templates = new Map<Module, CellTemplate>();
  private readonly unitDelay: number;

  constructor(
    private readonly design: Design,
    private readonly wiring: Wiring,
    private readonly timing: Timing,
    private readonly report: (diagnostic: Diagnostic) => void,
  ) {
    this.flattener = new Flattener(design, wiring, this, report);
    this.leaves = new LeafTable(wiring);
    this.unitDelay = timing.mode === 'unit' ? wiring.catalog.gateDelay([timing.unit]) : NO_DELAY;
  }

  element(scope: Scope, element: Element): void {
    const { wiring, leaves } = this;
    const { inputs, logic, output } = element;
    if (element.literal) return void addElement(wiring, scope, element, NO_DELAY, []);
    // Plain loops, since this runs for every gate of a flat netlist.
    const sources = new Array<number>(inputs.length);
    const pins = new Array<number>(inputs.length);
    for (let input = 0; input < inputs.length; input++) sources[input] = this.flattener.source(scope, inputs[input]);
    leaves.begin(scope, element);
    for (let input = 0; input < inputs.length; input++)
      pins[input] = inputs[input] < 0 ? -1 : leaves.addPin(inputPinName(logic, input), sources[input]);
    const annotation = this.annotationOf(scope, element);
    annotation?.inputDelays?.forEach((delay, input) => {
      sources[input] = ~this.addWire(sources[input], pins[input], wiring.catalog.gateDelay(delay));
      pins[input] = -1;
    });
    const gate = addElement(wiring, scope, element, this.delayOf(annotation?.delay ?? element.delay), sources, pins);
    const storage = logic.kind === 'flip-flop' || logic.kind === 'latch';
    if (output >= 0) leaves.addPin(storage ? 'Q' : 'Y', scope.netBase + output, gate);
    leaves.end();
  }

  cell(scope: Scope, instance: Instance, cell: Module, nets: readonly number[]): void {
    const { bits } = portLayoutOf(cell);
    if (bits.every(({ port }) => port.supply !== undefined)) return;
    const annotated = this.timing.mode === 'annotated';
    let template = this.templates.get(cell);
    if (template === undefined) {
      this.templates.set(
        cell,
        (template = cellTemplate(this.design, cell, this.wiring.catalog, annotated, this.report)),
      );
    }
    const leaf = this.leaves.begin(scope, instance);
    const annotation = this.annotationOf(scope, instance);
    const placement = this.placeInputs(scope, instance, cell, nets, template);
    const wires = annotation?.inputDelays;
    if (wires) this.delayInputs(cell, template, placement, (net) => wires.get(net));
    const given = annotation?.delay ?? instance.delay;
    const checks = annotated ? (annotation?.checks ?? cell.checks) : [];
    const paths = !annotated ? [] : (annotation?.paths ?? (given === undefined ? cell.paths : []));
    const pinDelays = pinDelaysFor(
      checks,
      paths,
      this.timing.annotations?.precision ?? cell.precision ?? this.timing.unit,
    );
    // Paths and checks watch the pins themselves, before the delays that negative limits give them.
    const watched = pinDelays ? { sources: placement.sources.slice(), pins: placement.pins.slice() } : placement;
    if (pinDelays) this.delayInputs(cell, template, placement, pinDelays);
    const copied = this.copyGates(template, placement, given === undefined || !annotated);
    if (pinDelays) copied.forEach((gate, line) => gate >= 0 && (watched.sources[line] = ~gate));
    const delay = this.delayOf(given);

    template.outputLine.forEach((line, bit) => {
      if (line < 0 || nets[bit] < 0) return;
      const own = paths.filter(({ to }) => to === bits[bit].net);
      let gate = copied[line];
      if (own.some(({ delay }) => delay.some((time) => time > 0)))
        gate = this.addPaths(instance, template, watched, line, own);
      // A fault on the pin must not reach back into the cell, so a line that is read inside gets a gate of its own.
      else if (gate < 0 || template.readers[line] > 1)
        gate = this.addWire(placement.sources[line], placement.pins[line], delay);
      else if (delay !== NO_DELAY) this.wiring.delay.items[gate] = delay;
      this.wiring.drive(scope.netBase + nets[bit], ~gate, template.weakLines.has(line));
      this.leaves.addPin(bits[bit].name, scope.netBase + nets[bit], gate);
    });

    for (const { kind, reference, data, limit } of checks) {
      const place = ({ net, edge, condition }: CheckEvent): PlacedCheckEvent => {
        const sourceOf = (cellNet: number): number => this.sourceOfCellNet(template, watched, cellNet);
        const placed = condition && substitute(condition, (index) => variable(sourceOf(index)));
        return { pin: cell.nets[net].name, line: sourceOf(net), edge, condition: placed };
      };
      this.checks.push({ leaf, kind, limit, reference: place(reference), data: data && place(data) });
    }
    this.leaves.end();
  }

  addWire(source: number, pin: number, delay: number): number {
    const gate = this.wiring.addGate(this.wiring.catalog.behaviour(primitive('wire'), 1), delay);
    this.wiring.addInput(source, pin);
    return gate;
  }

  private annotationOf(scope: Scope, { name }: Element | Instance): InstanceTiming | undefined {
    return this.timing.annotations?.instances.get(scope.prefix + name);
  }

  private delayOf(delay: Delay | undefined): number {
    return this.timing.mode === 'annotated' ? this.wiring.catalog.gateDelay(delay) : this.unitDelay;
  }

  private placeInputs(
    scope: Scope,
    instance: Instance,
    cell: Module,
    nets: readonly number[],
    { inputGate, outputLine, clockGate, readers, wiring: { gateCount } }: CellTemplate,
  ): Placement {
    const sources = new Array<number>(gateCount).fill(0);
    const pins = new Array<number>(gateCount).fill(-1);
    portLayoutOf(cell).bits.forEach(({ name }, bit) => {
      const gate = inputGate[bit];
      if (gate < 0) return;
      sources[gate] = this.flattener.source(scope, nets[bit]);
      if (outputLine[bit] < 0 && nets[bit] >= 0) pins[gate] = this.leaves.addPin(name, sources[gate]);
      if (outputLine[bit] < 0 && nets[bit] === UNCONNECTED && readers[gate] > 0) {
        const message = `input '${name}' of '${scope.prefix}${instance.name}' is not connected, so it floats`;
        this.report(diagnostic('warning', 'open-input', message, instance.location));
      }
    });
    if (clockGate >= 0) sources[clockGate] = this.flattener.source(scope, IMPLICIT_CLOCK);
    return { sources, pins };
  }

  private delayInputs(
    cell: Module,
    { inputGate }: CellTemplate,
    { sources, pins }: Placement,
    delayOf: (net: number) => Delay | undefined,
  ): void {
    portLayoutOf(cell).bits.forEach(({ net }, bit) => {
      const gate = inputGate[bit];
      const delay = gate < 0 ? NO_DELAY : this.wiring.catalog.gateDelay(delayOf(net));
      if (delay === NO_DELAY) return;
      sources[gate] = ~this.addWire(sources[gate], pins[gate], delay);
      pins[gate] = -1;
    });
  }

  /** Gives the copy of each template gate, or -1 for a stand-in. */
  private copyGates(
    { wiring: inner, standIn }: CellTemplate,
    { sources, pins }: Placement,
    keepDelays: boolean,
  ): number[] {
    const { wiring } = this;
    const copied = new Array<number>(standIn.length);
    for (let gate = 0, next = wiring.gateCount; gate < copied.length; gate++)
      copied[gate] = standIn[gate] ? -1 : ~(sources[gate] = ~next++);
    for (let gate = 0; gate < copied.length; gate++) {
      if (standIn[gate]) continue;
      wiring.addGate(inner.behaviour.items[gate], keepDelays ? inner.delay.items[gate] : NO_DELAY);
      for (let slot = inner.inputStart.items[gate]; slot < inner.inputStart.items[gate + 1]; slot++) {
        const line = inner.inputs.items[slot];
        wiring.addInput(sources[line], pins[line]);
      }
    }
    return copied;
  }

  private sourceOfCellNet({ netLine }: CellTemplate, { sources }: Placement, net: number): number {
    return netLine[net] < 0 ? this.flattener.source(this.flattener.scopes[0], UNCONNECTED) : sources[netLine[net]];
  }

  private addPaths(
    instance: Instance,
    template: CellTemplate,
    placement: Placement,
    line: number,
    delays: readonly PathDelay[],
  ): number {
    const { wiring } = this;
    const nets: number[] = [];
    const pinOf = (net: number): number => (nets.includes(net) ? nets.indexOf(net) + 1 : nets.push(net));
    const onPins = (condition: Expression): Expression => substitute(condition, (net) => variable(pinOf(net)));
    const paths = delays.map(({ from, edge, condition }): GatePath => ({
      pin: pinOf(from),
      edge,
      condition: typeof condition === 'object' ? onPins(condition) : condition,
    }));
    const sources = nets.map((net) => this.sourceOfCellNet(template, placement, net));
    const gate = wiring.addGate(
      wiring.catalog.behaviourByContent({ kind: 'paths', paths }, nets.length + 1, instance.location),
      wiring.catalog.pathDelays(delays.map(({ delay }) => delay)),
    );
    wiring.addInput(placement.sources[line], placement.pins[line]);
    nets.forEach((net, index) => wiring.addInput(sources[index], placement.pins[template.netLine[net]]));
    return gate;
  }
}
