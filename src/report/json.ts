import type { TextSink } from '../formats/text/write.js';

/** Writes a result with a line for each field and for each item of a list, so no string grows with the design. */
export function writeJson(result: object, sink: TextSink): void {
  const fields = Object.entries(result).filter(([, value]) => value !== undefined);
  sink.write('{\n');
  fields.forEach(([name, value]: [string, unknown], field) => {
    sink.write(`  ${JSON.stringify(name)}: `);
    if (Array.isArray(value) && value.length > 0) {
      value.forEach((item, index) => sink.write(`${index === 0 ? '[' : ','}\n    ${JSON.stringify(item)}`));
      sink.write('\n  ]');
    } else sink.write(JSON.stringify(value));
    sink.write(field < fields.length - 1 ? ',\n' : '\n');
  });
  sink.write('}\n');
}
