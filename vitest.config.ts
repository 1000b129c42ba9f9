import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/**
 * `--mode darwin` runs these a second time, with the Darwin side selected: the tests that reach ported code, by file and
 * by a part of their name.
 */
const PORTED = {
  'test/daemon/lifecycle.test.ts': ['^starting', '^coming back', '^stopping', '^upgrading a newer install'],
  'test/daemon/workers.test.ts': ['^a worker that (spins|blocks|buffers)', '^background work (gives|holds)'],
  'test/daemon/watching.test.ts': [
    '^on a watched PATH a (new|file|program|directory)',
    '^what is watched is (the|only)',
  ],
  'test/daemon/privacy.test.ts': ["^the socket's directory", '^what the daemon keeps'],
  'test/shell/daemon-trouble.test.ts': ['relay starts the daemon at the first prompt', 'gets service back'],
};

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/fixtures/**'],
    // The default leaves one core free, which on two is half of them. Many tests mostly wait.
    maxWorkers: availableParallelism(),
    // Tests compile programs and start shells. These only catch a hang; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    ...(mode === 'darwin' && {
      include: Object.keys(PORTED),
      testNamePattern: new RegExp(Object.values(PORTED).flat().join('|')),
      env: { OPTENUM_PLATFORM: 'darwin' },
    }),
    // For tools/test-newest-shells. It leaves out slow tests that do not depend on the shell's version.
    ...(mode === 'newest-shells' && {
      include: ['test/shell/*.{test,newest}.ts', 'test/dialects/*.test.ts'],
      testNamePattern: /^(?!.*(\b(perl|node)\b.* relay|fallback directory)).*\b(fish|bash)\b/,
    }),
  },
}));
