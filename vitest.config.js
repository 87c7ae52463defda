import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^gatewheel$/, replacement: source('index.ts') },
      { find: /^gatewheel\/kernel$/, replacement: source('kernel/index.ts') },
    ],
  },
  test: {
    maxWorkers: '100%',
    globalSetup: 'test/support/announce-skips.ts',
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
