import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { FIXTURES } from '../../support/compile.js';
import { newerPackages } from '../../support/newer-debian.js';
import { scratch } from '../../support/scratch.js';
import { says } from './refusals.js';

// The first build for each target compiles Go's standard library.
export const SLOW = { timeout: 600_000 };
export const STRIPPED = '-ldflags=-s -w';

/** `root` holds libraries that are taken before the installed ones. */
export function build(name, { arch = 'amd64', flags = [STRIPPED], root = '/', go = 'go' } = {}) {
  const program = join(scratch(), name);
  const paths = [join(FIXTURES, 'languages/go'), join(root, 'usr/share/gocode'), '/usr/share/gocode'];
  const GOPATH = [...new Set(paths)].join(':');
  const env = { ...process.env, GOPATH, GO111MODULE: 'off', GOFLAGS: '', CGO_ENABLED: '0', GOARCH: arch };
  execFileSync(go, ['build', ...flags, '-o', program, name], { env, stdio: 'pipe' });
  return program;
}

/** Debian 13's compiler, whose runtime has other maps and other ways to allocate. */
export function newerGo() {
  return join(newerPackages(['golang-1.24-go', 'golang-1.24-src'], { dependencies: false }), 'usr/lib/go-1.24/bin/go');
}

/** The libraries' words for a bad option or subcommand. A value of the wrong type is the test's own filler. */
export const COMPLAINS = says(
  /not defined|unknown (?:\w+ )?(?:flag|command)|needs an argument|expected argument|unexpected|No help topic|must be one of|Invalid value `|unknown argument|Expected a following arg/i,
);

export const subcommand = (spec, name) => spec.subcommands.find((each) => each.name === name);
export const names = (spec) => spec.subcommands.flatMap(({ name, hidden }) => (hidden ? [] : name)).sort();
