/** User-defined primitives. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import type { TableLogic, TableRow } from '../../netlist/design.js';
import { sensed, type Value } from '../../netlist/values.js';
import { parseTableRow } from '../table-rows.js';
import type { ExpressionParser } from './expression-parser.js';
import { valuesOf } from './literals.js';

export interface Udp {
  readonly logic: TableLogic;
  readonly inputCount: number;
}

/** Reads from after the primitive's name up to `endprimitive`. */
export function parseUdp(parser: ExpressionParser, name: string, location: Location): Udp {
  const { tokens } = parser;
  let sequential = false;
  let initial: Value | undefined;
  const outputs: string[] = [];
  const port = (): string => {
    const isOutput = tokens.accept('output');
    if (!isOutput) tokens.accept('input');
    if (tokens.accept('reg')) sequential = true;
    else tokens.accept('wire');
    const port = tokens.name('the name of a port');
    if (isOutput) outputs.push(port);
    if (tokens.accept('=')) {
      const value = parser.primary();
      if (value.kind === 'literal' && typeof value.constant !== 'number')
        initial = sensed(valuesOf(value.constant).at(-1)!);
      else fail('bad-table', "a primitive starts at 0, 1 or 1'bx", value);
    }
    return port;
  };
  tokens.expect('(');
  const ports = tokens.list(port);
  tokens.expect(')');
  tokens.expect(';');
  while (!tokens.accept('table')) {
    if (!tokens.accept('initial') && !['input', 'output', 'reg'].includes(tokens.text)) tokens.expected("'table'");
    tokens.list(port);
    tokens.expect(';');
  }
  if (ports.length < 2 || outputs.length !== 1 || outputs[0] !== ports[0]) {
    fail('bad-table', 'a primitive has one output, which is its first port, and at least one input', location);
  }
  const inputCount = ports.length - 1;
  checkLimit(sequential ? 'packedInputs' : 'functionInputs', inputCount, location);
  const rows: TableRow[] = [];
  while (!tokens.accept('endtable')) {
    const start = tokens.location();
    let text = '';
    while (!tokens.accept(';')) {
      text += tokens.kind === 'end' || tokens.text.startsWith('end') ? tokens.expected("';'") : tokens.next();
    }
    rows.push(parseTableRow(text, start, sequential, inputCount));
  }
  if (!tokens.sees('endprimitive')) tokens.expected("'endprimitive'");
  return { logic: { kind: 'table', name, sequential, rows, ...(initial !== undefined && { initial }) }, inputCount };
}
