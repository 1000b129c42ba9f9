import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { compile, FIXTURES } from '../support/compile.js';
import { daemonSandbox } from '../support/daemon.js';
import { ROOT } from '../support/sandbox.js';
import { BASH_COMPLETION, COMPINIT, closeTerminals, installed, openTerminal } from '../support/terminal.js';

afterAll(closeTerminals);

/** The ways that a shell is commonly set up before our line. */
export const SETUPS = [
  { name: 'bash', shell: 'bash', before: '' },
  { name: 'bash with bash-completion', shell: 'bash', before: BASH_COMPLETION },
  { name: 'zsh', shell: 'zsh', before: COMPINIT },
  { name: 'zsh without compinit', shell: 'zsh', before: '' },
  { name: 'fish', shell: 'fish', before: '' },
];
export const ONE_OF_EACH = SETUPS.filter(({ name, shell }) => name === shell);

let demo: string | undefined;

export function compileDemo(output, extraOption) {
  return compile('shell/demo.c', { flags: ['-O2', `-DEXTRA="${extraOption}"`], output });
}

/** A copy of the built package at `path`. */
export function copyPackage(path) {
  for (const name of ['package.json', 'conventions', 'dist', 'shell', 'launchd', 'systemd']) {
    cpSync(join(ROOT, name), join(path, name), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), join(path, 'node_modules'));
  return path;
}

/**
 * A user with `demo`, `vault` and `seek` on the PATH, and a few files at home. The shims' deadline is out of reach, so
 * that a busy machine changes no result.
 */
export function world(variables = {}, root = ROOT) {
  const sandbox = daemonSandbox({ OPTENUM_TIMEOUT_MS: '60000', ...variables }, root);
  const { home, bin, env } = sandbox;
  demo ??= compile('shell/demo.c');
  copyFileSync(demo, join(bin, 'demo'));
  for (const name of ['vault', 'seek']) {
    writeFileSync(join(bin, name), readFileSync(join(FIXTURES, `shell/${name}.py`)), { mode: 0o755 });
  }
  // The shells complete after a prefix only where there is one, and zsh asks watch whose it is.
  for (const name of ['sudo', 'doas', 'watch']) {
    writeFileSync(join(bin, name), '#!/bin/sh\necho procps\n', { mode: 0o755 });
  }
  // fish leaves localhost out of /etc/hosts.
  mkdirSync(join(home, '.ssh'));
  writeFileSync(join(home, '.ssh/known_hosts'), 'localhost ssh-ed25519 AAAA\n');
  mkdirSync(join(home, 'papers'));
  writeFileSync(join(home, 'passage.txt'), '');

  return Object.assign(sandbox, {
    /** Whether `demo` was run, or a `$(touch ran)` evaluated. */
    somethingRan: () => existsSync(join(home, 'ran')),
    /** A shell that has sourced what `optenumctl init` prints, between `before` and `after`. */
    async open({ shell, before = '', after = '' }, changes = {}) {
      const shim = join(home, `.shim.${shell}`);
      if (!existsSync(shim)) writeFileSync(shim, (await sandbox.optenumctl(['init', shell])).stdout);
      return openTerminal(shell, { ...env, ...changes }, `${before}\nsource ${shim}\n${after}`);
    },
    /** A PATH that holds our programs and only these of the system's. */
    pathWith(...names) {
      const directory = join(home, `.only-${names.join('-')}`);
      if (!existsSync(directory)) {
        mkdirSync(directory);
        for (const name of names) symlinkSync(installed(name), join(directory, name));
      }
      return `${bin}:${directory}`;
    },
  });
}
