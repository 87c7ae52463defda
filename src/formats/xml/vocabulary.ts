/** The elements and attributes of both XML formats. The schemas in `schemas/` say the same. */
export const VERSION = '1';

export interface ElementRule {
  readonly required: readonly string[];
  readonly optional: readonly string[];
  readonly children: readonly string[];
  readonly text: boolean;
}

function rule(required: string, optional: string, content = ''): ElementRule {
  const words = (list: string): string[] => list.split(' ').filter(Boolean);
  const text = content === 'TEXT';
  return { required: words(required), optional: words(optional), children: text ? [] : words(content), text };
}

const TIMES = 'time-unit precision';
const ROOT = `${TIMES} xmlns:xsi xsi:noNamespaceSchemaLocation`;
const PORT = 'width range kind net supply';
const STORAGE = 'name delay clear preset both initial';
const BODY = 'input output inout wire assign instance gate tristate constant function truth-table flip-flop latch';

export const ROOTS = ['netlist', 'library'];

export const VOCABULARY = new Map([
  ['netlist', rule('version', `top ${ROOT}`, 'module cell udp')],
  ['library', rule('version', `name ${ROOT}`, 'cell udp')],
  ['module', rule('name', TIMES, BODY)],
  ['cell', rule('name', TIMES, `${BODY} path check scan`)],
  ['udp', rule('name', 'initial', 'TEXT')],
  ['input', rule('name', PORT)],
  ['output', rule('name', `${PORT} function delay`)],
  ['inout', rule('name', PORT)],
  ['wire', rule('name', 'width range kind hidden')],
  ['assign', rule('to from', '')],
  ['instance', rule('name type', 'pins delay')],
  ['gate', rule('type out in', 'name delay')],
  ['tristate', rule('out in enable', 'name delay')],
  ['constant', rule('out value', 'name delay weak literal')],
  ['function', rule('out', 'name delay in', 'TEXT')],
  ['truth-table', rule('out in', 'name delay otherwise', 'TEXT')],
  ['flip-flop', rule('q d', `clock ${STORAGE}`)],
  ['latch', rule('q d enable', STORAGE)],
  ['path', rule('from to delay', 'edge when otherwise')],
  ['check', rule('type reference limit', 'reference-edge reference-when data data-edge data-when')],
  ['scan', rule('', 'in enable out')],
]);
