/**
 * A `statetable`, worked out for every case. A case has a bit for each input and then for each internal node's
 * present value. The first row that matches decides, and where none does the result is X.
 */
import { counted } from '../../diagnostics/wording.js';
import { X, type Value } from '../../netlist/values.js';
import { unsupported } from './scope.js';
import type { Group } from './syntax.js';

const MOST_COLUMNS = 12;
const LEVEL = /^(L|H|-|L\/H|H\/L)$/;
const EDGE = /^~?[RF]$/;

interface Row {
  readonly conditions: readonly string[];
  readonly results: readonly string[];
}

export class StateTable {
  readonly inputs: readonly string[];
  readonly nodes: readonly string[];
  readonly caseCount: number;
  private readonly rows: Row[] = [];

  constructor(readonly group: Group) {
    const words = (text = ''): string[] => text.match(/\S+/g) ?? [];
    const inputs = (this.inputs = words(group.names[0]));
    const nodes = (this.nodes = words(group.names[1]));
    const table = group.attributes.get('table');
    if (!table || nodes.length === 0) unsupported('its statetable needs internal nodes and a table', group.location);
    if (inputs.length + nodes.length > MOST_COLUMNS) {
      unsupported(`its statetable passes the limit of ${MOST_COLUMNS} inputs and nodes`, group.location);
    }
    this.caseCount = 1 << (inputs.length + nodes.length);
    for (const match of table.text.matchAll(/[^\s,][^,]*/g)) {
      const fields = match[0].toUpperCase().split(':').map(words);
      const [given, present, results] = fields;
      const fits =
        fields.map((field) => field.length).join() === [inputs.length, nodes.length, nodes.length].join() &&
        given.every((symbol) => LEVEL.test(symbol) || EDGE.test(symbol)) &&
        present.every((symbol) => LEVEL.test(symbol)) &&
        results.every((symbol) => LEVEL.test(symbol) || symbol === 'N' || symbol === 'X');
      if (!fits) {
        const shape = `${counted(inputs.length, 'input')} : ${counted(nodes.length, 'present value')} : as many next`;
        unsupported(`a row of its statetable must be ${shape}`, {
          file: table.location.file,
          offset: table.location.offset + match.index,
        });
      }
      // `L/H` stands for two rows: one with every first letter, one with every second.
      for (const side of [0, -1]) {
        const pick = (symbol: string): string => symbol.split('/').at(side)!;
        this.rows.push({ conditions: [...given, ...present].map(pick), results: results.map(pick) });
      }
    }
  }

  get rowCount(): number {
    return this.rows.length;
  }

  /** The inputs that some row wants an edge of. */
  clocks(): number[] {
    return [...this.inputs.keys()].filter((input) => this.rows.some((row) => EDGE.test(row.conditions[input])));
  }

  /** A node's next value in every case, when input `changed` has just taken its value. */
  next(node: number, changed = -1): Value[] {
    return Array.from({ length: this.caseCount }, (_, bits) => {
      const row = this.rows.find(({ conditions }) =>
        conditions.every((symbol, column) => {
          const high = ((bits >> column) & 1) === 1;
          if (symbol === '-' || symbol === 'L' || symbol === 'H') return symbol !== (high ? 'L' : 'H');
          return (column === changed && high === symbol.endsWith('R')) !== symbol.startsWith('~');
        }),
      );
      const result = row?.results[node];
      if (result === 'N') return (bits >> (this.inputs.length + node)) & 1;
      return result === 'L' ? 0 : result === 'H' ? 1 : X;
    });
  }
}
