import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Script } from 'node:vm';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.js';

const scratch = scratchFolder();

/** Gives a way to run a copy of the built command, and that copy's folder. */
function copyOfBuild(name: string) {
  const folder = scratch(name);
  for (const file of ['dist/gatewheel.cjs', 'dist/command.js', 'dist/command.cache', 'build', 'package.json'])
    cpSync(file, `${folder}/${file}`, { recursive: true });
  symlinkSync(resolve('node_modules'), `${folder}/node_modules`);
  const words = [`${folder}/dist/gatewheel.cjs`, 'sim', 'netlists/adder.xml', '--random', '5', '--responses', '-'];
  return { folder, run: () => spawnSync(process.execPath, words, { encoding: 'utf8' }) };
}

test('the cache is one that this Node takes', () => {
  const check = `new (require('node:vm').Script)(require('node:fs').readFileSync('dist/command.js', 'latin1'),
    { cachedData: require('node:fs').readFileSync('dist/command.cache') }).cachedDataRejected`;
  expect(spawnSync(process.execPath, ['-p', check], { encoding: 'utf8' }).stdout).toBe('false\n');
});

test('the command runs the same with a cache that does not fit, or with none', () => {
  const { folder, run } = copyOfBuild('cache');
  const { stdout } = run();
  expect(stdout).toMatch(/^([01]+\n){5}$/);
  writeFileSync(`${folder}/dist/command.cache`, new Script('1 + 1').createCachedData());
  expect(run()).toMatchObject({ status: 0, stdout });
  rmSync(`${folder}/dist/command.cache`);
  expect(run()).toMatchObject({ status: 0, stdout });
});

test('a kernel that is missing or from other sources is refused', () => {
  const { folder, run } = copyOfBuild('kernels');
  const emptyModule = readFileSync('build/gates.wasm').subarray(0, 8);
  writeFileSync(`${folder}/build/gates.wasm`, emptyModule);
  expect(run()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('gates.wasm was built from other sources'),
  });
  rmSync(`${folder}/build/gates.wasm`);
  expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining('gates.wasm is missing') });
});

test.runIf(process.platform === 'linux')('a limit on address space is named, with a way round it that works', () => {
  const words = ['dist/gatewheel.cjs', 'sim', 'netlists/adder.xml', '--random', '5'];
  const run = (NODE_OPTIONS: string) =>
    spawnSync('sh', ['-c', 'ulimit -v 6000000; exec "$@"', 'sh', process.execPath, ...words], {
      encoding: 'utf8',
      env: { ...process.env, NODE_OPTIONS },
    });
  const { status, stderr } = run('');
  // Some builds of Node reserve less, and need no help.
  expect(status === 0 || (status === 2 && stderr.includes('NODE_OPTIONS=--disable-wasm-trap-handler'))).toBe(true);
  expect(run('--disable-wasm-trap-handler').status).toBe(0);
});
