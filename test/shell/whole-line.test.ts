import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { FIXTURES } from '../support/compile.js';
import { BASH_COMPLETION, COMPINIT } from '../support/terminal.js';
import { SETUPS, world } from './world.js';

const user = world();
const TRIP = readFileSync(join(FIXTURES, 'shell/trip.py'));
for (const path of ['../bin/trip', '../bin/git-trip', '../bin/lag', '../bin/mine', 'node_modules/.bin/near']) {
  mkdirSync(dirname(join(user.home, path)), { recursive: true });
  writeFileSync(join(user.home, path), TRIP, { mode: 0o755 });
}
copyFileSync(join(FIXTURES, 'shell/trip.py'), join(user.home, 'plan.py'));
writeFileSync(join(user.bin, 'npx'), '#!/bin/sh\n', { mode: 0o755 });

/** A forwarding function, and completions for `lag` and `mine` that know less than the program has. */
const STARTUP = {
  bash: `go() { trip "$@"; }; complete -W '--old\n--dozen' lag
    own() { COMPREPLY=($(compgen -W --dozen -- "$2")); }; complete -F own mine`,
  zsh: `go() { trip "$@" }; own() { _arguments --old --dozen }; (( ! $+_comps )) || compdef own lag mine`,
  fish: 'function go; trip $argv; end; complete -c lag -l old -l dozen; complete -c mine -l dozen',
};
const SET = { bash: (value) => `OPTENUM_COMMANDS='${value}'`, fish: (value) => `set -g OPTENUM_COMMANDS ${value}` };

describe.each(SETUPS)('the whole line in $name', (setup) => {
  let terminal: Awaited<ReturnType<typeof user.open>>;
  beforeAll(async () => {
    terminal = await user.open({ ...setup, after: STARTUP[setup.shell] });
  });

  test.each([
    ['trip sw', 'trip swift '],
    ['trip --bike --do', 'trip --bike --door '],
    ['trip --bike --bi', 'trip --bike --bird '],
    ['trip --seats pas', 'trip --seats pas'],
    ['trip --seats=pas', 'trip --seats=pas'],
    ['trip --seats ./pas', 'trip --seats ./passage.txt '],
    ['vault help ba', 'vault help backup '],
    ['python3 plan.py --ni', 'python3 plan.py --night-bus '],
    ['python3 plan.py sw', 'python3 plan.py swift '],
    ['python3 -m plan --ni', 'python3 -m plan --night-bus '],
    ['nice python3 plan.py --ni', 'nice python3 plan.py --night-bus '],
    ['npx near --ni', 'npx near --night-bus '],
    ['git trip --ni', 'git trip --night-bus '],
    ['git trip sw', 'git trip swift '],
    ['go --ni', 'go --night-bus '],
    ['dd stat', 'dd status='],
    ['df --output=size,ava', expect.stringMatching(/^df --output=size,avail[ ,]?$/)],
    ['ls --zer', 'ls --zero '],
    ['xargs --max-p', expect.stringMatching(/^xargs --max-procs[= ]$/)],
  ])('%j becomes %j', async (typed, expected) => {
    expect(await terminal.lineAfter(`${typed}\t`)).toEqual(expected);
  });

  if (setup.name !== 'zsh without compinit') {
    test.each(['lag', 'mine', 'nice lag'])(
      'fills in for %s only where its own completion has nothing',
      async (start) => {
        if (setup.name !== 'bash' || !start.includes(' ')) {
          expect(await terminal.lineAfter(`${start} --do\t`)).toBe(`${start} --dozen `);
        }
        expect(await terminal.lineAfter(`${start} --ni\t`)).toBe(`${start} --night-bus `);
      },
    );

    test('one setting prefers optenum for a command, and turns it off for others', async () => {
      await terminal.run((SET[setup.shell] ?? SET.bash)('mine -lag -trip'));
      expect(await terminal.lineAfter('mine --bike --do\t')).toBe('mine --bike --door ');
      expect(await terminal.lineAfter('lag --ni\t')).toBe('lag --ni');
      expect(await terminal.lineAfter('lag --do\t')).toBe('lag --dozen ');
      expect(await terminal.lineAfter('nice trip --ni\t')).toBe('nice trip --ni');
      expect(await terminal.lineAfter('vault --moni\t')).toBe('vault --monitor ');
    });
  }
});

describe("the user's own matching", () => {
  test("readline's", async () => {
    const terminal = await user.open({ shell: 'bash', before: BASH_COMPLETION });
    expect(await terminal.lineAfter('trip --fare ad\t')).toBe('trip --fare ad');
    await terminal.run("bind 'set completion-ignore-case on'; bind 'set completion-map-case on'");
    expect(await terminal.lineAfter('trip --fare ad\t')).toBe('trip --fare ADULT ');
    expect(await terminal.lineAfter('trip --Night_\t')).toBe('trip --night-bus ');
  });

  test("zsh's matchers, corrections and styles", async () => {
    const terminal = await user.open({ shell: 'zsh', before: COMPINIT });
    expect(await terminal.lineAfter('trip --n-b\t')).toBe('trip --night-bus ');
    expect(await terminal.lineAfter('trip --fare ad\t')).toBe('trip --fare ad');
    await terminal.run("zstyle ':completion:*' matcher-list 'm:{a-z}={A-Z}' 'l:|=* r:|=*'");
    expect(await terminal.lineAfter('trip --fare=ad\t')).toBe('trip --fare=ADULT ');
    expect(await terminal.lineAfter('trip wif\t')).toBe('trip swift ');
    await terminal.run("zstyle ':completion:*' completer _complete _approximate");
    expect(await terminal.lineAfter('trip --nihgt\t')).toBe('trip --night-bus ');
    await terminal.run("zstyle ':completion:*:descriptions' format '<%d>'; zstyle ':completion:*' group-name ''");
    expect(await terminal.screenAfter('trip --fare \t', /CHILD/)).toContain('<ticket>');
    await terminal.run("zstyle ':completion:*:options' ignored-patterns --dog");
    expect(await terminal.lineAfter('trip --do\t')).toBe('trip --door ');
  });

  test("fish's", async () => {
    const terminal = await user.open({ shell: 'fish' });
    expect(await terminal.lineAfter('trip --fare ad\t')).toBe('trip --fare ADULT ');
    expect(await terminal.lineAfter('trip --bus\t')).toBe('trip --night-bus ');
    expect(await terminal.lineAfter('trip wif\t')).toBe('trip swift ');
    expect(await terminal.lineAfter('trip ssage\t')).toBe('trip passage.txt ');
  });
});
