/** From files of any mix of formats to one design. */
import { diagnostic, fail } from '../diagnostics/diagnostic.js';
import { formatPosition, positionOf, type SourceFile } from '../diagnostics/source.js';
import { listed, suggestion } from '../diagnostics/wording.js';
import type { Design, Module } from '../netlist/design.js';
import type { DesignFile, DesignReader, ReadContext } from './reader.js';
import { packagePath } from '../platform/package-path.js';
import { extensionOf, readSource } from './text/read.js';

interface Format {
  readonly extensions: readonly string[];
  /** Each reader is loaded only when a file needs it. */
  reader(): Promise<DesignReader>;
}

const XML: Format = { extensions: ['.xml'], reader: async () => (await import('./xml/reader.js')).readXml };

const LIBERTY: Format = {
  extensions: ['.lib', '.liberty'],
  reader: async () => (await import('./liberty/reader.js')).readLiberty,
};

const FORMATS: readonly Format[] = [
  LIBERTY,
  {
    extensions: ['.v', '.sv', '.vg', '.gv', '.vh', '.vm', '.verilog'],
    reader: async () => (await import('./verilog/reader.js')).readVerilog,
  },
  { extensions: ['.bench'], reader: async () => (await import('./bench/reader.js')).readBench },
  { extensions: ['.blif', '.eblif'], reader: async () => (await import('./blif/reader.js')).readBlif },
  { extensions: ['.json'], reader: async () => (await import('./yosys/reader.js')).readYosysJson },
  XML,
];

/** What to do with a file that is often given in place of a netlist or a library. */
const OTHER_FILES = new Map([
  ['.sdf', 'delays go with --sdf'],
  ['.vcd', 'a VCD goes with --stimulus'],
  ['.stil', 'scan patterns go with --stil'],
  ['.vectors', 'vectors go with --vectors'],
  ['.csv', 'vectors go with --vectors'],
  ['.db', 'a .db is a compiled library; give the Liberty file that it was made from, or the Verilog models'],
  ['.lef', 'a LEF holds no logic; give the Liberty file or the Verilog models'],
]);

function formatOf({ path }: SourceFile): Format {
  const known = FORMATS.flatMap(({ extensions }) => extensions);
  return (
    FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path))) ??
    fail(
      'unknown-format',
      `cannot tell the format of ${path} from its name`,
      undefined,
      OTHER_FILES.get(extensionOf(path)) ?? `the extensions are ${known.join(', ')}`,
    )
  );
}

export async function readDesign(files: readonly DesignFile[], context: ReadContext): Promise<Design> {
  const formats = files.map(({ source }) => formatOf(source));
  const own = new Map<string, Module>();
  const cells = new Map<string, Module>();
  let statedTop: string | undefined;
  for (const format of new Set(formats)) {
    const ofFormat = files.filter((_, index) => formats[index] === format);
    const read = (await format.reader())(
      ofFormat.sort((first, second) => +second.library - +first.library),
      context,
    );
    statedTop ??= read.top;
    for (const module of read.modules) {
      const earlier = own.get(module.name)?.location;
      if (earlier) {
        const message = `module '${module.name}' is already defined, at ${formatPosition(positionOf(earlier))}`;
        fail('defined-twice', message, module.location);
      }
      own.set(module.name, module);
    }
    // The first library that can handle a cell defines it.
    for (const cell of read.cells)
      if (!cells.has(cell.name) || cells.get(cell.name)!.problem) cells.set(cell.name, cell);
  }
  // An empty module only declares the ports of a cell that a library defines.
  for (const [name, module] of own) if (cells.has(name) && isEmpty(module)) own.delete(name);
  const modules = new Map([...cells, ...own]);
  await addBuiltInCells(modules, own, context);
  warnOfPositions(own, modules, context);
  const firstNetlist = files.find(({ library }) => !library)?.source;
  return { modules, top: asTop(chooseTop(own, modules, context.top ?? statedTop, firstNetlist)) };
}

/** Liberty lists a cell's pins in no set order, and often not in that of the Verilog model. */
function warnOfPositions(own: Map<string, Module>, modules: Map<string, Module>, context: ReadContext): void {
  for (const { instances } of own.values()) {
    for (const { type, connections, location } of instances) {
      if (typeof connections[0]?.port !== 'number') continue;
      const { ports = [], location: defined } = modules.get(type) ?? {};
      if (ports.length < 2 || !defined || !LIBERTY.extensions.includes(extensionOf(defined.file.path))) continue;
      const order = listed(ports.map(({ name }) => name));
      const message = `connections by position follow the order of the pins in the Liberty file: for '${type}', ${order}`;
      const hint = 'if the netlist was written for Verilog models, give those with --lib';
      return context.report(diagnostic('warning', 'positional-liberty', message, location, hint));
    }
  }
}

function isEmpty({ elements, instances, assignments }: Module): boolean {
  return elements.length + instances.length + assignments.length === 0;
}

/** Yosys's internal gates and the generic library stand behind whatever the user's files define. */
async function addBuiltInCells(
  modules: Map<string, Module>,
  own: Map<string, Module>,
  context: ReadContext,
): Promise<void> {
  const missing = new Set<string>();
  for (const { name, instances } of modules.values()) {
    // What a library's model lacks is more of that library, never a generic cell of the same name.
    for (const { type } of instances)
      if (!modules.has(type) && (own.has(name) || type.startsWith('$_'))) missing.add(type);
  }
  if (missing.size === 0) return;
  const { yosysCell } = await import('./yosys/cells.js');
  const generic = (await XML.reader())(
    [{ source: readSource(packagePath('cells/generic.xml')), library: true }],
    context,
  );
  for (const name of missing) {
    const cell = yosysCell(name) ?? generic.cells.find((each) => each.name === name);
    if (cell) modules.set(name, cell);
  }
}

function chooseTop(
  own: Map<string, Module>,
  modules: Map<string, Module>,
  name: string | undefined,
  file: SourceFile | undefined,
): Module {
  if (name !== undefined) {
    const hint = (): string => suggestion(name, own.keys()) ?? `the modules are ${listed([...own.keys()])}`;
    return modules.get(name) ?? fail('unknown-top', `there is no module '${name}'`, undefined, hint());
  }
  if (own.size === 0)
    fail('no-module', 'the netlist has no module', file && { file, offset: 0 }, 'cell libraries go with --lib');
  const used = new Set<string>();
  for (const module of own.values()) for (const { type } of module.instances) if (type !== module.name) used.add(type);
  const unused = [...own.values()].filter((module) => !used.has(module.name));
  const likely = unused.filter((module) => !module.cell && !isEmpty(module));
  // With every module in use, some hold each other, and compiling the first names the cycle.
  const candidates = likely.length > 0 ? likely : unused.length > 0 ? unused : [...own.values()].slice(0, 1);
  if (candidates.length === 1) return candidates[0];
  const message = `several modules could be the top: ${listed(candidates.map((module) => module.name))}`;
  return fail('ambiguous-top', message, candidates[1].location, 'choose one with --top');
}

/** A cell's pin-to-pin delays act only on an instance of it, so a cell at the top is wrapped. */
function asTop(module: Module): Module {
  if (!module.cell) return module;
  const { name, location } = module;
  const connections = module.ports.map(({ name, nets }) => ({ port: name, nets }));
  const nets = module.nets.map((net) => ({ ...net, kind: undefined }));
  const instances = [{ name, type: name, connections, location }];
  return { ...module, cell: false, nets, buses: [], elements: [], assignments: [], paths: [], checks: [], instances };
}
