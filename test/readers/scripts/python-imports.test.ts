import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { areCurrent } from '../../../src/index.js';
import { machine, offered, offeredBy, write } from './support.js';

// A file that has only just been written is never taken for current.
beforeEach(() => void vi.setSystemTime(Date.now() + 60_000));
afterEach(() => void vi.useRealTimers());

const VERSION = execFileSync('/usr/bin/python3', ['-V'], { encoding: 'utf8' }).match(/\d+\.\d+/)[0];
const SITE = `env/lib/python${VERSION}/site-packages`;
const parser = (name) => `import argparse
def main():
  p = argparse.ArgumentParser(add_help=False)
  p.add_argument("--${name}", action="count")
  p.parse_args()
  print("--${name}")
`;
const environment = (module, files) => ({
  'env/pyvenv.cfg': 'home = /usr/bin\n',
  'env/bin/python': '-> /usr/bin/python3',
  'env/bin/tool': `#!@@/env/bin/python\nfrom ${module} import main\nmain()\n`,
  ...files,
});
const EXTENDS = '__path__ = __import__("pkgutil").extend_path(__path__, __name__)\n';

test.each([
  [
    'a relative line of a .pth file',
    'tool',
    { [`${SITE}/a.pth`]: '# x\r\n../../../../src \r\n', 'src/tool.py': parser('right') },
  ],
  [
    'a site that a .pth file adds',
    'tool',
    {
      [`${SITE}/a.pth`]: "import site; site.addsitedir('@@/other')\n",
      'other/b.pth': 'inner\n',
      'other/inner/tool.py': parser('right'),
    },
  ],
  [
    'a namespace package in two places',
    'acme.tools.cli',
    { [`${SITE}/acme/tools/other.py`]: '', [`${SITE}/a.pth`]: '@@/src\n', 'src/acme/tools/cli.py': parser('right') },
  ],
  [
    "a namespace package of pkgutil's",
    'acme.cli',
    {
      [`${SITE}/acme/__init__.py`]: EXTENDS,
      [`${SITE}/a.pth`]: '@@/src\n',
      'src/acme/__init__.py': EXTENDS,
      'src/acme/cli.py': parser('right'),
    },
  ],
  [
    'a regular package behind a bare directory',
    'acme.cli',
    {
      [`${SITE}/acme/cli.py`]: parser('wrong'),
      [`${SITE}/a.pth`]: '@@/src\n',
      'src/acme/__init__.py': '',
      'src/acme/cli.py': parser('right'),
    },
  ],
  ['a bare directory beside the script', 'parts.cli', { 'env/bin/parts/cli.py': parser('right') }],
])('%s is imported as Python does it', async (_, module, files) => {
  const { root, read } = machine(environment(module, files));
  expect(execFileSync(join(root, 'env/bin/tool'), { encoding: 'utf8' })).toBe('--right\n');
  expect(offered((await read('env/bin/tool')).spec)).toBe('--right');
});

test.each([
  ['tool.cli', '__editable___tool_1_finder.py', "MAPPING: dict[str, str] = {'x': '/x', 'tool': '@@/src/lib'}"],
  ['acme.tool.cli', '__editable___tool_1_finder.py', "MAPPING = {'acme.tool': '@@/src/lib'}"],
  ['single', '__editable___tool_1_finder.py', "MAPPING = {'single': '@@/src/lib/cli'}"],
  ['tool.cli', '_editable_impl_tool.py', "F.install()\nF.map_module('tool', '@@/src/lib/__init__.py')"],
])('an editable install maps %s, in %s', async (module, hook, text) => {
  const files = {
    [`${SITE}/${hook}`]: `${text}\n`,
    'src/lib/__init__.py': '',
    'src/lib/cli.py': parser('right'),
    'src/tool/cli.py': parser('wrong'),
  };
  expect(await offeredBy(environment(module, files), 'env/bin/tool')).toBe('--right');
});

test('a portion that is installed later outdates the result', async () => {
  const {
    root,
    read,
    environment: shell,
  } = machine(environment('acme.cli', { [`${SITE}/a.pth`]: '@@/src\n', 'src/acme/cli.py': parser('old') }));
  const { inputs } = await read('env/bin/tool');
  expect(areCurrent(inputs, shell)).toBe(true);
  write(root, { [`${SITE}/acme/cli.py`]: parser('new') });
  expect(areCurrent(inputs, shell)).toBe(false);
  expect(offered((await read('env/bin/tool')).spec)).toBe('--new');
});

test.each(['src', './src/', '/none:'])("PYTHONPATH=%s counts from the shell's directory", async (PYTHONPATH) => {
  const files = Object.fromEntries(
    ['one/src', 'one', 'two/src', 'two'].map((place) => [`${place}/tool.py`, parser(place.slice(0, 3))]),
  );
  const { root, read, environment: shell } = machine(environment('tool', files), { PYTHONPATH });
  const [one, two] = ['one', 'two'].map((name) => ({ ...shell, cwd: join(root, name) }));
  const { spec, inputs } = await read('env/bin/tool', { environment: one });
  expect(offered(spec)).toBe('--one');
  expect([one, two, shell].map((each) => areCurrent(inputs, each))).toEqual([true, false, false]);
  expect(offered((await read('env/bin/tool', { environment: two })).spec)).toBe('--two');
});

const KEG = 'brew/Cellar/python@3.13/3.13.1/Frameworks/Python.framework/Versions/3.13';
const FORMULA = 'brew/Cellar/tool/1.0/libexec';

test.each([
  ["Homebrew's prefix", 'brew/bin/python3', 'brew/lib/python3.13/site-packages'],
  ["the user's Library", 'brew/bin/python3', 'home/Library/Python/3.13/lib/python/site-packages'],
  ["a formula's environment", `${FORMULA}/bin/python`, `${FORMULA}/lib/python3.13/site-packages`],
  ["Homebrew's prefix, from a formula", `${FORMULA}/bin/python`, 'brew/lib/python3.13/site-packages'],
])('a framework build finds a package in %s', async (_, interpreter, site) => {
  const files = {
    [`${KEG}/bin/python3.13`]: '',
    [`${KEG}/lib/python3.13/os.py`]: '',
    'brew/bin/python3': `-> @@/${KEG}/bin/python3.13`,
    [`${FORMULA}/bin/python`]: `-> @@/${KEG}/bin/python3.13`,
    [`${FORMULA}/pyvenv.cfg`]: 'include-system-site-packages = true\n',
    [`${site}/tool.py`]: parser('right'),
    'bin/tool': `#!@@/${interpreter}\nfrom tool import main\nmain()\n`,
  };
  expect(await offeredBy(files)).toBe('--right');
});

test.each([
  ['System/Library/CoreServices/SystemVersion.plist', '--darwin --on-Darwin'],
  ['etc/os-release', '--linux --on-Linux'],
])('the platform is that of a root with %s', async (mark, options) => {
  const { root, read } = machine({
    [mark]: '',
    tool: `#!/usr/bin/python3
import argparse, platform, sys
p = argparse.ArgumentParser(add_help=False)
for name in sys.platform, "on-" + platform.system(): p.add_argument("--" + name, action="count")
p.parse_args()
`,
  });
  expect(offered((await read('tool', { root })).spec)).toBe(options);
});
