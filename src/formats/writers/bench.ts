/** The compiled circuit as `.bench`: flat, with no delays, and with only the classic gates and one unnamed clock. */
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { inputsOf, logicOf, remembered, type Behaviour } from '../../netlist/circuit.js';
import type { Module } from '../../netlist/design.js';
import { evaluatorOf, diagramOf, TABLE_INPUTS } from '../../netlist/evaluate.js';
import {
  combination,
  constant,
  fromTruthTable,
  negation,
  variable,
  type Expression,
} from '../../netlist/expression.js';
import { lineLocation, lineName } from '../../netlist/names.js';
import type { Netlist } from '../../netlist/netlist.js';
import { X, Z } from '../../netlist/values.js';
import { choose } from '../sum-of-products.js';
import { findClock, refuseInBench } from './bench-clock.js';
import { buildDiagram, isExactAsGates, ternaryInputs } from './exactness.js';
import { usedModules } from './hierarchy.js';
import { Namespace, reportRenamedPort, type Report } from './names.js';

const ILLEGAL = /[\s(),=#\p{Cc}]/gu;
const GATES = new Map([
  ...['and', 'nand', 'or', 'nor', 'xor', 'xnor', 'not'].map((name): [string, string] => [name, name.toUpperCase()]),
  ['buf', 'BUFF'],
]);
const INVERTED = { and: 'NAND', or: 'NOR', xor: 'XNOR' };
const MULTIPLEXER = choose(variable(0), variable(2), variable(1));

function hasDelays({ elements, instances, paths }: Module): boolean {
  return [elements, instances, paths].some((parts) => parts.some(({ delay }) => delay?.some(Boolean)));
}

/** A table's function on 0 and 1, and whether it is that function in X too. Null if it has no such function. */
const functionOfTable = remembered((behaviour: Behaviour): { expression: Expression; exact: boolean } | null => {
  const { inputCount } = behaviour;
  if (inputCount > TABLE_INPUTS) return null;
  const evaluate = evaluatorOf(behaviour);
  const cases = ternaryInputs(inputCount);
  const known = cases.filter((values) => !values.includes(X)).map(evaluate);
  if (known.includes(X)) return null;
  const expression = fromTruthTable(inputCount, (row) => known[row] === 1);
  return { expression, exact: cases.every((values) => evaluate(values) === diagramOf(expression).evaluate(values)) };
});

class BenchWriter {
  private readonly names = new Namespace(ILLEGAL);
  private readonly lineNames: string[] = [];
  private readonly gates: string[] = [];
  private readonly warned = new Set<string>();

  constructor(
    private readonly netlist: Netlist,
    private readonly report: Report,
  ) {}

  text(): string {
    const { netlist } = this;
    const { circuit } = netlist;
    const clock = findClock(netlist, this.report);
    const inputs = netlist.inputs.flatMap((bit, index) => {
      const gate = circuit.inputs[index];
      return clock.has(gate) ? [] : [`INPUT(${(this.lineNames[gate] = this.portName(bit))})`];
    });
    const listed = new Set<string>();
    const outputs = netlist.outputs.map((bit, index) => {
      const line = this.origin(circuit.outputs[index]);
      const name = this.lineNames[line] === bit.name && !listed.has(bit.name) ? bit.name : this.portName(bit);
      listed.add(name);
      this.lineNames[line] ??= name;
      // A buffer would turn Z to X.
      if (this.lineNames[line] !== name && !this.floats(line))
        this.gates.push(`${name} = BUFF(${this.lineNames[line]})`);
      return `OUTPUT(${name})`;
    });
    for (let gate = 0; gate < circuit.gateCount; gate++) if (!clock.has(gate)) this.gate(gate);
    if (usedModules(netlist.design).some(hasDelays))
      this.warn('lost-delays', '.bench holds no delays, so they are left out');
    return [`# ${netlist.name.replace(ILLEGAL, '_')}`, ...inputs, ...outputs, '', ...this.gates, ''].join('\n');
  }

  private portName({ name, port }: Netlist['inputs'][number]): string {
    const given = this.names.claim(name);
    reportRenamedPort({ name, location: port.location }, given, this.report);
    return given;
  }

  private warn(code: string, message: string, line?: number): void {
    if (this.warned.has(code)) return;
    this.warned.add(code);
    this.report(diagnostic('warning', code, message, line === undefined ? line : lineLocation(this.netlist, line)));
  }

  private passesOn(line: number): boolean {
    const logic = logicOf(this.netlist.circuit, line);
    return logic.kind === 'paths' || (logic.kind === 'primitive' && logic.name === 'wire');
  }

  private floats(line: number): boolean {
    const logic = logicOf(this.netlist.circuit, line);
    return logic.kind === 'constant' && logic.value === Z;
  }

  /** The line behind any gates that only pass a value on. */
  private origin(line: number): number {
    const { circuit } = this.netlist;
    for (let steps = 0; this.passesOn(line); steps++) {
      if (steps > circuit.gateCount)
        fail('unwritable', 'a ring of wires has no driver', lineLocation(this.netlist, line));
      line = inputsOf(circuit, line)[0];
    }
    return line;
  }

  private nameOf(line: number): string {
    line = this.origin(line);
    // An undefined gnd or vdd would be read as a constant.
    const wanted = (): string => (this.floats(line) ? 'floating' : lineName(this.netlist, line).replace(/[()]/g, ''));
    return (this.lineNames[line] ??= this.names.claim(wanted()));
  }

  private gate(gate: number): void {
    const { netlist } = this;
    const { circuit } = netlist;
    const logic = logicOf(circuit, gate);
    if (logic.kind === 'input' || this.passesOn(gate)) return;
    const name = this.nameOf(gate);
    const inputs = Array.from(inputsOf(circuit, gate).subarray(0, logic.kind === 'flip-flop' ? 1 : undefined), (line) =>
      this.nameOf(line),
    );
    const refuse = (what: string): never => refuseInBench(netlist, gate, what);
    if (logic.kind === 'constant') {
      if (logic.value < X) return void this.gates.push(`${name} = ${logic.value ? 'vdd' : 'gnd'}`);
      this.warn('undefined-nets', '.bench has no constant X or Z, so nets that nothing drives stand for them', gate);
      if (logic.value === X) this.gates.push(`${name} = BUFF(${this.names.claim('floating')})`);
    } else if (logic.kind === 'flip-flop') {
      if ((logic.initial ?? X) < X)
        this.warn('lost-initial', '.bench holds no initial values: set them with --init', gate);
      this.gates.push(`${name} = DFF(${inputs[0]})`);
    } else if (logic.kind === 'function') this.function(name, logic.expression, inputs);
    else if (logic.kind === 'table' && !logic.sequential) {
      const found =
        functionOfTable(circuit.behaviours[circuit.behaviour[gate]]) ??
        refuse('a table that is no Boolean function of a few inputs');
      if (!found.exact)
        this.warn('inexact-table', `the table '${logic.name}' is written as gates that differ from it in X`, gate);
      this.function(name, found.expression, inputs);
    } else if (logic.kind === 'primitive') {
      if (logic.name === 'mux') this.function(name, MULTIPLEXER, inputs);
      else this.gates.push(`${name} = ${GATES.get(logic.name) ?? refuse('a tristate driver')}(${inputs.join(', ')})`);
    } else
      refuse(
        logic.kind === 'resolve'
          ? 'a net with several drivers'
          : logic.kind === 'latch'
            ? 'a latch'
            : 'a sequential table',
      );
  }

  private function(name: string, expression: Expression, inputs: readonly string[]): void {
    const operands = [...inputs];
    const add = (output: string, part: Expression): string => {
      const operand = (inner: Expression): string =>
        inner.operator === 'variable' ? operands[inner.index] : add(this.names.claim(name), inner);
      const core = part.operator === 'not' ? part.operand : part;
      if (part.operator === 'constant') this.gates.push(`${output} = ${part.value ? 'vdd' : 'gnd'}`);
      else if ('operands' in core) {
        const type = core === part ? GATES.get(core.operator) : INVERTED[core.operator];
        this.gates.push(`${output} = ${type}(${core.operands.map(operand).join(', ')})`);
      } else this.gates.push(`${output} = ${core === part ? 'BUFF' : 'NOT'}(${operand(core)})`);
      return output;
    };
    if (isExactAsGates(expression)) return void add(name, expression);
    const [zero, one] = [constant(0), constant(1)];
    const root = buildDiagram(expression, [zero, one], (input, high, low, isRoot) => {
      const select = variable(input);
      const join = (operator: 'and' | 'or', ...parts: Expression[]): Expression =>
        combination(
          operator,
          parts.filter((part) => part.operator !== 'constant'),
        );
      let node: Expression;
      if (low === zero || high === zero) node = join('and', low === zero ? select : negation(select), low, high);
      else if (low === one || high === one) node = join('or', high === one ? select : negation(select), low, high);
      // The third term holds the output while the select is X.
      else node = join('or', join('and', select, high), join('and', negation(select), low), join('and', high, low));
      return isRoot || node.operator === 'variable'
        ? node
        : variable(operands.push(add(this.names.claim(name), node)) - 1);
    });
    add(name, root);
  }
}

export function writeBench(netlist: Netlist, report: Report): string {
  return new BenchWriter(netlist, report).text();
}
