import { fail } from '../../diagnostics/diagnostic.js';
import { suggestion } from '../../diagnostics/wording.js';
import type { Module, TableLogic } from '../../netlist/design.js';
import { Budget } from '../budget.js';
import type { DesignReader } from '../reader.js';
import { parseDocument, type XmlElement } from './document.js';
import { chargeBuses, nameOf, readModule } from './module.js';
import { readTimeScale } from './times.js';
import { readUdp } from './udp.js';

function readTables(root: XmlElement): Map<string, TableLogic> {
  const tables = new Map<string, TableLogic>();
  for (const element of root.children.filter(({ tag }) => tag === 'udp')) {
    const name = nameOf(element);
    if (tables.has(name)) fail('duplicate-name', `the table '${name}' is defined twice`, element.location);
    tables.set(name, readUdp(name, element));
  }
  return tables;
}

/** Reads <netlist> and <library> files. */
export const readXml: DesignReader = (files) => {
  const modules: Module[] = [];
  const cells: Module[] = [];
  let top: string | undefined;
  for (const { source, library } of files) {
    const root = parseDocument(source);
    const scope = { tables: readTables(root), budget: new Budget(), logics: new Map() };
    chargeBuses(root, scope.budget);
    const scale = readTimeScale(root);
    const names = new Set<string>();
    for (const element of root.children.filter(({ tag }) => tag !== 'udp')) {
      const module = readModule(element, library || element.tag === 'cell', scope, scale);
      if (names.has(module.name)) fail('duplicate-name', `'${module.name}' is defined twice`, element.location);
      names.add(module.name);
      (module.cell ? cells : modules).push(module);
    }
    const named = root.attributes.get('top');
    if (named && !names.has(named.text)) {
      fail('unknown-top', `this file has no module '${named.text}'`, named.location, suggestion(named.text, names));
    }
    if (!library) top ??= named?.text;
  }
  return { modules, cells, top };
};
