import { expect, test } from 'vitest';
import { shiftPathFaults } from '../../src/fault/shift-path.js';
import { nameFault } from '../../src/fault/universe.js';
import { randomScanDesign, randomStil } from '../formats/stil/scan-designs.js';
import { applySerially } from '../formats/stil/tester.js';
import { plan } from '../formats/stimulus/play.js';
import { seededRandom } from '../support/random.js';

const SEEDS = Array.from({ length: Number(process.env.GATEWHEEL_FUZZ_RUNS ?? 6) }, (_, index) => index + 1);

test.each(SEEDS)(
  'every credited fault fails on a tester that really shifts, however it starts (design %i)',
  async (seed) => {
    const { netlist } = await randomScanDesign(seed);
    const { stil } = await randomStil(netlist, 1 + (seed % 2), false, seed % 3 !== 0);
    const credited = shiftPathFaults(netlist, (await plan(netlist, { stil })).recipe, 'stuck-at');
    const { below } = seededRandom(seed);
    const escapes = [...credited.keys()].filter((fault) => {
      const injected = { pins: netlist.pins, pin: fault >> 1, value: fault & 1, transition: false };
      const escaped = (initial: number) =>
        !applySerially(netlist, stil.text, { initial, fault: injected }, () => below(2)).fails;
      return credited[fault] && (escaped(0) || escaped(1));
    });
    expect(escapes.map((fault) => nameFault(netlist, 'stuck-at', fault))).toEqual([]);
    expect(credited).toContain(1);
  },
);

test('credits the whole path, the clocks and the resets, given a chain test', async () => {
  const { netlist } = await randomScanDesign(1);
  const { recipe } = await plan(netlist, { stil: (await randomStil(netlist, 8, false, true)).stil });
  const credited = shiftPathFaults(netlist, recipe, 'stuck-at');
  const names = [...credited.keys()]
    .filter((fault) => credited[fault])
    .map((fault) => nameFault(netlist, 'stuck-at', fault));
  const listed = names.map(({ instance, pin, net, type }) => `${instance ?? net}/${pin} ${type}`);
  const sure = [
    'si0/input sa0',
    'si0/input sa1',
    'f02/SI sa1',
    'f02/CLK sa0',
    'f02/CLK sa1',
    'f02/RN sa0',
    'clk/input sa0',
    'so0/output sa0',
  ];
  expect(listed).toEqual(expect.arrayContaining(sure));
  expect(listed.filter((name) => /^f.*(\/D |SE sa1|RN sa1)|^g/.test(name))).toEqual([]);
  expect(listed.some((name) => name.endsWith('SE sa0'))).toBe(true);
  expect(shiftPathFaults(netlist, recipe, 'transition')).not.toContain(1);
});
