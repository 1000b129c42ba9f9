import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { write } from '../readers/scripts/support.js';
import { scratch } from '../support/scratch.js';
import { offeredAt, programBehind, taking } from './asking.js';

function run(top, cwd, command, more = {}) {
  const env = { PATH: '/usr/bin:/bin', HOME: `${top}/home`, LANG: 'C.UTF-8', ...more };
  return execFileSync('sh', ['-c', command], { cwd: `${top}/${cwd}`, env, encoding: 'utf8', stdio: 'pipe' }).trim();
}

describe('outside the project', () => {
  const WITHOUT_PIP = { VIRTUALENV_NO_SEED: '1' };
  const poetry = '[tool.poetry]\nname = "My_App"\nversion = "1"\ndescription = ""\nauthors = []\n';

  test.each([
    ['poetry', { 'app/pyproject.toml': poetry }, 'poetry env use python3 >&2 && poetry env info --path'],
    ['pipenv', { 'app/Pipfile': '' }, 'pipenv --python /usr/bin/python3 >&2 && pipenv --venv'],
  ])('the environment that the real %s has made is found', async (tool, files, command) => {
    const top = scratch({ ...files, 'bin/lint': '', 'app/src/.keep': '' });
    const made = relative(top, run(top, 'app', command, WITHOUT_PIP));
    write(top, { [`${made}/bin/lint`]: '' });
    expect(made).toMatch(/^home\//);
    expect(await programBehind(top, `${tool} run lint`, { cwd: 'app/src' })).toBe(`${made}/bin/lint`);
  });
});

describe('in a Python project', () => {
  const top = scratch({
    ...Object.fromEntries(
      `bin/lint bin/wanted active/bin/lint space/.venv/bin/lint space/member/job space/member/pyproject.toml
      space/apart/pyproject.toml space/apart/uv.lock space/apart/.venv/bin/lint space/own/bin/lint pdm/far/bin/lint`
        .split(/\s+/)
        .map((path) => [path, '']),
    ),
    'space/pyproject.toml': '[tool.uv.workspace]\nmembers = ["member"]\n',
    'fresh/pyproject.toml': '[project]\ndependencies = ["wanted>=2"]\n',
    'pdm/.pdm-python': 'far/bin/python\n',
    'pdm/pyproject.toml': '[tool.pdm.scripts]\na = "lint -a"\nb.cmd = ["lint", "x y"]\nlint2.call = "pkg:main"\n',
  });

  test.each([
    ['uv run lint', 'space/.venv/bin/lint'],
    ['uv run --active lint', 'active/bin/lint'],
    ['uv run --directory ../apart lint', 'space/apart/.venv/bin/lint'],
    ['uv run --directory .. --script member/job', 'space/member/job'],
    ['uv run --project ../apart --script job', 'space/member/job'],
    ['UV_PROJECT_ENVIRONMENT=own uv run lint', 'space/own/bin/lint'],
    ['uv run --with lint==1 lint', 'nothing'],
    ['uv run --isolated lint', 'nothing'],
    ['uv run --project ../../fresh wanted', 'nothing'],
    ['uv run --project ../../fresh lint', 'bin/lint'],
    ['uv run --project $WHERE lint', 'nothing'],
    ['poetry run lint', 'active/bin/lint'],
    ['VIRTUAL_ENV= poetry -C ../apart run lint', 'space/apart/.venv/bin/lint'],
    ['pdm run -p ../../pdm a', 'pdm/far/bin/lint -a'],
    ['pdm run -p ../../pdm b', 'pdm/far/bin/lint x y'],
    ['pdm run -p ../../pdm lint2', 'nothing'],
  ])('%j is about %j', async (line, expected) => {
    expect(await programBehind(top, line, { cwd: 'space/member', VIRTUAL_ENV: `${top}/active` })).toBe(expected);
  });
});

describe('on the line', () => {
  const top = scratch({
    'bin/tool': '',
    'new/tool': '',
    'env/bin/tool': '',
    'env/bin/activate': '',
    'added/.envrc': '# ours\nexport A=1 # too\ndotenv\nPATH_add ../new\n',
    'activated/.envrc': 'source ../env/bin/activate\n',
    'opaque/.envrc': 'use flake\n',
    'job.py': '',
  });

  test.each([
    ['PATH=new:$PATH tool', {}, 'new/tool'],
    ['$VIRTUAL_ENV/bin/sh', {}, 'nothing'],
    ['PATH=$OTHER:$PATH tool', {}, 'nothing'],
    ['tool', { whole: 'true; PATH=new:$PATH tool -' }, 'new/tool'],
    ['tool', { whole: 'PATH=new:$PATH other --x' }, 'bin/tool'],
    ['./tool', { whole: 'cd new && ./tool -' }, 'new/tool'],
    ['. env/bin/activate; tool', {}, 'env/bin/tool'],
    ['env -C new ./tool', {}, 'new/tool'],
    ['direnv exec . tool', {}, 'bin/tool'],
    ['direnv exec added tool', {}, 'new/tool'],
    ['direnv exec activated tool', {}, 'env/bin/tool'],
    ['direnv exec opaque tool', {}, 'nothing'],
    ['python3.14t job.py', {}, 'job.py'],
  ])('%j with %j is about %j', async (line, more, expected) => {
    expect(await programBehind(top, line, more)).toBe(expected);
  });

  test("the interpreter outranks the script's first line", async () => {
    const job = 'import argparse, extra\np = argparse.ArgumentParser(add_help=False)\nextra.add(p)\np.parse_args()\n';
    const adding = (name) => `def add(p): p.add_argument("${name}", action="store_true")\n`;
    write(top, { 'first.py': `#!/usr/bin/python3\n${job}`, bare: job, 'lib/extra.py': adding('--near') });
    run(top, '.', 'python3 -m venv --without-pip made');
    write(top, { [`made/lib/${readdirSync(`${top}/made/lib`)[0]}/site-packages/extra.py`]: adding('--night') });
    expect(await offeredAt(top, 'made/bin/python first.py --')).toBe('--night');
    expect(await offeredAt(top, 'made/bin/python bare --')).toBe('--night');
    expect(await offeredAt(top, 'PYTHONPATH=lib:$PYTHONPATH made/bin/python first.py --')).toBe('--near');
    expect(await offeredAt(top, './first.py --')).toBe('');
  });
});

describe('with gems that RubyGems has installed', () => {
  const top = scratch({ 'app/Gemfile': 'gem "shop", "1.0"\n' });
  const variables = { GEM_HOME: `${top}/gems`, PATH: `${top}/gems/bin:/usr/bin:/bin` };
  for (const [version, option] of Object.entries({ '1.0': '--old', '2.0': '--new' })) {
    write(top, {
      [`${version}/bin/shop`]: '#!/usr/bin/ruby\nrequire "shop"\n',
      [`${version}/lib/shop.rb`]: `require "optparse"\nOptionParser.new { |o| o.on("${option}") }.parse!\n`,
    });
  }
  mkdirSync(`${top}/gems`);
  // A Ruby that can be moved gets a stub that starts in sh.
  write(top, {
    'install.rb': `require "rubygems/installer"
require "bundler"
RbConfig::CONFIG["LIBRUBY_RELATIVE"] = "yes"
%w[1.0 2.0].each do |version|
  Dir.chdir(version) do
    spec = Gem::Specification.new("shop", version) { |s| s.executables = ["shop"]; s.files = ["lib/shop.rb"] }
    Gem::Installer.at(Gem::Package.build(spec, true), wrappers: true, bin_dir: "#{Gem.dir}/bin").install
  end
end
Dir.chdir("app") { Gem::Specification.reset; Bundler.definition.lock("Gemfile.lock") }
`,
  });

  test('a stub runs the newest, and behind `bundle exec` the one in the lock file', async () => {
    run(top, '.', 'ruby install.rb', variables);
    expect(await offeredAt(top, 'shop --n', variables)).toBe('--new');
    expect(await offeredAt(top, 'bundle exec shop --o', { ...variables, cwd: 'app' })).toBe('--old');
    expect(await offeredAt(top, 'bundle exec --gemfile app/Gemfile shop --n', variables)).toBe('');
  });
});

test('a wrapper script gets past options of its runner that no table has', async () => {
  const top = scratch({ 'plan.py': taking('--night') });
  write(top, { 'bin/tool': '#!/bin/sh\nexec uv run --link-mode copy --no-index @@/plan.py "$@"\n' });
  expect(await offeredAt(top, 'tool --')).toBe('--night');
});
