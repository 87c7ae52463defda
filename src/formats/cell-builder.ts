import type { Location } from '../diagnostics/source.js';
import type { Logic, StorageLogic } from '../netlist/design.js';
import { substitute, variable, variablesOf, type Expression } from '../netlist/expression.js';
import { CONSTANTS, ModuleBuilder, primitive } from '../netlist/module-builder.js';

/** A storage element whose pins are functions of the cell's nets. Each control acts when its function is 1. */
export interface StorageFunctions extends Pick<StorageLogic, 'kind' | 'both' | 'initial'> {
  readonly data: Expression;
  readonly clock: Expression;
  readonly clear?: Expression;
  readonly preset?: Expression;
}

/** Builds the inside of a cell from Boolean functions, whose variables are its nets. */
export class CellBuilder extends ModuleBuilder {
  constructor(name: string, location?: Location) {
    super(name, location, true);
  }

  add(logic: Logic, output: number, inputs: readonly number[]): void {
    const { elements, nets, location } = this.module;
    elements.push({ name: nets[output].name, logic, output, inputs, location });
  }

  drive(output: number, expression: Expression): void {
    if (expression.operator === 'constant') return this.add(CONSTANTS[expression.value], output, []);
    const inputs = [...variablesOf(expression)];
    const places = new Map(inputs.map((net, place) => [net, place]));
    const renumbered = substitute(expression, (net) => variable(places.get(net)!));
    this.add({ kind: 'function', expression: renumbered }, output, inputs);
  }

  /** Drives `output` with `data` while `enable` is 1, and leaves it Z otherwise. */
  driveTristate(output: number, data: Expression, enable: Expression): void {
    const { level, net } = this.control(enable, output, 'enable');
    this.add(primitive(`bufif${level}`), output, [this.netOf(data, output, 'data'), net]);
  }

  store(state: number, { kind, both, initial, ...functions }: StorageFunctions): void {
    const data = this.netOf(functions.data, state, 'next');
    const clock = this.control(functions.clock, state, 'clock');
    const clear = functions.clear && this.control(functions.clear, state, 'clear');
    const preset = functions.preset && this.control(functions.preset, state, 'preset');
    const logic: StorageLogic = {
      kind,
      active: clock.level,
      ...(clear && { clear: clear.level }),
      ...(preset && { preset: preset.level }),
      ...(clear && preset && both !== undefined && { both }),
      ...(initial !== undefined && { initial }),
    };
    this.add(logic, state, [data, ...[clock, clear, preset].flatMap((control) => (control ? [control.net] : []))]);
  }

  private netOf(expression: Expression, owner: number, role: string): number {
    if (expression.operator === 'variable') return expression.index;
    const net = this.internalNet(`${this.module.nets[owner].name}_${role}`, this.module.location);
    this.drive(net, expression);
    return net;
  }

  /** A pin that acts when low needs no inverter. */
  private control(expression: Expression, owner: number, role: string): { level: 0 | 1; net: number } {
    return expression.operator === 'not'
      ? { level: 0, net: this.netOf(expression.operand, owner, role) }
      : { level: 1, net: this.netOf(expression, owner, role) };
  }
}
