/** A cell's pin-to-pin delays, timing checks and scan pins. */
import { fail } from '../../diagnostics/diagnostic.js';
import type { CheckEvent, Port } from '../../netlist/design.js';
import { variable, type Expression } from '../../netlist/expression.js';
import { parseFunction } from '../boolean-function.js';
import { choice, flag, required, type Text, type XmlElement } from './document.js';
import type { ModuleScope } from './elements.js';
import { readDelay, readLimit } from './times.js';

const EDGES = ['rise', 'fall'] as const;

function readCondition({ references }: ModuleScope, value: Text | undefined): Expression | undefined {
  if (value === undefined) return undefined;
  return parseFunction(
    value.text,
    value.location,
    (text, location) => references.boolean({ text, location }) ?? variable(references.existing({ text, location })),
  );
}

function readPins({ references, builder }: ModuleScope, list: Text, barred?: Port['direction']): number[] {
  const pins = new Set(builder.module.ports.flatMap((port) => (port.direction === barred ? [] : port.nets)));
  const nets = references.all(list);
  if (nets.every((net) => pins.has(net))) return nets;
  return fail('unknown-net', `'${list.text}' must name the cell's ${barred ? 'outputs' : 'pins'}`, list.location);
}

export function readPath(scope: ModuleScope, element: XmlElement): void {
  const { module } = scope.builder;
  const sources = readPins(scope, required(element, 'from'));
  const targets = readPins(scope, required(element, 'to'), 'input');
  const edge = choice(element, 'edge', EDGES);
  const when = readCondition(scope, element.attributes.get('when'));
  const otherwise = flag(element, 'otherwise');
  if (when && otherwise) fail('bad-value', "a path has 'when' or 'otherwise', but not both", element.location);
  const condition = otherwise ? 'ifnone' : when;
  const delay = readDelay(element, module)!;
  scope.budget.spend(sources.length * targets.length, element.location);
  for (const from of sources) {
    for (const to of targets) {
      module.paths.push({ from, to, ...(edge && { edge }), ...(condition && { condition }), delay });
    }
  }
}

function readEvent(scope: ModuleScope, element: XmlElement, role: string): CheckEvent {
  const net = scope.references.existing(required(element, role));
  const edge = choice(element, `${role}-edge`, EDGES);
  const condition = readCondition(scope, element.attributes.get(`${role}-when`));
  return { net, ...(edge && { edge }), ...(condition && { condition }) };
}

export function readCheck(scope: ModuleScope, element: XmlElement): void {
  const { module } = scope.builder;
  const kind = choice(element, 'type', ['setup', 'hold', 'recovery', 'removal', 'width', 'period'])!;
  const needsData = kind !== 'width' && kind !== 'period';
  const hasData = (needsData ? ['data'] : ['data', 'data-edge', 'data-when']).some((name) =>
    element.attributes.has(name),
  );
  if (needsData !== hasData) {
    fail('bad-value', `a ${kind} check ${needsData ? 'needs a' : 'has no'} 'data' pin`, element.location);
  }
  module.checks.push({
    kind,
    reference: readEvent(scope, element, 'reference'),
    ...(needsData && { data: readEvent(scope, element, 'data') }),
    limit: readLimit(required(element, 'limit'), module),
  });
}

export function readScan({ builder: { module } }: ModuleScope, element: XmlElement): void {
  if (module.scan) fail('duplicate-name', 'a cell has only one <scan>', element.location);
  const [scanIn, scanEnable, scanOut] = ['in', 'enable', 'out'].map((role) => {
    const value = element.attributes.get(role);
    if (value && !module.ports.some((port) => port.name === value.text)) {
      fail('unknown-net', `the cell has no pin '${value.text}'`, value.location);
    }
    return value?.text;
  });
  module.scan = { ...(scanIn && { scanIn }), ...(scanEnable && { scanEnable }), ...(scanOut && { scanOut }) };
}
