import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import type { Module } from '../../netlist/design.js';
import { formatValues } from '../../netlist/values.js';
import { LookUpTables } from '../look-up-table.js';
import type { DesignReader, ReadContext, ReadModules } from '../reader.js';
import { elaborateBody, elaborateHeader } from './elaborate.js';
import { deferring, parseFiles, type Definitions } from './file-parser.js';
import { passSwitchModule } from './gate-types.js';
import type { Library } from './instances.js';
import { valuesOf } from './literals.js';
import { Scope } from './scope.js';
import type { Constant, ModuleSyntax } from './syntax.js';

/** What one more version of a module costs against the limit, besides its contents. */
const VERSION_COST = 400;

function describe(constant: Constant): string {
  if (typeof constant === 'number') return constant.toExponential();
  const { width, signed, value, unknown } = constant;
  if (unknown === 0n && signed && width === 32) return `${BigInt.asIntN(32, value)}`;
  const digits = unknown === 0n ? `h${value.toString(16)}` : `b${formatValues(valuesOf(constant)).toLowerCase()}`;
  return `${width}'${signed ? 's' : ''}${digits}`;
}

/** Builds each module once for each set of parameters that it is used with, as `name#(WIDTH=8)`. */
class Elaborator implements Library {
  readonly modules: Definitions['modules'];
  readonly primitives: Definitions['primitives'];
  readonly tables = new LookUpTables();
  private readonly scopes = new Map<string, Scope>();
  private readonly pending: Scope[] = [];
  private readonly parents = new Map<Scope, Scope | undefined>();
  private readonly warned = new Set<string>();
  private current: Scope | undefined;
  private expanded = 0;
  private passSwitchCell: Module | undefined;

  constructor(
    definitions: Definitions,
    private readonly context: ReadContext,
  ) {
    this.modules = definitions.modules;
    this.primitives = definitions.primitives;
  }

  run(): ReadModules {
    const used = new Set<string>();
    for (const { items } of this.modules.values())
      for (const item of items) if (item.kind === 'instance') used.add(item.type);
    // A module that is only ever used with other parameters is not built with its own, where it would pass for a top.
    const wanted = ({ name, library }: ModuleSyntax): boolean =>
      library || name === this.context.top || !used.has(name);
    for (const syntax of this.modules.values()) if (wanted(syntax)) this.build(syntax);
    // What is left is used only by modules that hold each other, or by ones that could not be read.
    const built = new Set([...this.scopes.values()].map(({ syntax }) => syntax));
    for (const syntax of this.modules.values()) if (!built.has(syntax)) this.build(syntax);
    const read: ReadModules = { modules: [], cells: this.passSwitchCell ? [this.passSwitchCell] : [] };
    const scopes = [...this.scopes.values()];
    const order = new Map([...this.modules.values()].map((syntax, index) => [syntax, index]));
    scopes.sort((first, second) => order.get(first.syntax)! - order.get(second.syntax)!);
    for (const { syntax, module } of scopes) read[syntax.library ? 'cells' : 'modules'].push(module);
    return read;
  }

  request(syntax: ModuleSyntax, overrides: ReadonlyMap<string, Constant>, user: Location): string {
    let { name } = syntax;
    if (overrides.size > 0) name += `#(${[...overrides].map(([key, value]) => `${key}=${describe(value)}`).sort()})`;
    if (this.scopes.has(name)) return name;
    if (overrides.size > 0) {
      this.charge(VERSION_COST + syntax.items.length + syntax.declarations.length + name.length / 8, user);
      this.refuseRecursion(syntax, user);
    }
    const scope = new Scope(syntax, name, (items, location) => this.charge(items, location));
    this.scopes.set(name, scope);
    this.parents.set(scope, this.current);
    scope.module.problem =
      syntax.problem ?? deferring(syntax.cell || syntax.optional, () => elaborateHeader(scope, overrides));
    if (!scope.module.problem) this.pending.push(scope);
    return name;
  }

  portsOf(name: string): Module['ports'] | undefined {
    return this.scopes.get(name)?.module.ports;
  }

  passSwitch(): string {
    return (this.passSwitchCell ??= passSwitchModule()).name;
  }

  warnOnce(code: string, message: string, location: Location): void {
    if (this.warned.has(code)) return;
    this.warned.add(code);
    this.context.report(diagnostic('warning', code, message, location));
  }

  private charge(items: number, location: Location): void {
    checkLimit('expandedItems', (this.expanded += items), location);
  }

  /** With new parameters at each level, a module that holds itself would never repeat a name. */
  private refuseRecursion(syntax: ModuleSyntax, user: Location): void {
    let depth = 0;
    for (let outer = this.current; outer; outer = this.parents.get(outer)) {
      if (outer.syntax === syntax) fail('recursive-module', `module '${syntax.name}' holds itself`, user);
      checkLimit('hierarchyDepth', ++depth, user);
    }
  }

  private build(root: ModuleSyntax): void {
    this.request(root, new Map(), root);
    while ((this.current = this.pending.pop())) {
      const scope = this.current;
      const { syntax, module } = scope;
      module.problem = deferring(syntax.cell || syntax.optional, () => elaborateBody(scope, this));
      if (syntax.library && syntax.items.length + module.assignments.length === 0) {
        const output = module.ports.find(({ direction }) => direction === 'output');
        const silent = output && !module.nets[output.nets[0]].kind;
        if (silent)
          module.problem ??= diagnostic('error', 'empty-cell', `'${module.name}' has ports but no model`, syntax);
      }
    }
  }
}

export const readVerilog: DesignReader = (files, context) => new Elaborator(parseFiles(files, context), context).run();
