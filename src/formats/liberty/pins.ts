/** A cell's pins, buses, bundles and power pins. */
import { fail } from '../../diagnostics/diagnostic.js';
import { checkLimit } from '../../diagnostics/limits.js';
import type { Location } from '../../diagnostics/source.js';
import type { Bus, Range, ScanPins } from '../../netlist/design.js';
import { bitName, widthOf } from '../../netlist/module-builder.js';
import { BIT_COST, SINGLE, unsupported, type CellScope, type Lane } from './scope.js';
import { groupsOf, wordOf, type Attribute, type Group } from './syntax.js';

/** One bit, with the attributes of its bus or bundle and then its own. */
export interface Pin {
  readonly name: string;
  readonly net: number;
  readonly lane: Lane;
  attributes: ReadonlyMap<string, Attribute>;
  readonly location: Location;
}

/** What a library says for all of its cells. */
export interface LibraryFacts {
  readonly types: ReadonlyMap<string, Group>;
  readonly voltages: ReadonlyMap<string, number>;
  /** How the bit of a bus is named, as in `%s[%d]`. */
  readonly busStyle: string;
}

export function typesOf(parent: Group): Map<string, Group> {
  return new Map(groupsOf(parent, 'type').map((type) => [type.names[0], type]));
}

function rangeOf(bus: Group, cell: Group, library: LibraryFacts): Range {
  const name = wordOf(bus, 'bus_type') ?? '';
  const type = typesOf(cell).get(name) ?? library.types.get(name);
  if (!type) unsupported(`its bus type '${name}' is not defined`, bus.location);
  const [from, to, width] = ['bit_from', 'bit_to', 'bit_width'].map((attribute) => {
    const word = wordOf(type, attribute);
    if (word === undefined || /^-?\d{1,10}$/.test(word)) return word === undefined ? word : Number(word);
    return unsupported(`'${word}' is not a whole number`, type.attributes.get(attribute)!.location);
  });
  const span = Math.max((width ?? 1) - 1, 0) * (wordOf(type, 'downto') === 'true' ? -1 : 1);
  const left = from ?? (to === undefined ? Math.max(-span, 0) : to - span);
  return { left, right: to ?? left + span };
}

function addPort(scope: CellScope, bus: Bus, pins: readonly Pin[]): void {
  const directions = new Set(pins.map((pin) => wordOf(pin, 'direction')));
  const [direction] = directions;
  const { location } = pins[0];
  if (directions.size > 1) unsupported(`the bits of '${bus.name}' differ in direction`, location);
  if (direction === 'internal') return;
  if (direction !== 'input' && direction !== 'output' && direction !== 'inout') {
    unsupported(`its pin '${bus.name}' needs a direction: input, output, inout or internal`, location);
  }
  scope.module.ports.push({ ...bus, direction, location });
}

function newPin(scope: CellScope, name: string, { attributes, location }: Group, lane: Lane): Pin {
  if (scope.isDefined(name)) fail('duplicate-name', `its pin '${name}' is defined twice`, location);
  const net = scope.net(name, location);
  scope.defineNets(name, [net]);
  return { name, net, lane, attributes, location };
}

/** Applies the `pin` groups inside a bus or a bundle, which may name a bit or a range of bits. */
function refine(scope: CellScope, parent: Group, byName: ReadonlyMap<string, Pin>): void {
  for (const group of groupsOf(parent, 'pin')) {
    for (const name of group.names) {
      const slice = /^(.*\D)(\d+):(\d+)(\D*)$/.exec(name);
      const [low, high] = slice ? [+slice[2], +slice[3]].sort((first, second) => first - second) : [0, 0];
      for (let step = 0; step <= high - low; step++) {
        const pin = byName.get(slice ? `${slice[1]}${low + step}${slice[4]}` : name);
        if (!pin) unsupported(`'${name}' is not a part of '${parent.names[0]}'`, group.location);
        scope.budget.spend(1 + pin.attributes.size + group.attributes.size, group.location);
        pin.attributes = new Map([...pin.attributes, ...group.attributes]);
      }
    }
  }
}

function readBus(scope: CellScope, name: string, group: Group, range: Range, style: string): Pin[] {
  const width = widthOf(range);
  checkLimit('busWidth', width, group.location);
  scope.budget.spend(width * BIT_COST, group.location);
  const byName = new Map<string, Pin>();
  const pins = Array.from({ length: width }, (_, position) => {
    const pin = newPin(scope, bitName({ name, range }, position), group, { position, width });
    const styled = style.replace('%d', pin.name.slice(name.length + 1, -1)).replace('%s', () => name);
    scope.defineNets(styled, [pin.net]);
    byName.set(pin.name, pin).set(styled, pin);
    return pin;
  });
  const nets = pins.map((pin) => pin.net);
  scope.defineNets(name, nets);
  refine(scope, group, byName);
  addPort(scope, { name, range, nets }, pins);
  return pins;
}

function readScalars(scope: CellScope, group: Group): Pin[] {
  const isBundle = group.kind === 'bundle';
  const names = isBundle ? groupsOf(group, 'members').flatMap((members) => members.names) : group.names;
  const pins = names.map((name, position) =>
    newPin(scope, name, group, isBundle ? { position, width: names.length } : SINGLE),
  );
  if (isBundle) {
    scope.defineNets(
      group.names[0],
      pins.map((pin) => pin.net),
    );
    refine(scope, group, new Map(pins.map((pin) => [pin.name, pin])));
  }
  for (const pin of pins) addPort(scope, { name: pin.name, nets: [pin.net] }, [pin]);
  return pins;
}

/** The voltage comes first, since some libraries have the types of the two wells the wrong way round. */
function supplyOf(group: Group, { voltages }: LibraryFacts): 0 | 1 {
  const voltage = voltages.get(wordOf(group, 'voltage_name') ?? '');
  if (voltage !== undefined) return voltage > 0 ? 1 : 0;
  return /ground|pwell/.test(wordOf(group, 'pg_type') ?? '') ? 0 : 1;
}

/** Adds the ports, signals first, and gives the signal pins. */
export function readPins(scope: CellScope, cell: Group, library: LibraryFacts): Pin[] {
  const pins = groupsOf(cell, 'pin', 'bus', 'bundle').flatMap((group) =>
    group.kind === 'bus'
      ? group.names.flatMap((name) => readBus(scope, name, group, rangeOf(group, cell, library), library.busStyle))
      : readScalars(scope, group),
  );
  for (const group of groupsOf(cell, 'pg_pin')) {
    for (const name of group.names) {
      const { net, location } = newPin(scope, name, group, SINGLE);
      scope.module.ports.push({ name, nets: [net], direction: 'input', supply: supplyOf(group, library), location });
    }
  }
  return pins;
}

export function readScanPins(cell: Group): ScanPins | undefined {
  const pins = groupsOf(cell, 'test_cell').flatMap((test) => groupsOf(test, 'pin', 'bus'));
  const [scanIn, scanEnable, scanOut] = ['in', 'enable', 'out'].map((role) => {
    const find = (type: string): Group | undefined => pins.find((pin) => wordOf(pin, 'signal_type') === type);
    return (find(`test_scan_${role}`) ?? find(`test_scan_${role}_inverted`))?.names[0];
  });
  if (!scanIn && !scanEnable && !scanOut) return undefined;
  return { ...(scanIn && { scanIn }), ...(scanEnable && { scanEnable }), ...(scanOut && { scanOut }) };
}
