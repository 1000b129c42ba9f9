import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/fixtures/**'],
    // Tests compile programs and start shells. These only catch a hang; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
