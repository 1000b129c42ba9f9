import { copyFileSync, linkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../../support/compile.js';
import { machine, offered, offeredBy, sorted } from '../scripts/support.js';

const sh = (lines) => `#!/bin/bash\n${lines}\n`;
const real = (letters) => sh(`getopts ${letters} option`);
const INNER = { 'bin/inner': real('ab:') };

test.each([
  ['exec inner -a "$@"', '-a -b='],
  ['inner -b value ${1+"$@"}', '-a -b='],
  ['inner $FLAGS "$@" | cat', '-a -b='],
  ['program=${INNER:-@@/bin/inner}\nexec env A=1 nice -n 5 "$program" "$@"', '-a -b='],
  ['case $1 in --own) exit ;; esac\nexec inner "$@"', '--own -a -b='],
  ['run() { exec inner "$@"; }\nrun "$@"', '-a -b='],
  ['eval exec inner \'"$@"\'', '-a -b='],
  ['for word; do case $word in --own) ;; *) rest+=("$word") ;; esac; done\nexec inner "${rest[@]}"', '--own -a -b='],
  ['inner "$@"\nstatus=$?\nrm -f scratch\nexit $status', '-a -b='],
  ['inner "$@"\nsort results', ''],
  ['for word; do case $word in --own) ;; *) files+=("$word") ;; esac; done\ninner "${files[@]}"', '--own'],
  ['exec inner -- "$@"', ''],
  ['exec inner -b "$@"', ''],
  ['exec inner operand "$@"', ''],
  ['exec inner "$1"', ''],
  ['set -- fixed\nexec inner "$@"', ''],
  ['getopts x option\nexec inner "$@"', '-x'],
  ['case $1 in --own) ;; -*) exit 2 ;; esac\nexec inner "$@"', '--own'],
  ['exec missing "$@"', ''],
])('a wrapper that says %j', async (lines, expected) => {
  expect(await offeredBy({ ...INNER, 'bin/tool': sh(lines) })).toBe(sorted(expected));
});

test.each([
  '#!/usr/bin/python3\nimport os, sys\nos.execvp("inner", ["inner", "-a"] + sys.argv[1:])\n',
  '#!/usr/bin/python3\nimport subprocess, sys\nsubprocess.run(["inner", *sys.argv[1:]])\n',
  '#!/usr/bin/perl\nexec "inner", "-a", @ARGV;\n',
  '#!/usr/bin/env node\nrequire("child_process").spawnSync("inner", process.argv.slice(2));\n',
])('a wrapper in another language: %j', async (tool) => {
  expect(await offeredBy({ ...INNER, 'bin/tool': tool })).toBe('-a -b=');
});

test('what a well-documented program leaves out of its documentation, its wrapper hides', async () => {
  const inner = sh('case $1 in\n -a) ;; # all of them\n -b) ;; # be brief\n -z) ;;\nesac');
  expect(await offeredBy({ 'bin/inner': inner, 'bin/tool': sh('exec inner "$@"') })).toBe('-a -b');
});

test('a wrapper of one subcommand gets that one’s options', async () => {
  const inner = sh('case $1 in --top) ;; log) shift; getopts n: option ;; esac');
  expect(await offeredBy({ 'bin/inner': inner, 'bin/tool': sh('exec inner log "$@"') })).toBe('-n=');
});

test('Nix’s wrapper keeps its name for the program that it wraps', async () => {
  const wrapped = sh('case ${0##*/} in tool) getopts t option ;; *) getopts x option ;; esac');
  expect(
    await offeredBy({
      'bin/.tool-wrapped': wrapped,
      'bin/tool': sh('export A=1\nexec -a "$0" "@@/bin/.tool-wrapped"  "$@"'),
    }),
  ).toBe('-t');
});

test('a wrapper that names an interpreter leads to the script, not to the interpreter', async () => {
  const files = {
    'bin/node': real('z'),
    'lib/cli.js': "require('util').parseArgs({ options: { all: { type: 'boolean' } } });\n",
  };
  expect(
    await offeredBy({ ...files, 'bin/tool': sh('exec node --no-warnings "$(dirname "$0")/../lib/cli.js" "$@"') }),
  ).toBe('--all');
  expect(await offeredBy({ 'bin/java': real('z'), 'bin/tool': sh('exec java -jar tool.jar "$@"') })).toBe('');
});

const PYTHON =
  'import argparse\np = argparse.ArgumentParser(add_help=False)\np.add_argument("--plan")\np.parse_args()\n';

test.each([
  ['uv run', { 'bin/tool': sh('exec uv run --with rich "$(dirname "$0")/../plan.py" "$@"'), 'plan.py': PYTHON }],
  ['a change of directory', { 'bin/tool': sh('cd @@/app\nexec uv run plan.py "$@"'), 'app/plan.py': PYTHON }],
  [
    'a project’s own command',
    { 'bin/tool': sh('exec uv run --project @@/app plan "$@"'), 'app/.venv/bin/plan': `#!/usr/bin/python3\n${PYTHON}` },
  ],
  ['nix-shell', { 'bin/tool': `#!/usr/bin/env nix-shell\n#! nix-shell -i python3 -p python3\n${PYTHON}` }],
  [
    'the start of a relocatable script',
    {
      'env/bin/tool': `#!/bin/sh\n'''exec' "$(dirname -- "$(realpath -- "$0")")"/'python' "$0" "$@"\n' '''\nfrom plan import p\np.parse_args()\n`,
      'env/bin/python': '-> /usr/bin/python3',
      'env/pyvenv.cfg': 'home = /usr/bin\n',
      'env/lib/python3.11/site-packages/plan.py': PYTHON,
      'bin/tool': '-> ../env/bin/tool',
    },
  ],
])('a Python program is found behind %s', async (_, files) => {
  expect(await offeredBy(files)).toBe('--plan=');
});

test('a wrapper that finds its directory through sed', async () => {
  const tool = sh(String.raw`basedir=$(dirname "$(echo "$0" | sed -e 's,\\,/,g')")
exec node "$basedir/../lib/cli.js" "$@"`);
  const script = "require('util').parseArgs({ options: { all: { type: 'boolean' } } });\n";
  expect(await offeredBy({ 'bin/tool': tool, 'lib/cli.js': script })).toBe('--all');
});

test.each([
  ['argv[0] = "tool"; return execv(INNER, argv);', '-a -b='],
  [
    `char **line = calloc(argc + 2, sizeof *line);
     line[0] = argv[0]; line[1] = "--";
     for (int i = 1; i < argc; i++) line[1 + i] = argv[i];
     return execv(INNER, line);`,
    '',
  ],
  [
    `static char path[4096];
     if (readlink("/proc/self/exe", path, 4000) < 0) return 1;
     strcpy(strrchr(path, '/'), "/inner");
     return execv(path, argv);`,
    '-a -b=',
  ],
  ['char *line[] = {"inner", "-a", 0}; return execv(INNER, line);', ''],
])('a compiled wrapper that says %j', async (body, expected) => {
  const source = `#include <stdlib.h>\n#include <string.h>\n#include <unistd.h>\n#define INNER "@@/bin/inner"
int main(int argc, char **argv) { setenv("A", "1", 1); ${body} }`;
  const { root, read } = machine({ ...INNER, 'tool.c': source });
  compile(join(root, 'tool.c'), { output: join(root, 'bin/tool') });
  expect(offered((await read('bin/tool')).spec)).toBe(expected);
});

test('a wrapper that shadows its program leads to the next one on the PATH', async () => {
  const { root, read } = machine({ 'bin/tool': sh('exec tool -a "$@"'), 'later/tool': real('a') });
  const environment = { cwd: root, variables: { PATH: `${root}/bin:${root}/later` } };
  expect(offered((await read('bin/tool', { environment })).spec)).toBe('-a');
});

test('a chain of alternatives is resolved, also under another root', async () => {
  const { root, read } = machine({
    'usr/bin/tool': sh('exec pager "$@"'),
    'usr/bin/pager': '-> /etc/alternatives/pager',
    'etc/alternatives/pager': '-> /usr/bin/inner',
    'usr/bin/inner': real('ab:'),
  });
  expect(offered((await read('usr/bin/tool', { root })).spec)).toBe('-a -b=');
});

test('cycles end, with the options found on the way', async () => {
  const files = {
    'bin/tool': sh('[ "$1" = --one ] && exit\nexec other "$@"'),
    'bin/other': sh('[ "$1" = --two ] && exit\nexec tool "$@"'),
  };
  expect(await offeredBy(files)).toBe('--one --two');
  expect(await offeredBy({ 'bin/tool': sh('exec bash "$0" "$@"') })).toBe('');
});

describe('a runner that cannot be seen through gives nothing', () => {
  test.each([
    'exec flatpak run --branch=stable org.example.Tool "$@"',
    'exec snap run tool "$@"',
    'exec docker run --rm image "$@"',
  ])('%s', async (line) => {
    const runner = sh('case $1 in run) shift; getopts r option ;; esac');
    const { read } = machine({
      'bin/flatpak': runner,
      'bin/snap': runner,
      'bin/docker': runner,
      'bin/tool': sh(line),
    });
    const { spec } = await read('bin/tool');
    expect(offered(spec)).toBe('');
    expect(spec.gaps).toMatchObject([{ cause: 'unread-language' }]);
  });

  test('a link to a proxy, which itself keeps its options', async () => {
    const { root, read } = machine({ 'snap/tool': '-> ../bin/snap', 'bin/.keep': '', '.cargo/bin/.keep': '' });
    for (const proxy of ['bin/snap', '.cargo/bin/rustup']) copyFileSync('/bin/ls', join(root, proxy));
    linkSync(join(root, '.cargo/bin/rustup'), join(root, '.cargo/bin/cargo'));
    expect(offered((await read('snap/tool')).spec)).toBe('');
    expect(offered((await read('.cargo/bin/cargo')).spec)).toBe('');
    expect(offered((await read('bin/snap')).spec)).toContain('--all');
  });
});

describe('the wrapper', () => {
  const pyenv = {
    'pyenv/shims/tool': sh(
      'program="${0##*/}"\nexport PYENV_ROOT="@@/pyenv"\nexec "@@/pyenv/libexec/pyenv" exec "$program" "$@"',
    ),
    'pyenv/version': '3.9.1\n',
    'pyenv/versions/3.9.1/bin/tool': real('a'),
    'pyenv/versions/3.12.2/bin/tool': real('b'),
    'pyenv/versions/3.12.10/bin/tool': real('c'),
    'bin/tool': real('s'),
  };

  test.each([
    ['the global version', {}, {}, '-a'],
    ['the version file of the working directory', { '.python-version': '3.12.2\n' }, {}, '-b'],
    ['the variable, first of all', { '.python-version': '3.12.2\n' }, { PYENV_VERSION: '3.9.1' }, '-a'],
    ['the latest of a version given in part', {}, { PYENV_VERSION: '3.12' }, '-c'],
    ['the first listed version that has the command', {}, { PYENV_VERSION: '2.7:3.12.2' }, '-b'],
    ['the system’s command', {}, { PYENV_VERSION: 'system' }, '-s'],
  ])('of pyenv goes by %s', async (_, files, variables, expected) => {
    expect(await offeredBy({ ...pyenv, ...files }, 'pyenv/shims/tool', variables)).toBe(expected);
  });

  test('of rbenv goes by its own version file', async () => {
    const files = {
      'rbenv/shims/tool': sh('exec "/usr/lib/rbenv/libexec/rbenv" exec "$program" "$@"'),
      'rbenv/versions/3.3.0/bin/tool': real('r'),
      '.ruby-version': '3.3.0\n',
    };
    expect(await offeredBy(files, 'rbenv/shims/tool')).toBe('-r');
  });

  test('of asdf goes by .tool-versions', async () => {
    const files = {
      'asdf/shims/tool': sh('# asdf-plugin: kit 1.0\n# asdf-plugin: kit 2.0\nexec /opt/asdf/bin/asdf exec "tool" "$@"'),
      'asdf/installs/kit/1.0/bin/tool': real('a'),
      'asdf/installs/kit/2.0/bin/tool': real('b'),
      'home/.tool-versions': 'kit 1.0\n',
    };
    expect(await offeredBy(files, 'asdf/shims/tool')).toBe('-a');
    expect(await offeredBy({ ...files, '.tool-versions': 'other 3\nkit 2.0 # pinned\n' }, 'asdf/shims/tool')).toBe(
      '-b',
    );
  });

  test('of asdf looks in every parent, and finds Go in its own folder', async () => {
    const { root, environment, read } = machine({
      'asdf/shims/tool': sh('# asdf-plugin: golang 1.22\nexec asdf exec "tool" "$@"'),
      'asdf/installs/golang/1.22/go/bin/tool': real('g'),
      '.tool-versions': 'golang 1.22\n',
      'app/.tool-versions': 'other 3\n',
    });
    const { spec } = await read('asdf/shims/tool', { environment: { ...environment, cwd: `${root}/app` } });
    expect(offered(spec)).toBe('-g');
  });
});
