import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { gatewheel } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const scratch = scratchFolder();
const NAMES = ['</script><script>alert(1)</script>', '<b>&amp;\\N"@0@', '=cmd()'];
const awkward = scratch(
  'awkward.v',
  `module top(input \\${NAMES[0]} , output \\${NAMES[1]} ); wire \\${NAMES[2]} ;
   nand \\<img/src=x> (\\${NAMES[2]} , \\${NAMES[0]} , \\${NAMES[1]} ); buf (\\${NAMES[1]} , \\${NAMES[2]} ); endmodule`,
);

describe.skipIf(!executablePath)(`the pages${executablePath ? '' : ' (skipped: chromium is not on the PATH)'}`, () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  /** Gives the page, having checked that it asked for nothing and raised nothing. */
  async function open(...words: string[]) {
    const path = scratch(`${words[0]}.html`);
    expect((await gatewheel(...words, '--html', path)).status).toBeLessThan(2);
    const page = await browser.newPage();
    const trouble: string[] = [];
    page.on('console', (message) => trouble.push(message.text()));
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('dialog', (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
    page.on('request', (request) => request.url() === pathToFileURL(path).href || trouble.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    expect(trouble).toEqual([]);
    return page;
  }

  test('of faults: the figures, the worst module first, and filters that work', async () => {
    const { summary, faults } = JSON.parse(
      (await gatewheel('faults', 'netlists/alu.xml', '--random', '20', '--json', '-')).stdout,
    );
    const page = await open('faults', 'netlists/alu.xml', '--random', '20');
    const count = async () => Number((await page.textContent('#count')).split(' of ')[1]);
    expect(await page.textContent('.figures .detected')).toBe(String(summary.detected));
    expect(await count()).toBe(summary.undetected);
    await page.selectOption('#status', '');
    await page.fill('#search', 'BIT3.add sa1');
    expect(await count()).toBe(faults.filter(({ instance, type }) => instance === 'bit3.add' && type === 'sa1').length);
    await page.fill('#search', '');
    await page.click('button[data-module]:text("bit5")');
    expect(await count()).toBe(faults.filter(({ instance }) => instance?.startsWith('bit5.')).length);
    const coverages = (await page.locator('.pair td:nth-child(4)').allTextContents()).map(parseFloat);
    expect([coverages.length, coverages]).toEqual([9, coverages.toSorted((first, second) => first - second)]);
  });

  test('of 100,000 faults holds only one page of rows', async () => {
    const chain = Array.from({ length: 25_000 }, (_, index) => `n${index + 1} = NOT(n${index})`);
    const page = await open(
      'faults',
      scratch('chain.bench', `INPUT(n0)\nOUTPUT(n25000)\n${chain.join('\n')}`),
      '--random',
      '9',
    );
    await page.click('#next');
    expect([await page.textContent('#count'), await page.locator('#faults tbody tr').count()]).toEqual([
      '101–200 of 100,004',
      100,
    ]);
    await page.fill('#search', 'n24999/');
    expect(await page.textContent('#count')).toBe('1–4 of 4');
  });

  test.each([
    ['faults', ['--vectors', scratch('calm', '0\n')], 'td'],
    ['loops', [], 'svg text'],
    ['sim', ['--vectors', scratch('start', '0\n1\n')], '.WaveDrom text'],
  ])('of %s keeps awkward names as text', async (command, words, selector) => {
    const page = await open(command, awkward, ...words);
    if (command === 'faults') await page.selectOption('#status', '');
    const texts = (await page.locator(selector).allTextContents()).map((text) => text.replace(/ = [01X]$/, ''));
    expect(texts).toEqual(expect.arrayContaining(NAMES));
    expect(await page.locator('img').count()).toBe(0);
  });

  test('of a simulation draws its buses', async () => {
    const page = await open('sim', 'netlists/counter.xml', '--vectors', 'netlists/counter.vectors', '--clock', 'clk');
    expect(await page.locator('.WaveDrom text').allTextContents()).toEqual(
      expect.arrayContaining(['count', '0001', '0010']),
    );
  });
});
