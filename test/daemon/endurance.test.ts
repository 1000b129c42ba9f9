import { expect, test } from 'vitest';
import { killDuringPrewarm } from '../../bench/daemon/sigkill.js';
import { stress } from '../../bench/daemon/stress.js';
import { daemonSandbox } from '../support/daemon.js';

test('no answer is wrong or lost while programs are replaced under many clients', async () => {
  const result = await stress(daemonSandbox(), { clients: 20, requests: 2000, programs: 3, replaceEvery: 50 });
  expect(result).toMatchObject({ answered: 2000, replacements: 40, faults: [] });
});

test('the cache is whole after each SIGKILL during prewarm', async () => {
  expect((await killDuringPrewarm(daemonSandbox(), 4, 300)).faults).toEqual([]);
});
