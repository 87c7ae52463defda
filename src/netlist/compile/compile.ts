import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { listed } from '../../diagnostics/wording.js';
import { isStorage, type Circuit } from '../circuit.js';
import type { Annotations, Design } from '../design.js';
import { substitute, variable } from '../expression.js';
import { IntList } from '../int-list.js';
import { netName, netOf } from '../names.js';
import type { DelayMode, Netlist, PlacedCheck, PlacedCheckEvent, PortBit } from '../netlist.js';
import { storageRuleOf } from '../storage.js';
import { NANOSECOND, precisionOf } from '../time.js';
import { Catalog } from './catalog.js';
import { INPUT_LOGIC } from './cell-template.js';
import { portLayoutOf } from './connections.js';
import { Placer } from './placer.js';
import { survey } from './survey.js';
import { Wiring } from './wiring.js';

export interface CompileOptions {
  readonly delay: DelayMode;
  /** Used only with annotated delays. */
  readonly annotations?: Annotations;
  /** Gives cells that nothing defines X outputs, in place of an error. */
  readonly blackBoxes?: boolean;
}

/** Of each kind of warning, so many are shown one by one. */
const SHOWN_WARNINGS = 10;

/** Flattens a design into gates. */
export function compile(design: Design, options: CompileOptions): Netlist {
  const { precision: stated, diagnostics } = survey(design, options.blackBoxes ?? false);
  const warnings: Diagnostic[] = [];
  const report = (warning: Diagnostic): void => void warnings.push(warning);
  const catalog = new Catalog();
  const wiring = new Wiring(catalog);
  const timeUnit = design.top.timeUnit ?? NANOSECOND;
  const annotated = options.delay === 'annotated';
  const annotations = annotated ? options.annotations : undefined;
  const placer = new Placer(design, wiring, { mode: options.delay, unit: timeUnit, annotations }, report);
  placer.flattener.expand(design.top);

  const ports = placePorts(design, wiring, placer, annotations, report);
  const { netLine, floating } = wiring.finish(placer.leaves.pinNet.toArray());
  const isFlipFlop = catalog.behaviours.map((each) => isStorage(each.logic) && storageRuleOf(each).edgeTriggered);
  const behaviour = wiring.behaviour.toArray();
  const flipFlops = new IntList();
  for (let gate = 0; gate < behaviour.length; gate++) if (isFlipFlop[behaviour[gate]]) flipFlops.push(gate);
  const coarsest = annotated ? Math.min(timeUnit, stated, annotations?.precision ?? Infinity) : timeUnit;
  const circuit: Circuit = {
    gateCount: wiring.gateCount,
    behaviours: catalog.behaviours,
    behaviour,
    inputStart: wiring.inputStart.toArray(),
    inputLines: wiring.inputs.toArray(),
    delay: wiring.delay.toArray(),
    delayTables: new Float64Array(catalog.delayTables),
    inputs: Int32Array.from(ports.inputGates),
    implicitClock: placer.flattener.implicitClock === undefined ? -1 : ports.inputs.length,
    outputs: Int32Array.from(ports.outputGates),
    flipFlops: flipFlops.toArray(),
    timeUnit,
    precision: [...catalog.delays].reduce((finest, time) => precisionOf(time, finest), coarsest),
  };
  const netlist: Netlist = {
    name: design.top.name,
    design,
    delayMode: options.delay,
    circuit,
    inputs: ports.inputs,
    outputs: ports.outputs,
    powerPorts: ports.powerPorts,
    scopes: placer.flattener.scopes,
    netLine,
    ...placer.leaves.finish(circuit, netLine),
    checks: placer.checks.map((check) => checkOnLines(check, netLine)),
    diagnostics,
  };
  for (const net of floating) {
    const message = `nothing drives '${netName(netlist, net)}', so it floats at Z`;
    report(diagnostic('warning', 'undriven-net', message, netOf(netlist, net)?.location));
  }
  diagnostics.push(...abridged(warnings));
  return netlist;
}

interface PlacedPorts {
  readonly inputs: PortBit[];
  readonly outputs: PortBit[];
  readonly powerPorts: string[];
  readonly inputGates: number[];
  readonly outputGates: number[];
}

function placePorts(
  { top }: Design,
  wiring: Wiring,
  placer: Placer,
  annotations: Annotations | undefined,
  report: (warning: Diagnostic) => void,
): PlacedPorts {
  const { powerNets, implicitClock } = placer.flattener;
  const used = powerNets.length > 0 ? wiring.usedRoots() : undefined;
  const powered = new Set(powerNets.map((net) => wiring.root(net)).filter((root) => !used![root]));
  const isPower = ({ net, port }: PortBit): boolean => port.direction !== 'output' && powered.has(wiring.root(net));
  const { bits } = portLayoutOf(top);
  const inputs = bits.filter((bit) => bit.port.direction !== 'output' && !isPower(bit));
  const outputs = bits.filter((bit) => bit.port.direction !== 'input' && !isPower(bit));

  const driven = wiring.drivenRoots();
  const observed = new Set(outputs.map(({ net }) => net));
  for (const { name, net, port } of inputs) {
    if (!driven[wiring.root(net)] || observed.has(net)) continue;
    const message = `the design also drives its input '${name}', so that is X whenever the two disagree`;
    const hint = "check the order of the connections: a gate's output comes first";
    report(diagnostic('warning', 'driven-input', message, port.location, hint));
  }

  const addInput = (net: number): number => {
    const gate = wiring.addGate(wiring.catalog.behaviour(INPUT_LOGIC, 0));
    wiring.drive(net, ~gate);
    return gate;
  };
  const inputGates = inputs.map(({ net }) => addInput(net));
  inputs.forEach(({ net }, index) => placer.leaves.addPin('input', net, inputGates[index]));
  if (implicitClock !== undefined) inputGates.push(addInput(implicitClock));
  const outputGates = outputs.map(({ name, net }) =>
    placer.addWire(
      net,
      placer.leaves.addPin('output', net),
      wiring.catalog.gateDelay(annotations?.outputDelays.get(name)),
    ),
  );
  return { inputs, outputs, powerPorts: bits.filter(isPower).map(({ name }) => name), inputGates, outputGates };
}

function checkOnLines(check: PlacedCheck, netLine: Int32Array): PlacedCheck {
  const lineOf = (source: number): number => (source < 0 ? ~source : netLine[source]);
  const onLines = (event: PlacedCheckEvent): PlacedCheckEvent => ({
    ...event,
    line: lineOf(event.line),
    condition: event.condition && substitute(event.condition, (source) => variable(lineOf(source))),
  });
  return { ...check, reference: onLines(check.reference), data: check.data && onLines(check.data) };
}

/** The first few warnings of each kind, then one that sums up the rest. */
function abridged(warnings: readonly Diagnostic[]): Diagnostic[] {
  const byCode = new Map<string, Map<string, Diagnostic>>();
  for (const warning of warnings) {
    byCode.set(warning.code, (byCode.get(warning.code) ?? new Map<string, Diagnostic>()).set(warning.message, warning));
  }
  return [...byCode].flatMap(([code, byMessage]) => {
    const all = [...byMessage.values()];
    if (all.length <= SHOWN_WARNINGS) return all;
    const names = all.slice(SHOWN_WARNINGS).map(({ message }) => message.match(/'[^']*'/g)!.at(-1)!);
    return [...all.slice(0, SHOWN_WARNINGS), diagnostic('warning', code, `the same goes for ${listed(names)}`)];
  });
}
