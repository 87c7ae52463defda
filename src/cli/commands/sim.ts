import { DONE, FINDING, switchFlag, valueFlag, type Command } from '../command.js';
import {
  DELAY_FLAGS,
  DESIGN_FLAGS,
  HTML_FLAG,
  JSON_FLAG,
  loadFromFlags,
  NETLIST_FILES,
  runOptions,
  STIMULUS_FLAGS,
} from '../options.js';

export const simCommand: Command = {
  name: 'sim',
  files: NETLIST_FILES,
  summary: 'Simulate; write responses and waveforms',
  examples: [
    ['sim netlists/adder.xml --vectors netlists/adder.vectors --wave', 'check a design against expected values'],
    [
      'sim chip.v --lib cells.v --sdf chip.sdf --stimulus rtl.vcd --clock clk --vcd gates.vcd',
      'replay an RTL test with delays',
    ],
  ],
  flags: {
    Design: { ...DESIGN_FLAGS, ...DELAY_FLAGS },
    Stimulus: {
      ...STIMULUS_FLAGS,
      model: valueFlag('With transition, a scan vector is two cycles', ['stuck-at', 'transition']),
    },
    Debugging: {
      why: valueFlag("Trace an unknown net to its cause, NET[@TIME], such as 'sum[3]@120ns'"),
      inject: valueFlag("Simulate with one fault, such as 'u7/A sa0'"),
      'on-violation': valueFlag('At a failed timing check: report it, or also turn the state to X', ['report', 'x']),
      stats: switchFlag('Count the events'),
    },
    Outputs: {
      responses: valueFlag('Write the outputs, a line a vector'),
      vcd: valueFlag('Write the waveforms'),
      'vcd-only': valueFlag('Limit the VCD to matching nets or scopes (repeats)'),
      wave: switchFlag("Show the start of the ports' waveforms as a table"),
      watch: valueFlag('Show this net or bus in place of the ports (repeats)'),
      'save-vectors': valueFlag('Write the vectors, such as random ones, as a vector file'),
      ...JSON_FLAG,
      ...HTML_FLAG,
    },
  },

  async run(flags, terminal) {
    const { simulate } = await import('../../api/simulate.js');
    const { formatSimulation } = await import('../../report/text/simulation.js');
    const responses = terminal.open('responses', flags.text('responses'));
    const vcd = terminal.open('vcd', flags.text('vcd'));
    const saveVectors = terminal.open('save-vectors', flags.text('save-vectors'));
    const writeJson = terminal.openJson(flags.text('json'));
    const [, net, time] = /^(.+?)(?:@([^@]+))?$/.exec(flags.text('why') ?? '') ?? [];
    const html = terminal.open('html', flags.text('html'));
    const watched = flags.texts('watch');
    const showsWaves = flags.isSet('wave') || watched.length > 0;
    const result = await simulate(await loadFromFlags(flags, terminal, 'annotated'), {
      ...runOptions(flags, terminal),
      onResponse: responses ? (response) => responses.write(`${response}\n`) : null,
      vcd,
      vcdOnly: flags.texts('vcd-only').length > 0 ? flags.texts('vcd-only') : undefined,
      saveVectors,
      waveform: showsWaves || html ? watched : undefined,
      statistics: flags.isSet('stats'),
      explain: net === undefined ? undefined : { net, time },
      onViolation: flags.text<'report' | 'x'>('on-violation'),
      inject: flags.text('inject'),
      model: flags.text<'stuck-at' | 'transition'>('model'),
    });
    writeJson(result);
    html?.write(await (await import('../../report/html/simulation.js')).simulationPage(result));
    terminal.print((paint) => formatSimulation(showsWaves ? result : { ...result, waveform: undefined }, paint));
    return result.stopped || result.mismatchCount + result.violationCount > 0 ? FINDING : DONE;
  },
};
