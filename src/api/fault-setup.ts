import { fail } from '../diagnostics/diagnostic.js';
import { suggestion } from '../diagnostics/wording.js';
import type { FaultSetup } from '../fault/engine.js';
import type { TestConditions } from '../fault/result.js';
import { planStimulus } from '../formats/stimulus/plan.js';
import { stimulusOf, type StimulusRecipe } from '../formats/stimulus/recipe.js';
import { flipFlopName } from '../logic/responses.js';
import { lineName, netsByNameOf } from '../netlist/names.js';
import type { Netlist } from '../netlist/netlist.js';
import { nameMatcher } from '../netlist/patterns.js';
import { VALUE_CHARACTERS } from '../netlist/values.js';
import type { FaultOptions } from './faults.js';
import { checkChoice, checkCount, initialValue } from './options.js';

/** A pattern that fits an output stands for outputs only, so that `out*` does not pull in nets that happen to fit. */
function linesMatching(netlist: Netlist, pattern: string): number[] {
  const matches = nameMatcher([pattern]);
  const outputs = netlist.outputs.flatMap(({ name, port }, index) =>
    matches(name) || matches(port.name) ? [netlist.circuit.outputs[index]] : [],
  );
  if (outputs.length > 0) return outputs;
  const byName = netsByNameOf(netlist);
  const names = [...byName.keys()].filter(matches).sort();
  const lines = names
    .flatMap((name) => byName.get(name)!.map((net) => netlist.netLine[net]))
    .filter((line) => line >= 0);
  if (lines.length === 0)
    fail('no-match', `no output or net matches '${pattern}'`, undefined, suggestion(pattern, byName.keys()));
  return lines;
}

export async function prepareSetup(
  netlist: Netlist,
  options: FaultOptions,
): Promise<{ setup: FaultSetup; recipe: StimulusRecipe }> {
  const { model = 'stuck-at', observe, nDetect, dictionary = false, sample } = options;
  checkChoice('the model', model, ['stuck-at', 'transition']);
  checkChoice('the engine', options.engine, ['auto', 'concurrent', 'parallel']);
  checkChoice('onLoop', options.onLoop, ['stop', 'x']);
  checkCount('the number of detections', nDetect);
  checkCount('the size of a sample', sample);
  if (dictionary && options.after)
    fail('usage', 'a dictionary is of one test, so it does not go with an earlier result');
  // Without random vectors, a seed is the sample's alone.
  const seed = sample !== undefined && options.random === undefined ? undefined : options.seed;
  const report = options.onDiagnostic ?? ((): void => {});
  const recipe = await planStimulus(netlist, { ...options, seed }, { launch: model === 'transition', report });
  const { circuit, pins } = netlist;
  const setup: FaultSetup = {
    circuit,
    pins,
    stimulus: await stimulusOf(recipe),
    model,
    initial: initialValue(options),
    observed: observe?.length
      ? Int32Array.from(new Set(observe.flatMap((pattern) => linesMatching(netlist, pattern))))
      : circuit.outputs,
    detectionLimit: dictionary ? Infinity : (nDetect ?? 1),
    dictionary,
  };
  return { setup, recipe };
}

export function pointNames(netlist: Netlist, { observed, stimulus, circuit }: FaultSetup): string[] {
  const outputs = new Map(netlist.outputs.map(({ name }, index) => [circuit.outputs[index], name]));
  const lines = Array.from(observed, (line) => outputs.get(line) ?? lineName(netlist, line));
  const flipFlops = stimulus.scan
    ? Array.from(circuit.flipFlops, (_, position) => flipFlopName(netlist, position))
    : [];
  // In .bench a flip-flop has the name of its net, which may be an output too.
  const taken = new Set(lines);
  return [...lines, ...flipFlops.map((name) => (taken.has(name) ? `${name}/D` : name))];
}

export function conditionsOf(netlist: Netlist, setup: FaultSetup): TestConditions {
  const { stimulus, observed, circuit } = setup;
  return {
    scan: stimulus.scan,
    held: [...stimulus.held].map(([input, value]) => `${netlist.inputs[input].name}=${VALUE_CHARACTERS[value]}`).sort(),
    observed: observed === circuit.outputs ? null : pointNames(netlist, setup).slice(0, observed.length).sort(),
  };
}
