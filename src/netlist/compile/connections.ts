import { diagnostic, fail, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { counted, listed, suggestion } from '../../diagnostics/wording.js';
import { remembered } from '../circuit.js';
import { UNCONNECTED, type Instance, type Module, type Port } from '../design.js';
import { bitName } from '../module-builder.js';

/** In place of a net: the zero that widens an unsized literal. */
export const ZERO_FILL = -3;

/** Power pins are known from the library; this is for those that it does not list. */
export function isPowerPinName(name: string | number): boolean {
  return /^(k?a?vpwr|lowlvpwr|vgnd|vpb|vnb|vpw|vnw|vbp|vbn|gnd|[ad]?v(dd|ss|cc)(io|[a-z])?\d?)(in)?$/i.test(
    String(name),
  );
}

export interface PortLayout {
  /** All port bits in a row: ports in order, each left to right. */
  readonly bits: readonly { readonly port: Port; readonly name: string; readonly net: number }[];
  readonly byName: ReadonlyMap<string, { readonly first: number; readonly width: number }>;
}

export const portLayoutOf = remembered((module: Module): PortLayout => {
  const bits: PortLayout['bits'][number][] = [];
  const byName = new Map<string, { first: number; width: number }>();
  for (const port of module.ports) {
    byName.set(port.name, { first: bits.length, width: port.nets.length });
    port.nets.forEach((net, position) => {
      const name = bitName(port, position);
      if (!byName.has(name)) byName.set(name, { first: bits.length, width: 1 });
      bits.push({ port, name, net });
    });
  }
  return { bits, byName };
});

/** The parent's net on each port bit of `module`. `powerNets` gains those on power pins that the module lacks. */
export function connect(
  instance: Instance,
  module: Module,
  powerNets: number[],
  report: (diagnostic: Diagnostic) => void,
): number[] {
  const { bits, byName } = portLayoutOf(module);
  const connected = new Array<number>(bits.length).fill(UNCONNECTED);
  for (const { port, nets, unsized } of instance.connections) {
    const name = typeof port === 'string' ? port : module.ports[port]?.name;
    const place = byName.get(name);
    if (place === undefined) {
      if (module.cell && isPowerPinName(port)) {
        powerNets.push(...nets);
        continue;
      }
      const names = module.ports.map(({ name }) => name);
      const message =
        typeof port === 'string'
          ? `'${module.name}' has no port '${port}'`
          : `'${instance.name}' has too many connections: '${module.name}' has ${counted(names.length, 'port')}`;
      fail(
        'unknown-port',
        message,
        instance.location,
        suggestion(String(port), names) ?? `its ports are ${listed(names)}`,
      );
    }
    const { first, width } = place;
    if (nets.length === 0) continue;
    if (nets.length !== width && !unsized) {
      const message = `port '${name}' of '${instance.name}' has ${counted(width, 'bit')} but is given ${nets.length}`;
      report(diagnostic('warning', 'width-mismatch', message, instance.location, 'the rightmost bits are joined'));
    }
    for (let position = 0; position < width; position++) {
      const given = position + nets.length - width;
      if (connected[first + position] !== UNCONNECTED) {
        fail('port-connected-twice', `port '${name}' of '${instance.name}' is connected twice`, instance.location);
      }
      const filler = bits[first].port.direction === 'input' ? ZERO_FILL : UNCONNECTED;
      connected[first + position] = given >= 0 ? nets[given] : filler;
    }
  }
  return connected;
}
