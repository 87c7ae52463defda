/** Turns generated vectors into a file with the good circuit's responses, and says how that file is applied. */
import type { StimulusOptions } from '../formats/stimulus/plan.js';
import type { TextSink } from '../formats/text/write.js';
import { writeVectors, type ResponseOf } from '../formats/vectors/writer.js';
import type { Netlist } from '../netlist/netlist.js';
import type { VectorSource, VectorStimulus } from '../netlist/stimulus.js';
import { VALUE_CHARACTERS, X } from '../netlist/values.js';
import { runSimulation } from './simulation-run.js';

export type TestFormat = 'vectors' | 'stil';

export interface TestWriter {
  write(source: VectorSource): Promise<string>;
  stimulusOf(text: string): StimulusOptions;
  /** False if shifting has to move a held input. What is untestable with the hold may then be testable by the file. */
  readonly keepsConditions: boolean;
}

const PATH = '(generated)';

/** It refuses at once a design for which the format cannot be written. */
export async function testWriter(
  netlist: Netlist,
  format: TestFormat,
  stimulus: VectorStimulus,
  { scan, clocks, hold }: StimulusOptions,
): Promise<TestWriter> {
  const writing =
    (write: (vectors: VectorStimulus, sink: TextSink, responseOf: ResponseOf) => void): TestWriter['write'] =>
    async (source) => {
      const [responses, pieces]: string[][] = [[], []];
      const vectors = { ...stimulus, source };
      const onResponse = (response: string): void => void responses.push(response);
      await runSimulation({ ...netlist, checks: [] }, vectors, { onLoop: 'x', onResponse });
      write(vectors, { write: (piece) => void pieces.push(piece) }, (vector) => responses[vector]);
      return pieces.join('');
    };
  if (format === 'vectors') {
    const stimulusOf = (text: string): StimulusOptions => ({ vectors: { path: PATH, text }, scan, clocks, hold });
    return { write: writing(writeVectors), stimulusOf, keepsConditions: true };
  }

  const { findScanChains } = await import('../netlist/scan-search.js');
  const { writeStil } = await import('../formats/stil/writer.js');
  const design = findScanChains(netlist, stimulus.clocks);
  const { atRest } = design.mode;
  const kept = [...stimulus.held].filter(
    ([input, value]) => [X, value].includes(atRest[input]) && design.chains.every((chain) => chain.input !== input),
  );
  for (const [input, value] of kept) atRest[input] = value;
  const write = writing((vectors, sink, responseOf) =>
    writeStil(netlist, design, vectors, sink, responseOf, !stimulus.launch),
  );
  await write(stimulus.source);
  const held = Object.fromEntries(kept.map(([input, value]) => [netlist.inputs[input].name, VALUE_CHARACTERS[value]]));
  return {
    write,
    stimulusOf: (text) => ({ stil: { path: PATH, text }, hold: held }),
    keepsConditions: kept.length === stimulus.held.size,
  };
}
