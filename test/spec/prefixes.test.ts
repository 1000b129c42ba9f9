import { expect, test } from 'vitest';
import { findInvocation } from '../../src/complete/invocation.js';
import { readLine } from '../../src/complete/line.js';
import { withoutPrefixes } from '../../src/readers/scripts/prefixes.js';

test.each([
  ['exec sudo --user root sort', undefined],
  ['sudo --user=root -Eg wheel A=1 nice -n5 sort', undefined],
  ['flock --timeout 3 /run/lock chrt -f 9 sort', undefined],
  ['timeout --signal KILL -- 5 sort', undefined],
  ['direnv exec /nowhere sort', undefined],
  ['doas -a style sort', undefined],
  ['exec -ca /bin/other sort', 'other'],
  ['env --argv0=other sort', 'other'],
])('a script and a typed line both come to the command in %j', async (line, name) => {
  expect(withoutPrefixes(`${line} -r`.split(' '))).toEqual({ words: ['sort', '-r'], name });
  const invocation = await findInvocation(readLine(`${line} -r `).before, { cwd: '/', variables: {} });
  expect(invocation).toMatchObject({ command: 'sort', args: ['-r'], behindPrefix: true });
});
