import { fail } from '../../diagnostics/diagnostic.js';
import type { Module } from '../../netlist/design.js';
import { Budget } from '../budget.js';
import type { DesignReader } from '../reader.js';
import { readCell } from './cell.js';
import { typesOf } from './pins.js';
import { groupsOf, parseLiberty, wordOf, type Group } from './syntax.js';

function readLibrary(library: Group, budget: Budget): Module[] {
  const facts = {
    types: typesOf(library),
    voltages: new Map(groupsOf(library, 'voltage_map').map(({ names }) => [names[0], Number(names[1])])),
    busStyle: wordOf(library, 'bus_naming_style') ?? '%s[%d]',
  };
  return groupsOf(library, 'cell').map((cell) => {
    if (cell.names.length !== 1 || !cell.names[0]) fail('syntax', 'a cell has exactly one name', cell.location);
    return readCell(cell.names[0], cell, facts, budget);
  });
}

/** Reads what Liberty says of each cell's logic. Its timing and power tables are passed over. */
export const readLiberty: DesignReader = (files) => ({
  modules: [],
  cells: files.flatMap(({ source }) => {
    const budget = new Budget();
    const root = parseLiberty(source, budget);
    const libraries = groupsOf(root, 'library');
    const stray = root.groups.find(({ kind }) => kind !== 'library');
    if (stray || libraries.length === 0) {
      fail('syntax', 'a Liberty file holds its cells in library (NAME) { ... }', (stray ?? root).location);
    }
    return libraries.flatMap((library) => readLibrary(library, budget));
  }),
});
