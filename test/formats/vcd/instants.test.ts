import { expect, test } from 'vitest';
import { fingerprintStimulus, stimulusOf } from '../../../src/formats/stimulus/recipe.js';
import { planStimulus } from '../../../src/formats/stimulus/plan.js';
import { IDLE_TARGET } from '../../../src/netlist/stimulus.js';
import { openStimulus } from '../../../src/netlist/vector-player.js';
import { verilog } from '../../support/netlists.js';
import { seededRandom } from '../../support/random.js';

const netlistOf = (width: number) =>
  verilog(`module top(input clock, input [${width - 1}:0] a, output y); assign y = a[0] & clock; endmodule`);

async function recipeOf(netlist, width: number, instants: number, options = {}) {
  const { below } = seededRandom(instants);
  const body = Array.from({ length: instants }, (_, time) => {
    const changes = [`${below(2)}c`, `b${below(4).toString(2)} a`, `${'01x'[below(3)]}y`].filter(() => below(3) > 0);
    return `#${3 * time} ${changes.join(' ')}`;
  });
  const text = `$timescale 1ns $end $scope module top $end $var wire 1 c clock $end $var wire ${width} a a $end
    $var wire 1 y y $end $upscope $end $enddefinitions $end\n${body.join('\n')}\n`;
  return planStimulus(netlist, { stimulus: { path: 'in.vcd', text }, ...options }, { report: () => {} });
}

async function callsOf(netlist, recipe) {
  const calls = [];
  const note = (name) => (argument) => void calls.push(`${name} ${argument}`);
  const target = Object.fromEntries(Object.keys(IDLE_TARGET).map((name) => [name, note(name)]));
  for (const player = openStimulus(netlist.circuit, await stimulusOf(recipe)); player.play(target);) calls.push('end');
  return calls;
}

test.each([
  ['with a clock', { clocks: ['clock'] }],
  ['with none', {}],
  ['with a held input', { hold: { clock: '1' } }],
])('the record of a VCD plays as the file does, %s', async (_, options) => {
  const netlist = await netlistOf(2);
  for (const instants of [60, 61, 62, 63]) {
    const recipe = await recipeOf(netlist, 2, instants, options);
    const fromFile = { ...recipe, record: undefined };
    expect(recipe.record.times.length).toBeGreaterThan(10);
    expect(await callsOf(netlist, recipe)).toEqual(await callsOf(netlist, fromFile));
    expect(fingerprintStimulus(recipe)).toBe(fingerprintStimulus(fromFile));
  }
});

test('a long VCD is not kept in memory', async () => {
  const netlist = await netlistOf(4000);
  expect((await recipeOf(netlist, 4000, 1000)).record).toBeDefined();
  const long = await recipeOf(netlist, 4000, 8000);
  expect([long.record, long.count > 4200]).toEqual([undefined, true]);
});
