import { diagnostic, fail, GatewheelError, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import { counted, listed, suggestion } from '../../diagnostics/wording.js';
import type { Design, Instance, Module } from '../design.js';
import { isPowerPinName } from './connections.js';

const GATE_NAME = /^(n?and|x?n?or|not|buf|(buf|not)if[01])$/;

/** Fill, tap and decoupling cells: they have no logic to miss. */
export function hasOnlyPowerPins({ connections }: Instance): boolean {
  return connections.every(({ port, nets }) => nets.length === 0 || isPowerPinName(port));
}

export interface Survey {
  /** The finest precision that a used module states. */
  readonly precision: number;
  readonly diagnostics: Diagnostic[];
}

/** Looks the hierarchy over before anything is expanded: its size, its depth, and the cells that nothing defines. */
export function survey({ modules, top }: Design, blackBoxes: boolean): Survey {
  const sizes = new Map<Module, { gates: number; nets: number; depth: number }>();
  const path: Module[] = [];
  const unknown = new Map<string, Instance>();
  const skipped = new Map<string, number>();
  let precision = Infinity;

  const measure = (module: Module, user: Instance | undefined): { gates: number; nets: number; depth: number } => {
    const location = user?.location ?? module.location;
    let size = sizes.get(module);
    if (size !== undefined) return size;
    if (path.includes(module)) {
      const cycle = [...path.slice(path.indexOf(module)), module].map(({ name }) => name).join(' → ');
      fail('recursive-module', `module '${module.name}' holds itself: ${cycle}`, location);
    }
    if (module.problem) {
      const use = user && diagnostic('note', 'used-here', `'${module.name}' is used here`, user.location);
      throw new GatewheelError([{ ...module.problem, severity: 'error' }, ...(use ? [use] : [])]);
    }
    checkLimit('hierarchyDepth', path.push(module), location);
    precision = Math.min(precision, module.precision ?? module.timeUnit ?? Infinity);
    size = { gates: module.elements.length + 1, nets: module.nets.length, depth: 1 };
    for (const instance of module.instances) {
      const inner = modules.get(instance.type);
      if (inner !== undefined) {
        const { gates, nets, depth } = measure(inner, instance);
        size.gates += gates;
        size.nets += inner.cell && !module.cell ? 0 : nets;
        size.depth = Math.max(size.depth, depth + 1);
        checkLimit('gates', size.gates, instance.location);
        checkLimit('nets', size.nets, instance.location);
        checkLimit('hierarchyDepth', size.depth, instance.location);
      } else if (hasOnlyPowerPins(instance)) skipped.set(instance.type, (skipped.get(instance.type) ?? 0) + 1);
      else if (!unknown.has(instance.type)) unknown.set(instance.type, instance);
    }
    checkLimit('gates', size.gates, location);
    sizes.set(path.pop()!, size);
    return size;
  };
  measure(top, undefined);

  const diagnostics: Diagnostic[] = [];
  if (skipped.size > 0) {
    const count = counted(
      [...skipped.values()].reduce((sum, each) => sum + each),
      'instance',
    );
    const message = `skipped ${count} of unknown cells with only power pins: ${listed([...skipped.keys()].sort())}`;
    diagnostics.push(diagnostic('note', 'power-only-cells', message));
  }
  if (unknown.size > 0) {
    const names = [...unknown.keys()].sort();
    const all = `${counted(names.length, 'cell')}: ${listed(names, Infinity)}`;
    const { location } = unknown.get(names[0])!;
    const advice = 'name the library with --lib, or pass --black-box to give unknown cells X outputs';
    const lower = names[0].toLowerCase();
    const close = GATE_NAME.test(lower) ? `did you mean the gate '${lower}'?` : suggestion(names[0], modules.keys());
    if (!blackBoxes)
      fail('unknown-cell', `nothing defines ${all}`, location, close ? `${close} Else ${advice}` : advice);
    diagnostics.push(diagnostic('warning', 'black-box', `black boxes with X outputs stand for ${all}`, location));
  }
  return { precision, diagnostics };
}
