/**
 * All faults of a netlist, and their classes. Fault `2p` is pin p stuck at 0 or slow to rise, and fault `2p + 1`
 * is pin p stuck at 1 or slow to fall: its low bit is the value that the pin wrongly keeps.
 */
import { leafName, netName } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import { collapse } from './collapse.js';

export type FaultModel = 'stuck-at' | 'transition';
export type FaultType = 'sa0' | 'sa1' | 'str' | 'stf';

export interface FaultUniverse {
  readonly model: FaultModel;
  readonly count: number;
  /** Each fault's class. */
  readonly classOf: Int32Array;
  /** The member that stands for each class, in rising order. */
  readonly representatives: Int32Array;
}

/** A fault in the designer's terms. */
export interface FaultName {
  /** Null for a port. */
  readonly instance: string | null;
  readonly pin: string;
  readonly net: string;
  readonly type: FaultType;
}

/** `observed` lines are read from outside, which counts as one more reader. Transition faults are not collapsed. */
export function faultUniverse(netlist: Netlist, model: FaultModel, observed: Iterable<number> = []): FaultUniverse {
  const count = 2 * netlist.pins.count;
  const leaders = model === 'stuck-at' ? collapse(netlist, observed) : new Int32Array(count).map((_, fault) => fault);
  const classOf = new Int32Array(count);
  const representatives = new Int32Array(count);
  let classCount = 0;
  for (let fault = 0; fault < count; fault++) {
    if (leaders[fault] === fault) representatives[(classOf[fault] = classCount++)] = fault;
  }
  for (let fault = 0; fault < count; fault++) classOf[fault] = classOf[leaders[fault]];
  return { model, count, classOf, representatives: representatives.slice(0, classCount) };
}

export function faultType(model: FaultModel, fault: number): FaultType {
  return model === 'stuck-at' ? (fault & 1 ? 'sa1' : 'sa0') : fault & 1 ? 'stf' : 'str';
}

/** The value that a fault of this type wrongly keeps: its low bit. */
export function keptValue(type: FaultType): number {
  return +(type === 'sa1' || type === 'stf');
}

export function nameFault(netlist: Netlist, model: FaultModel, fault: number): FaultName {
  const { leaf, name, net } = netlist.pins;
  const pin = fault >> 1;
  return {
    instance: leaf[pin] < 0 ? null : leafName(netlist, leaf[pin]),
    pin: name[pin],
    net: netName(netlist, net[pin]),
    type: faultType(model, fault),
  };
}
