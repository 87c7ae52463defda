/** Runs the manual. A `console` block's commands must print what it shows, where `...` stands for any lines. */
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../src/cli/commands/index.js';
import { LIMITS } from '../src/diagnostics/limits.js';
import { missingForFlow } from './support/flow.js';
import { logOf } from './support/output.js';
import { scratchFolder } from './support/scratch.js';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []))];
const scratch = scratchFolder();
chmodSync(
  scratch('gatewheel', `#!/bin/sh\nexec "${process.execPath}" "${resolve('dist/gatewheel.cjs')}" "$@"\n`),
  0o755,
);

function blocksOf(text: string) {
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)].map(([, language, body]) => ({ language, body }));
}

function expectShown(actual: string, shown: string, what: string) {
  const lines = shown.trimEnd().split('\n');
  const escaped = lines.map((line) =>
    line === '...' ? '(?:.*\n)*?' : `${line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}\n`,
  );
  if (!new RegExp(`^${escaped.join('')}$`).test(`${actual.trimEnd()}\n`))
    expect(actual.trimEnd(), what).toBe(shown.trimEnd());
}

describe.each(PAGES)('%s', (page) => {
  const text = readFileSync(page, 'utf8');
  const blocks = blocksOf(text);
  const sessions = blocks.filter(({ language }) => language === 'console');
  const lacksTools = sessions.some(({ body }) => /^\$ (yosys|iverilog|sta) /m.test(body)) && missingForFlow.length > 0;

  if (sessions.length > 0) {
    test.skipIf(lacksTools)('its commands print what it shows', () => {
      const cwd = scratch(page.replace('/', '-'));
      for (const folder of ['netlists', 'cells']) cpSync(folder, join(cwd, folder), { recursive: true });
      const env = { ...process.env, PATH: scratch('') + delimiter + process.env.PATH };
      for (const step of sessions.flatMap(({ body }) => body.split(/^\$ /m).slice(1))) {
        const [, command, shown] = /^((?:.*\\\n)*.*)\n([^]*)/.exec(step)!;
        const { stdout, status } = spawnSync('bash', ['-c', `exec 2>&1; ${command}`], { cwd, env, encoding: 'utf8' });
        expectShown(stdout, shown, command);
        if (!shown.includes('error: ')) expect(status, `${command}\n${stdout}`).toBeLessThan(2);
      }
    });
  }

  blocks.forEach(({ language, body }, index) => {
    if (language !== 'ts') return;
    test(`the program in block ${index + 1} runs`, async () => {
      const path = resolve('build/docs', `${page.replace('/', '-')}-${index}.ts`);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, body);
      const lines = await logOf(() => import(path));
      // A block of text right after a program is its output.
      const output = text.includes(`${body}\`\`\`\n\n\`\`\`text\n`) ? blocks[index + 1].body : '...';
      expectShown(lines.join('\n'), output, body);
    });
  });

  test('its links lead somewhere', () => {
    const links = [...text.matchAll(/\]\((?!https?:)([^)#\s]+)[^)]*\)/g)].map(([, target]) => target);
    expect(links.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
  });
});

test('every flag is in the page of commands', () => {
  const text = readFileSync('docs/commands.md', 'utf8');
  const flags = COMMANDS.flatMap((command) => Object.values(command.flags).flatMap(Object.entries));
  expect(
    flags.filter(([name, { hidden }]) => !hidden && !new RegExp(`\`--${name}[ \`]`).test(text)).map(([name]) => name),
  ).toEqual([]);
});

test('every limit is in the page of limits', () => {
  const text = readFileSync('docs/limits.md', 'utf8').toLowerCase();
  const rows = Object.values(LIMITS).map(({ most, what }) =>
    `| ${what} | ${most.toLocaleString('en')} |`.toLowerCase(),
  );
  expect(rows.filter((row) => !text.includes(row))).toEqual([]);
});
