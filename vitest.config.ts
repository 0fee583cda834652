import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  // node_modules may be read-only, as in the container image.
  cacheDir: 'build/vite',
  test: {
    // Slow tests, and those that need root or the network, each have an npm script.
    include: [mode === 'slow' ? 'test/**/*.slow.ts' : 'test/**/*.test.{ts,js}'],
    // Waiting ranks spin, so jobs that share cores slow each other far more than they gain.
    maxWorkers: Math.max(1, Math.floor(availableParallelism() / 4)),
    // Each job has its own, shorter limit; these only catch a hang in a test itself.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    server: { deps: { external: [/\/dist\/lib\//] } },
  },
}));
