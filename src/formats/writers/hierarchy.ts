/** What the writers that keep the hierarchy share. */
import { remembered } from '../../netlist/circuit.js';
import { connect, isPowerPinName, portLayoutOf } from '../../netlist/compile/connections.js';
import { UNCONNECTED, type Design, type Instance, type Module, type TableLogic } from '../../netlist/design.js';
import { formatTableRow } from '../table-rows.js';
import { Namespace, reportRenamedPort, Signals, type Report } from './names.js';

/** The top and all that it uses, each after what it holds. The compiler has bounded the depth. */
export function usedModules({ modules, top }: Design): Module[] {
  const used = new Set<Module>();
  const visit = (module: Module | undefined): void => {
    if (module === undefined || used.has(module)) return;
    for (const { type } of module.instances) visit(modules.get(type));
    used.add(module);
  };
  visit(top);
  return [...used];
}

/** The types that nothing defines: their names must not be given to anything else. */
export function unknownTypes(design: Design, used: readonly Module[]): string[] {
  return used.flatMap(({ instances }) => instances.map(({ type }) => type).filter((type) => !design.modules.has(type)));
}

export interface Pin {
  /** Absent for one that goes by position. */
  readonly name?: string;
  readonly nets: readonly number[];
}

/** An instance's connections by whole ports, under the names that they are written with. */
export function pinsOf(instance: Instance, module: Module | undefined, signals: Signals | undefined): Pin[] {
  const given = instance.connections.map(({ port, nets }) => ({
    name: typeof port === 'string' ? port : undefined,
    nets,
  }));
  if (!module || !signals) return given;
  const nets = connect(instance, module, [], () => {});
  let first = 0;
  const pins = signals.ports.map(({ name, nets: { length } }) => ({
    name,
    nets: nets.slice(first, (first += length)),
  }));
  // Power pins that the cell does not list still tell which of the top's ports are supplies.
  const { byName } = portLayoutOf(module);
  const power = given.filter(({ name }) => name !== undefined && !byName.has(name) && isPowerPinName(name));
  return [...pins.filter((pin) => pin.nets.some((net) => net !== UNCONNECTED)), ...power];
}

export function tableLines({ rows, sequential }: TableLogic, inputCount: number): string[] {
  const lines = rows.flatMap((row) => formatTableRow(row, sequential));
  return lines.length > 0 ? lines : formatTableRow({ inputs: new Array(inputCount).fill(7), output: 2 }, sequential);
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

const keyOf = remembered((table: TableLogic) => JSON.stringify(table));

export interface Dialect {
  /** The characters that a name cannot hold. */
  readonly illegal: RegExp;
  /** Whether a table of this name would hide a built-in gate. */
  isReserved?(name: string): boolean;
  /** Whether an output may have the name of the port whose nets it repeats. */
  readonly sharesNames?: boolean;
  tableBlock(table: TableLogic, name: string, inputCount: number): string[];
}

/** The names that the modules of one file share. */
export class FileContext {
  readonly used: readonly Module[];
  private readonly names: Namespace;
  private readonly tables = new Map<string, string>();
  private readonly blocks: string[][] = [];

  constructor(
    readonly design: Design,
    private readonly dialect: Dialect,
    report: Report,
  ) {
    this.used = usedModules(design);
    this.names = new Namespace(dialect.illegal, unknownTypes(design, this.used));
    for (const module of this.used.toReversed()) this.nameOf(module);
    for (const { port, name } of this.signalsOf(design.top).ports) reportRenamedPort(port!, name, report);
  }

  readonly nameOf = remembered((module: Module) => this.names.claim(module.name));

  readonly signalsOf = remembered(
    (module: Module) => new Signals(module, new Namespace(this.dialect.illegal), this.dialect.sharesNames),
  );

  /** Defines the table on its first use. */
  tableName(table: TableLogic, inputCount: number): string {
    const key = keyOf(table);
    if (!this.tables.has(key)) {
      const name = this.names.claim(this.dialect.isReserved?.(table.name) ? `${table.name}_table` : table.name);
      this.tables.set(key, name);
      this.blocks.push(this.dialect.tableBlock(table, name, inputCount));
    }
    return this.tables.get(key)!;
  }

  /** The lines of all modules and tables, with a blank one between them. */
  write(moduleBlock: (module: Module) => string[]): string[] {
    for (const module of this.used) this.blocks.push(moduleBlock(module));
    return this.blocks.flatMap((lines) => ['', ...lines]).slice(1);
  }
}
