import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { answerCompletion } from '../../daemon/completion/answer.js';
import { scratch } from '../support/scratch.js';
import { command } from './specs.js';

const top = scratch(
  Object.fromEntries(
    `bin/tool bin/git-trip bin/cargo-trip bin/python3 bin/deno app/src/plan.py app/src/job.sh app/src/pkg/__main__.py
    app/src/pkg/part.py app/node_modules/.bin/near app/.venv/bin/lint app/.venv/bin/python3 bin/deno app/.venv/pyvenv.cfg
    app/.venv/lib/python3.11/site-packages/far.py app/vendor/bundle/ruby/3.1.0/bin/rake other/.venv/bin/lint`
      .split(/\s+/)
      .map((path) => [path, '']),
  ),
);

/** The file that is asked about, and the arguments that it has so far. */
async function asked(line, more = {}) {
  let result = 'nothing';
  const fields = { shell: 'bash', cwd: `${top}/app/src`, PATH: `${top}/bin`, HOME: top, line: `${line} -`, ...more };
  await answerCompletion(new Map(Object.entries(fields)), async (path, _, { args }) => {
    result = [relative(top, path), ...args].join(' ');
    return undefined;
  });
  return result;
}

test.each([
  ['python3 plan.py a', 'app/src/plan.py a'],
  ['python3.12 -u -W error ~/app/src/plan.py', 'app/src/plan.py'],
  ['python3 -m pkg a', 'app/src/pkg/__main__.py a'],
  ['python3 -umpkg.part', 'app/src/pkg/part.py'],
  ['../.venv/bin/python3 -m far', 'app/.venv/lib/python3.11/site-packages/far.py'],
  ['python3 -m ../src/plan', 'nothing'],
  ['python3 -c plan.py', 'bin/python3 -c plan.py'],
  ['python3 missing.py', 'nothing'],
  ['bash -eo pipefail job.sh a', 'app/src/job.sh a'],
  ['bash -c job.sh', 'nothing'],
  ['node -r hook --no-warnings job.sh', 'app/src/job.sh'],
  ['tsx watch --tsconfig x.json job.sh a', 'app/src/job.sh a'],
  ['ts-node -P x.json job.sh', 'app/src/job.sh'],
  ['deno run -A -c x.json job.sh a', 'app/src/job.sh a'],
  ['deno job.sh', 'app/src/job.sh'],
  ['deno fmt job.sh', 'bin/deno fmt job.sh'],
  ['fish -N job.sh', 'app/src/job.sh'],
  ['perl -Ilib -w job.sh', 'app/src/job.sh'],
  ['perl -ne job.sh', 'nothing'],
  ['ruby -r set job.sh', 'app/src/job.sh'],
  ['npx -y near a', 'app/node_modules/.bin/near a'],
  ['npx tool', 'bin/tool'],
  ['npm exec -- near', 'app/node_modules/.bin/near'],
  ['pnpm exec near', 'app/node_modules/.bin/near'],
  ['pnpm add near', 'nothing'],
  ['uv run --with rich lint a', 'app/.venv/bin/lint a'],
  ['uv --project ../../other run lint', 'other/.venv/bin/lint'],
  ['uv run plan.py', 'app/src/plan.py'],
  ['uv run -m far', 'app/.venv/lib/python3.11/site-packages/far.py'],
  ['nice uv run python3 -m far', 'app/.venv/lib/python3.11/site-packages/far.py'],
  ['bundle exec rake a', 'app/vendor/bundle/ruby/3.1.0/bin/rake a'],
  ['git -C here trip a', 'bin/git-trip a'],
  ['cargo +nightly trip', 'bin/cargo-trip'],
])('%j is about %j', async (line, expected) => expect(await asked(line)).toBe(expected));

test.each([
  ['f () \n{ \n    tool --fast "$@"\n}', 'bin/tool --fast a'],
  ['\tcd / && A=1 command tool "${@}" | less', 'bin/tool a'],
  ['\tpython3 ~/app/src/plan.py $@', 'app/src/plan.py a'],
  ["# Defined interactively\nfunction f --description 'tool $argv'\n tool $argv\nend", 'bin/tool a'],
  ['function f --argument first\n tool $argv\nend', 'nothing'],
  ['shift; tool "$@"', 'nothing'],
  ['tool "$1" "$@"', 'nothing'],
  ['tool "$*"', 'nothing'],
  ['tool --name="$@"', 'nothing'],
  ['tool $argv[2]', 'nothing'],
])('the function %j is about %j', async (body, expected) => {
  expect(await asked('f a', { function: 'f', body })).toBe(expected);
});

test.each([
  ['nice tool', { commands: 'x -tool' }, 'nothing'],
  ['python3 plan.py', { commands: '-python3' }, 'nothing'],
  ['tool', { commands: 'tools', preferred: '1' }, 'nothing'],
  ['nice tool', { commands: '+tool', preferred: '1' }, 'bin/tool'],
  ['git trip', { prefixed: '1' }, 'nothing'],
  ['tool', { plugin: '1' }, 'nothing'],
])('%j with %j is about %j', async (line, fields, expected) => expect(await asked(line, fields)).toBe(expected));

test("a plugin that parses its own name, as cargo's do, is given it", async () => {
  const spec = command([], [command(['--night'], [], { name: 'trip' })]);
  const fields = new Map(Object.entries({ PATH: `${top}/bin`, line: 'cargo trip --n' }));
  expect(await answerCompletion(fields, async () => spec)).toContain('\n--night\t');
});
