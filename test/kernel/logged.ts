import { Simulation, type SimulationOptions } from '../../src/kernel/index.js';

/** A simulation with a log of `text@time` entries. */
export function logged(options?: SimulationOptions) {
  const simulation = new Simulation(options);
  const entries: string[] = [];
  const log = (text: unknown) => void entries.push(`${text}@${simulation.now}`);
  /** A body that yields each of these, and then logs the text. */
  function* say(text: string, ...waits) {
    yield* waits.values();
    log(text);
  }
  const run = () => {
    simulation.run();
    return entries.splice(0).join(' ');
  };
  return { simulation, log, say, run };
}
