import type { FaultResult } from '../fault/result.js';
import type { TextSink } from '../formats/text/write.js';

const HEADER = 'instance,pin,net,type,status,vector,class,reason,credited,looped,detections';

/**
 * A spreadsheet runs a cell that starts like a formula, even in quotes, so such a name gets an apostrophe in front.
 * So does one that starts with an apostrophe, which keeps that reversible. Some split at semicolons and tabs too.
 */
function cell(name: string): string {
  const inert = /^(?:\s*[=+\-@＝＋－＠]|['\t\r\n])/.test(name) ? `'${name}` : name;
  return /[\s",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A row for each fault. What does not apply is empty. */
export function writeFaultsCsv({ faults }: FaultResult, sink: TextSink): void {
  sink.write(`${HEADER}\n`);
  for (const fault of faults) {
    const { instance, pin, net, type, status, vector, reason, credited, looped, detections } = fault;
    const names = [instance ?? '', pin, net].map(cell);
    sink.write(`${[...names, type, status, vector, fault.class, reason, credited, looped, detections].join(',')}\n`);
  }
}
