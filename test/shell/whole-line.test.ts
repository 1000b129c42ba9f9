import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { FIXTURES } from '../support/compile.js';
import { BASH_COMPLETION, COMPINIT } from '../support/terminal.js';
import { SETUPS, world } from './world.js';

const user = world();
const TRIP = readFileSync(join(FIXTURES, 'shell/trip.py'));
for (const path of [
  '../bin/trip',
  'lag',
  'new/bin/lag',
  'solo',
  'new/demo',
  '../bin/git-trip',
  '../bin/lag',
  '../bin/mine',
  'node_modules/.bin/near',
]) {
  mkdirSync(dirname(join(user.home, path)), { recursive: true });
  writeFileSync(join(user.home, path), TRIP, { mode: 0o755 });
}
copyFileSync(join(FIXTURES, 'shell/trip.py'), join(user.home, 'plan.py'));
writeFileSync(join(user.bin, 'npx'), '#!/bin/sh\n', { mode: 0o755 });

/** A forwarding function, and completions for `lag` and `mine` that know less than the program has. */
const STARTUP = {
  bash: `go() { trip "$@"; }; complete -W '--old\n--dozen' lag
    own() { COMPREPLY=($(compgen -W --dozen -- "$2")); }; complete -F own mine solo`,
  zsh: `go() { trip "$@" }; own() { _arguments --old --dozen }; (( ! $+_comps )) || compdef own lag mine solo`,
  fish: 'function go; trip $argv; end; complete -c lag -l old -l dozen; complete -c mine -c solo -l dozen',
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
    ['PATH=new:$PATH demo --ni', 'PATH=new:$PATH demo --night-bus '],
    ['direnv exec . trip --ni', 'direnv exec . trip --night-bus '],
    ['./lag sw', './lag swift '],
    ['new/bin/lag sw', 'new/bin/lag swift '],
    ['./solo sw', './solo swift '],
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

    test("gives a path the completion of its name, unless that is another program's", async () => {
      expect(await terminal.lineAfter('../bin/lag --doz\t')).toBe('../bin/lag --dozen ');
      expect(await terminal.lineAfter('./solo --doz\t')).toBe('./solo --dozen ');
      // fish joins all rules for a name.
      if (setup.shell === 'fish') return;
      expect(await terminal.lineAfter('./lag --doz\t')).toBe('./lag --doz');
      expect(await terminal.lineAfter('./lag ./pas\t')).toBe('./lag ./passage.txt ');
      expect(await terminal.lineAfter('lag --doz\t')).toBe('lag --dozen ');
    });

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

test.each(['emacs', 'vi'])(
  'bash in %s mode lists on a line that sets PATH, and then has its TAB back',
  async (mode) => {
    const keys = `bind -x '"\\C-o": report_line'; bind '"\\C-e": end-of-line' '"\\C-l": clear-screen'`;
    const terminal = await user.open({ shell: 'bash', after: `set -o ${mode}; ${keys}` });
    expect(await terminal.screenAfter('PATH=new:$PATH demo --do\t\t', /--door/)).toContain('--dog');
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    await terminal.run(': last');
    terminal.type(': last\rPATH=new:$PATH demo --ni\t\x15echo "<$_>"\r');
    await terminal.waitUntil('the last argument', () => terminal.screen.includes('\n<last>'));
    await terminal.run('bind -q complete');
    expect(terminal.screen).toContain('"\\C-i"');
  },
);

test("bash leaves the user's bindings of = and TAB alone", async () => {
  const own = await user.open({ shell: 'bash', after: `bind '"=": "is"'` });
  expect(await own.lineAfter('a=b')).toBe('aisb');
  const cycling = await user.open({ shell: 'bash', after: "bind 'TAB: menu-complete'" });
  expect(await cycling.lineAfter('HOME=. trip --do\t')).toBe('HOME=. trip --dog ');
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
