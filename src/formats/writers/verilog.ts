/** The design as one file of Verilog that holds the cells it uses. */
import type { Design, Module, TableLogic } from '../../netlist/design.js';
import { formatTime, NANOSECOND, precisionOf } from '../../netlist/time.js';
import { FileContext, indented, tableLines } from './hierarchy.js';
import type { Report } from './names.js';
import { lowerForVerilog } from './verilog-lowering.js';
import { bitText, ModuleWriter } from './verilog-module.js';
import { identifier, ILLEGAL } from './verilog-words.js';

function finestStep(modules: readonly Module[], unit: number): number {
  let finest = unit;
  for (const { elements, paths, checks, precision, timeUnit } of modules) {
    finest = Math.min(finest, precision ?? timeUnit ?? unit);
    const times = [...[...elements, ...paths].flatMap(({ delay }) => delay ?? []), ...checks.map(({ limit }) => limit)];
    for (const time of times) finest = precisionOf(time, finest);
  }
  return finest;
}

function primitiveLines(table: TableLogic, name: string, inputCount: number): string[] {
  const inputs = Array.from({ length: inputCount }, (_, input) => `in${input + 1}`).join(', ');
  const initial = table.initial === undefined ? [] : [`initial out = ${bitText(table.initial)};`];
  return [
    `primitive ${identifier(name)} (out, ${inputs});`,
    ...indented(['output out;', `input ${inputs};`, ...(table.sequential ? ['reg out;', ...initial] : [])]),
    ...indented(['table', ...indented(tableLines(table, inputCount).map((row) => `${row};`)), 'endtable']),
    'endprimitive',
  ];
}

export function writeVerilog(design: Design, report: Report): string {
  const context = new FileContext(
    lowerForVerilog(design, report),
    { illegal: ILLEGAL, tableBlock: primitiveLines },
    report,
  );
  const unit = design.top.timeUnit ?? NANOSECOND;
  const lines = context.write((module) => new ModuleWriter(module, context, unit).lines());
  return [`\`timescale ${formatTime(unit)} / ${formatTime(finestStep(context.used, unit))}`, '', ...lines, ''].join(
    '\n',
  );
}
