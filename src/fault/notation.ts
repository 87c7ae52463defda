/**
 * Faults as people write them: `instance/pin sa0`, `net sa1` for a net's driver, and the notation of HOPE and
 * Atalanta, `net /0`, `net->gate /1` and `net->net_PO /0`.
 */
import { fail } from '../diagnostics/diagnostic.js';
import type { Location, SourceFile } from '../diagnostics/source.js';
import { listed, suggestion } from '../diagnostics/wording.js';
import { remembered } from '../netlist/circuit.js';
import type { Netlist } from '../netlist/netlist.js';
import { nameFault, type FaultModel, type FaultName } from './universe.js';
import { addTo } from '../netlist/multimap.js';

/** The name of a site that no other site has. */
export function siteName({ instance, pin, net }: Omit<FaultName, 'type'>): string {
  return `${instance ?? net}/${pin}`;
}

function classicName({ instance, pin, net }: FaultName, drives: boolean): string {
  return drives ? net : instance === null && pin === 'output' ? `${net}->${net}_PO` : `${net}->${instance}`;
}

const pinsByNameOf = remembered((netlist: Netlist) => {
  const byName = new Map<string, number[]>();
  const add = (name: string, pin: number): void => {
    addTo(byName, name, pin);
  };
  const names = Array.from({ length: netlist.pins.count }, (_, pin) => nameFault(netlist, 'stuck-at', 2 * pin));
  names.forEach((name, pin) => add(siteName(name), pin));
  const sites = new Set(byName.keys());
  names.forEach((name, pin) => {
    const { instance, net } = name;
    const others = [classicName(name, netlist.pins.driver[pin] >= 0)];
    // What those tools call a flip-flop's data pin, once they have cut the flip-flop out.
    if (name.pin === 'D') others.push(`${instance}_DUMMY->${instance}`, `${instance}_ppo`, `${net}->${instance}_ppo`);
    for (const other of others) if (!sites.has(other)) add(other, pin);
  });
  return byName;
});

const TYPES = new Map<string, { model: FaultModel | undefined; value: number }>([
  ['/0', { model: undefined, value: 0 }],
  ['/1', { model: undefined, value: 1 }],
  ['sa0', { model: 'stuck-at', value: 0 }],
  ['sa1', { model: 'stuck-at', value: 1 }],
  ['str', { model: 'transition', value: 0 }],
  ['stf', { model: 'transition', value: 1 }],
]);

/** A classic name fits several pins where a net has several drivers, or is twice on one gate. */
function parseFault(netlist: Netlist, text: string, location?: Location): { faults: number[]; model?: FaultModel } {
  const match = /^(.*[^\s:])(?:[\s:]+(sa[01]|st[rf])|\s*(\/[01]))$/i.exec(text.trim());
  if (!match)
    fail(
      'bad-fault',
      `'${text.trim()}' does not name a fault`,
      location,
      "write 'instance/pin sa0', or 'net->gate /1'",
    );
  const byName = pinsByNameOf(netlist);
  const site = match[1]
    .split('->')
    .map((part) => part.trim())
    .join('->');
  const pins =
    byName.get(site) ??
    fail('unknown-fault', `'${netlist.name}' has no fault site '${site}'`, location, suggestion(site, byName.keys()));
  const { model, value } = TYPES.get((match[2] ?? match[3]).toLowerCase())!;
  return { faults: pins.map((pin) => 2 * pin + value), model };
}

export function findFault(netlist: Netlist, text: string): { fault: number; model: FaultModel } {
  const { faults, model = 'stuck-at' } = parseFault(netlist, text);
  if (faults.length > 1) {
    const sites = faults.map((fault) => siteName(nameFault(netlist, model, fault)));
    fail('ambiguous-fault', `'${text}' fits several pins`, undefined, `name one of ${listed(sites)}`);
  }
  return { fault: faults[0], model };
}

/** One fault a line; `#` and `*` start comments. */
export function readFaultList(netlist: Netlist, file: SourceFile, model: FaultModel): number[] {
  const faults = [...file.text.matchAll(/[^\r\n]+/g)].flatMap(({ 0: line, index: offset }) => {
    const text = line.replace(/^\s*\*.*|(^|\s)#.*/, '').trim();
    if (text === '') return [];
    const parsed = parseFault(netlist, text, { file, offset });
    if ((parsed.model ?? model) !== model) {
      fail(
        'wrong-model',
        `this is a ${parsed.model} fault, but the model is ${model}`,
        { file, offset },
        `pass --model ${parsed.model}`,
      );
    }
    return parsed.faults;
  });
  return faults.length > 0 ? faults : fail('empty-fault-list', 'this file lists no fault', { file, offset: 0 });
}

/** In the classic notation wherever that names just this fault. */
export function formatFault(netlist: Netlist, name: FaultName): string {
  const byName = pinsByNameOf(netlist);
  const [pin] = byName.get(siteName(name))!;
  const classic = classicName(name, netlist.pins.driver[pin] >= 0);
  const fits = byName.get(classic)?.join() === String(pin) && name.type.startsWith('sa');
  return fits ? `${classic} /${name.type[2]}` : `${siteName(name)} ${name.type}`;
}
