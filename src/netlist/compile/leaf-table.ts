import type { Circuit } from '../circuit.js';
import type { Element, Instance } from '../design.js';
import { groupByKey, IntList } from '../int-list.js';
import type { Leaves, Pins, Scope } from '../netlist.js';
import type { Wiring } from './wiring.js';

/** Records the leaves and their pins as they are placed. */
export class LeafTable {
  private readonly scopes: Scope[] = [];
  private readonly items: (Element | Instance)[] = [];
  private readonly firstGate = new IntList();
  private readonly endGate = new IntList();
  private readonly pinStart = new IntList();
  private readonly pinLeaf = new IntList();
  private readonly pinNames: string[] = [];
  readonly pinNet = new IntList();
  private readonly pinDriver = new IntList();
  private current = -1;
  private leafPinCount = 0;

  constructor(private readonly wiring: Wiring) {}

  begin(scope: Scope, item: Element | Instance): number {
    this.scopes.push(scope);
    this.items.push(item);
    this.pinStart.push(this.pinNames.length);
    return (this.current = this.firstGate.push(this.wiring.gateCount));
  }

  end(): void {
    this.endGate.push(this.wiring.gateCount);
    this.leafPinCount = this.pinNames.length;
    this.current = -1;
  }

  /** A pin of the leaf that has begun, or else a port. It reads unless it has a `driver`. */
  addPin(name: string, net: number, driver = -1): number {
    this.pinLeaf.push(this.current);
    this.pinNames.push(name);
    this.pinDriver.push(driver);
    return this.pinNet.push(net);
  }

  finish(circuit: Circuit, netLine: Int32Array): { leaves: Leaves; pins: Pins } {
    this.pinStart.push(this.leafPinCount);
    const count = this.pinNames.length;
    const { start, items } = groupByKey(this.wiring.slotPin.toArray(), count);
    const driver = this.pinDriver.toArray();
    const net = this.pinNet.toArray();
    const line = new Int32Array(count);
    for (let pin = 0; pin < count; pin++) {
      if (driver[pin] >= 0) line[pin] = driver[pin];
      else line[pin] = start[pin] < start[pin + 1] ? circuit.inputLines[items[start[pin]]] : netLine[net[pin]];
    }
    return {
      leaves: {
        count: this.items.length,
        scope: this.scopes,
        item: this.items,
        firstGate: this.firstGate.toArray(),
        endGate: this.endGate.toArray(),
        pinStart: this.pinStart.toArray(),
      },
      pins: {
        count,
        leaf: this.pinLeaf.toArray(),
        name: this.pinNames,
        net,
        driver,
        line,
        slotStart: start,
        slots: items,
      },
    };
  }
}
