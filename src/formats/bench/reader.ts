/** ISCAS `.bench`, with the additions that ITC'99 and ABC make to it. */
import { basename } from 'node:path';
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { positionOf, type Location, type SourceFile } from '../../diagnostics/source.js';
import { counted, suggestion } from '../../diagnostics/wording.js';
import { IMPLICIT_CLOCK, type Logic, type Module, type Primitive } from '../../netlist/design.js';
import { CONSTANTS, FLIP_FLOP, ModuleBuilder, primitive } from '../../netlist/module-builder.js';
import { LookUpTables } from '../look-up-table.js';
import type { DesignReader, ReadContext } from '../reader.js';
import { characterClass, Scanner } from '../text/scanner.js';

const NAME = characterClass(/[^\s(),=#\p{Cc}]/u);

interface GateType {
  readonly logic: Logic;
  /** Any number from one up, if absent. */
  readonly inputCount?: number;
}

const GATE_TYPES = new Map<string, GateType>([
  ...(['and', 'nand', 'or', 'nor', 'xor', 'xnor'] as Primitive[]).map((name): [string, GateType] => [
    name.toUpperCase(),
    { logic: primitive(name) },
  ]),
  ['NXOR', { logic: primitive('xnor') }],
  ['NOT', { logic: primitive('not'), inputCount: 1 }],
  ['INV', { logic: primitive('not'), inputCount: 1 }],
  ['BUF', { logic: primitive('buf'), inputCount: 1 }],
  ['BUFF', { logic: primitive('buf'), inputCount: 1 }],
  ['MUX', { logic: primitive('mux'), inputCount: 3 }],
  ['DFF', { logic: FLIP_FLOP, inputCount: 1 }],
  ['DFFRSE', { logic: FLIP_FLOP, inputCount: 5 }],
  ['GND', { logic: CONSTANTS[0], inputCount: 0 }],
  ['VDD', { logic: CONSTANTS[1], inputCount: 0 }],
]);

class BenchReader {
  private readonly scanner: Scanner;
  private readonly builder: ModuleBuilder;
  /** Where each net is defined, by an input or a gate. */
  private readonly definitions: (Location | undefined)[] = [];
  private readonly outputs = new Set<number>();
  private readonly tables = new LookUpTables();

  constructor(
    file: SourceFile,
    private readonly context: ReadContext,
  ) {
    this.scanner = new Scanner(file, { lineComment: '#' });
    this.builder = new ModuleBuilder(basename(file.path).replace(/\.bench(\.gz)?$/i, ''), { file, offset: 0 });
  }

  read(): Module {
    const { scanner, builder } = this;
    while (!scanner.atEnd()) {
      const location = scanner.location();
      const name = scanner.expectWord(NAME, 'INPUT, OUTPUT or the name of a net');
      if (scanner.accept('=')) this.readGate(name, location);
      else this.readPort(name, location);
    }
    for (const [name, value] of [['gnd', 0] as const, ['vdd', 1] as const]) {
      const net = builder.findNet(name);
      if (net !== undefined && !this.definitions[net])
        builder.module.assignments.push({ target: net, source: builder.literal(value) });
    }
    if (builder.module.ports.length === 0)
      fail('empty-netlist', 'this file has no INPUT and no OUTPUT', builder.module.location);
    return builder.module;
  }

  private readPort(keyword: string, location: Location): void {
    const { scanner, builder } = this;
    const direction = keyword.toLowerCase();
    if (direction !== 'input' && direction !== 'output') {
      if (!scanner.sees('(')) scanner.expected(`'=' after '${keyword}'`);
      const hint = suggestion(keyword, ['INPUT', 'OUTPUT']) ?? `a gate is written as 'net = ${keyword}(…)'`;
      fail('syntax', `'${keyword}' is neither INPUT nor OUTPUT`, location, hint);
    }
    scanner.expect('(');
    const name = scanner.expectWord(NAME, 'the name of a net');
    scanner.expect(')');
    const net = builder.net(name, location);
    if (direction === 'input') this.define(net, location);
    else if (this.outputs.has(net)) {
      const message = `'${name}' is listed as an output again; it counts once, in its first place`;
      return this.context.report(diagnostic('warning', 'repeated-output', message, location));
    } else this.outputs.add(net);
    builder.module.ports.push({ name, direction, nets: [net], location });
  }

  private readGate(name: string, location: Location): void {
    const { scanner, builder } = this;
    const output = builder.net(name, location);
    this.define(output, location);
    const typeLocation = scanner.location();
    const written = scanner.expectWord(NAME, 'a gate type');
    const type = GATE_TYPES.get(written) ?? GATE_TYPES.get(written.toUpperCase());
    if (type === undefined && written.toUpperCase() !== 'LUT') {
      const hint =
        suggestion(written, GATE_TYPES.keys()) ?? `the types are ${[...GATE_TYPES.keys()].join(', ')} and LUT`;
      fail('unknown-gate', `'${written}' is not a .bench gate type`, typeLocation, hint);
    }
    const table = type ? '' : (scanner.match(/0x[0-9a-f]+/iy) ?? scanner.expected('a truth table such as 0x8'));
    const inputs = this.readInputs(type !== undefined && type.inputCount !== 0);
    if (type && (type.inputCount === undefined ? inputs.length === 0 : inputs.length !== type.inputCount)) {
      const wanted = type.inputCount === undefined ? 'at least one input' : counted(type.inputCount, 'input');
      fail('input-count', `${written} takes ${wanted}, but '${name}' has ${inputs.length}`, typeLocation);
    }
    const logic = type?.logic ?? this.lookUpTable(table, inputs.length, typeLocation);
    if (logic === FLIP_FLOP) {
      if (inputs.splice(1).some((net) => builder.module.nets[net].name !== 'gnd')) {
        fail('unsupported', 'DFFRSE is read only as ABC writes it, with gnd on its last four inputs', typeLocation);
      }
      inputs.push(IMPLICIT_CLOCK);
    }
    builder.module.elements.push({ name, logic, output, inputs, location });
  }

  private readInputs(required: boolean): number[] {
    const { scanner, builder } = this;
    const inputs: number[] = [];
    if (!required && !scanner.sees('(')) return inputs;
    scanner.expect('(');
    if (scanner.accept(')')) return inputs;
    do {
      const name = scanner.expectWord(NAME, 'the name of a net');
      inputs.push(
        builder.findNet(name) ?? builder.net(name, { file: scanner.file, offset: scanner.offset - name.length }),
      );
    } while (scanner.accept(','));
    if (!scanner.accept(')')) scanner.expected("',' or ')'");
    // A copy has no spare room, which counts over a million gates.
    return inputs.slice();
  }

  private lookUpTable(digits: string, inputCount: number, location: Location): Logic {
    const bits = BigInt(digits);
    const logic = this.tables.logicOf(bits, inputCount, location);
    if (bits >> BigInt(2 ** inputCount) === 0n) return logic;
    const message = `${digits} has more bits than the ${2 ** inputCount} of ${counted(inputCount, 'input')}`;
    return fail('bad-table', message, location);
  }

  private define(net: number, location: Location): void {
    const { definitions } = this;
    while (definitions.length <= net) definitions.push(undefined);
    const earlier = definitions[net];
    if (earlier) {
      const { name } = this.builder.module.nets[net];
      fail('defined-twice', `'${name}' is already defined, on line ${positionOf(earlier).line}`, location);
    }
    definitions[net] = location;
  }
}

export const readBench: DesignReader = (files, context) => {
  const read = (library: boolean): Module[] =>
    files
      .filter((file) => file.library === library)
      .map(({ source }) => Object.assign(new BenchReader(source, context).read(), { cell: library }));
  return { cells: read(true), modules: read(false) };
};
