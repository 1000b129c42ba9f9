import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from './support.js';

const json = JSON.stringify;

test('a package gives its scripts, dependencies and programs, also from below', () => {
  const { names, descriptions } = project({
    'package.json': json({
      scripts: { '//': 'a note', 'build:site': 'tsc', odd: 1 },
      devDependencies: { '@a/b': '1' },
    }),
    'node_modules/.bin/tsc': '',
    'src/node_modules/.bin/near': '',
  });
  expect(descriptions('package-scripts', { at: 'src' })).toEqual({ 'build:site': 'tsc' });
  expect(names('package-dependencies')).toBe('@a/b');
  expect(names('package-programs', { at: 'src' })).toBe('near tsc');
});

test.each([
  { 'package.json': json({ workspaces: ['apps/*', 'libs/**', '!apps/old'] }) },
  { 'package.json': json({ workspaces: { packages: ['./apps/web/', 'libs/*/*'] } }) },
  { 'pnpm-workspace.yaml': "packages:\n  - apps/w*\n  - 'libs/**'\n" },
])('workspaces are found, and one can be picked (%#)', (root) => {
  const { names } = project({
    ...root,
    'apps/web/package.json': json({ name: '@shop/web', scripts: { serve: '' } }),
    'apps/old/package.json': json({ name: 'old' }),
    'libs/ui/button/package.json': json({ name: 'button' }),
    'libs/ui/button/node_modules/x/package.json': json({ name: 'x' }),
  });
  expect(names('package-workspaces', { at: 'apps/web' })).toBe('@shop/web button');
  for (const filter of ['@shop/web', 'apps/web', '@shop/*', 'web...']) {
    expect(names('package-scripts', { package: filter })).toBe('serve');
  }
});

test('make accepts each target that is offered, and nothing is run to find them', () => {
  const { top, names, descriptions } = project({
    Makefile: `STAMP := $(shell touch ran)
NAME ?= shop
PARTS = one \\
  two
export URL := http://example.org
include rules/*.mk $(UNSET)
-include missing.mk Makefile

# Build it all
# and a second line
.PHONY: all
all: CFLAGS += -O2
all: $(NAME)
\techo not: a target
check lint:: all ## Look it over
$(NAME) $(PARTS): ; true
$(patsubst %.c,%.o,a.c b.c): x.h
other: FLAG = 1
%.o: %.c
_inner .hidden:
define TEMPLATE
inside: it
endef
ifeq ($(NAME),a:b)
endif
db\\:up:
`,
    'rules/more.mk': 'publish:\n',
    'site/other.mk': 'pages:\n',
  });
  const targets = names('make-targets');
  expect(targets).toBe('all check db:up lint one publish shop two');
  expect(descriptions('make-targets')).toEqual({ all: 'Build it all', check: 'Look it over', lint: 'Look it over' });
  expect(names('make-targets', { directory: 'site', makefile: 'other.mk' })).toBe('pages');
  expect(names('make-targets', { at: 'site' })).toBe('');
  expect(existsSync(join(top, 'ran'))).toBe(false);
  writeFileSync(join(top, 'Makefile'), execFileSync('grep', ['-v', '^-include', 'Makefile'], { cwd: top }));
  execFileSync('make', ['-n', ...targets.split(' ')], { cwd: top });
});

test('a justfile gives its public recipes, with imports and modules', () => {
  const { names, descriptions } = project({
    justfile: `set shell := ["bash", "-c"]
export URL := "http://example.org"
text := '''
inside: a string
'''
import 'more.just'
import? 'justfile'
mod db
alias d := deploy

# Ship it
[no-cd]
@deploy stage='a:=b' *rest: _detail
    echo "it's: here

[group('x'), doc("Try it")]
check:
_detail:
[private]
secret:
[windows]
paint:
`,
    'more.just': 'extra:\n',
    'db/mod.just': 'migrate:\n',
  });
  expect(names('just-recipes')).toBe('check d db::migrate deploy extra');
  expect(descriptions('just-recipes')).toEqual({ check: 'Try it', d: 'alias for deploy', deploy: 'Ship it' });
  expect(names('just-recipes', { justfile: 'more.just' })).toBe('extra');
});

test('a Taskfile gives its tasks under the names of their includes', () => {
  const { names, descriptions } = project({
    'Taskfile.yml': `includes:
  docs: ./docs
  flat: {taskfile: docs/Taskfile.yml, flatten: true, excludes: [serve]}
  own: {taskfile: docs, internal: true}
tasks:
  build: {desc: Build it, aliases: [b]}
  1.10: echo
  helper: {internal: true}
  start:*: echo
`,
    'docs/Taskfile.yml': 'includes: {up: ..}\ntasks: {serve: echo, spell: echo}\n',
  });
  expect(names('taskfile-tasks')).toBe('1.10 b build docs:serve docs:spell spell');
  expect(descriptions('taskfile-tasks').build).toBe('Build it');
});

test("mise's tasks are tables and scripts", () => {
  const { top, names, descriptions } = project({
    'app/mise.toml':
      '[tasks]\nlint = "x"\nbuild = { description = "Build it", alias = "b" }\ninner = { hide = true }\n',
    'app/mise-tasks/test/unit.sh': '#!/bin/sh\n#MISE description="Try it"\n',
    'app/mise-tasks/test/_default': '',
    'app/mise-tasks/notes.md': '',
    'app/.mise/tasks/secret': '#MISE hide=true\n',
    '.config/mise/config.toml': '[tasks.backup]\n',
  });
  chmodSync(join(top, 'app/mise-tasks/notes.md'), 0o644);
  expect(names('mise-tasks', { at: 'app' })).toBe('b backup build lint test test:unit');
  expect(descriptions('mise-tasks', { at: 'app' })).toMatchObject({ build: 'Build it', 'test:unit': 'Try it' });
});

test("cargo's targets are declared or discovered, in the packages that it would pick", () => {
  const { names } = project({
    'Cargo.toml': '[workspace]\nmembers = ["crates/*"]\nexclude = ["crates/old"]\n[profile.fast]\n',
    'crates/old/Cargo.toml': '[package]\nname = "old"\n',
    'crates/shop/Cargo.toml': `[package]\nname = "shop"\nautotests = false\n[[bin]]\nname = "till"\npath = "./src/bin/cash.rs"
[features]\ntls = ["dep:rustls"]\n[dependencies]\nrustls = { optional = true }\nserde = { optional = true }\nlog = "1"\n`,
    ...Object.fromEntries(
      'src/main.rs src/bin/cash.rs src/bin/migrate/main.rs src/bin/shared/mod.rs examples/demo.rs tests/all.rs'
        .split(' ')
        .map((file) => [`crates/shop/${file}`, '']),
    ),
    'crates/tool/Cargo.toml': '[package]\nname = "tool"\n',
    'crates/tool/src/main.rs': '',
  });
  expect(names('cargo-packages', { at: 'crates/tool/src' })).toBe('shop tool');
  expect(names('cargo-binaries')).toBe('migrate shop till tool');
  expect(names('cargo-binaries', { at: 'crates/tool' })).toBe('tool');
  expect(names('cargo-binaries', { package: 'tool' })).toBe('tool');
  expect(names('cargo-binaries', { 'cargo-manifest': 'crates/tool/Cargo.toml' })).toBe('tool');
  expect([names('cargo-examples'), names('cargo-tests'), names('cargo-features')]).toEqual(['demo', '', 'serde tls']);
  expect(names('cargo-dependencies')).toBe('log rustls serde');
  expect(names('cargo-profiles', { at: 'crates/tool' })).toBe('bench dev fast release test');
});

test("pyproject.toml gives the standard tables and poetry's", () => {
  const { names } = project({
    'pyproject.toml': `[project]\ndependencies = ["httpx[http2]>=1"]\noptional-dependencies.cli = ["click"]\nscripts.shop = "a:b"
[dependency-groups]\nlint = ["ruff", { include-group = "docs" }]\n[tool.poetry.group.docs.dependencies]\nmkdocs = "1"\n`,
    '.venv/pyvenv.cfg': '',
    '.venv/bin/pytest': '',
  });
  const all = ['groups', 'extras', 'scripts', 'dependencies', 'programs'].map((each) => names(`python-${each}`));
  expect(all).toEqual(['docs lint', 'cli', 'shop', 'click httpx mkdocs ruff', 'pytest']);
});

test('compose files are merged, with anchors, tags and includes', () => {
  const { names } = project({
    'compose.yaml': `x-base: &base {profiles: [debug]}\ninclude: [other.yml]\nservices:\n  web:\n    <<: *base\n    ports: !reset []\n`,
    'compose.override.yaml': 'services: {cache: }\n',
    'other.yml': 'include: [{path: compose.yaml}]\nservices: {db: {profiles: [data]}}\n',
    'alone.yml': 'services: {alone: {}}\n',
    'site/.env': 'PASSWORD=x\nCOMPOSE_FILE=../alone.yml\n',
  });
  expect([names('compose-services'), names('compose-profiles')]).toEqual(['cache db web', 'data debug']);
  for (const moved of [{ 'compose-file': 'alone.yml' }, { variables: { COMPOSE_FILE: 'alone.yml' } }, { at: 'site' }]) {
    expect(names('compose-services', moved)).toBe('alone');
  }
});

test('refs are loose or packed, and shared by worktrees', () => {
  const { top, names } = project({ 'main/src/file': '' });
  const git = (line) =>
    execFileSync('git', ['-c', 'user.name=x', '-c', 'user.email=x@example.org', ...line.split(' ')], {
      cwd: join(top, 'main'),
      env: { PATH: process.env.PATH, HOME: top },
    });
  for (const line of [
    'init -q -b main',
    'commit -q --allow-empty -m x',
    'branch packed',
    'tag -a -m x v1',
    'remote add origin https://user:secret@example.org/x',
    'update-ref refs/remotes/origin/fix/one HEAD',
    'symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/fix/one',
    'pack-refs --all',
    'worktree add -q -b feature/loose ../tree',
  ]) {
    git(line);
  }
  for (const place of [{ at: 'main/src' }, { at: 'tree' }, { directory: '~/main' }, { 'git-directory': 'main/.git' }]) {
    expect(names('git-branches', place)).toBe('feature/loose main packed');
  }
  const others = ['tags', 'remotes', 'remote-branches', 'trackable-branches'];
  expect(others.map((each) => names(`git-${each}`, { at: 'tree' }))).toEqual([
    'v1',
    'origin',
    'origin/fix/one',
    'fix/one',
  ]);
  git('branch -q -D packed');
  git('branch feature/new');
  expect(names('git-branches', { at: 'main' })).toBe('feature/loose feature/new main');
});

test('kubeconfig and the files of AWS give names alone', () => {
  const { top, names, look } = project({
    '.kube/config': 'contexts:\n- name: home\nclusters: [{name: one}]\nusers:\n- name: me\n  user: {token: secret}\n',
    'a.json': json({ contexts: [{ name: 'a' }] }),
    '.aws/config': '[default]\n[profile billing] ; note\n[profile "two words"]\n[sso-session work]\n# [profile off]\n',
    '.aws/credentials': '[keys]\naws_secret_access_key = secret\n',
  });
  expect(look('kube-users').found).toEqual([{ text: 'me', description: '' }]);
  expect(names('kube-clusters')).toBe('one');
  expect(names('kube-contexts', { variables: { KUBECONFIG: `${top}/a.json::missing:.kube/config` } })).toBe('a home');
  expect(names('kube-contexts', { kubeconfig: '$HOME/a.json' })).toBe('a');
  expect(names('aws-profiles')).toBe('billing default keys two words');
  expect(names('aws-profiles', { variables: { AWS_CONFIG_FILE: 'missing' } })).toBe('keys');
});

test('units, toolchains, interfaces and commands are the entries of their directories', () => {
  const { top, names } = project({
    '.config/systemd/user/sync.timer': '',
    '.config/systemd/user/tunnel@.service': '',
    '.config/systemd/user/default.target.wants/tunnel@home.service': '',
    '.rustup/toolchains/nightly/bin/rustc': '',
    'bin/tool': '',
  });
  const units = names('systemd-units', { 'user-units': '' }).split(' ');
  expect(units.filter((each) => /^(?:sync|tunnel)/.test(each))).toEqual(['sync.timer', 'tunnel@home.service']);
  expect(names('systemd-units')).not.toContain('sync.timer');
  expect(names('rust-toolchains')).toBe('nightly');
  expect(names('network-interfaces').split(' ')).toContain('lo');
  expect(names('commands', { variables: { PATH: `${top}/bin` } })).toBe('tool');
});
