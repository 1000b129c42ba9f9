import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/fixtures/**'],
    // The default leaves one core free, which on two is half of them. Many tests mostly wait.
    maxWorkers: availableParallelism(),
    // Tests compile programs and start shells. These only catch a hang; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
