import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { BASH_COMPLETION, COMPINIT, openTerminal } from '../support/terminal.js';
import { compileDemo, copyPackage, ONE_OF_EACH, world } from './world.js';

const user = world();
const PLAIN_SCREEN = /^ready> [^\n]*$/;

async function expectUsualCompletion(terminal) {
  expect(terminal.screen).toBe('ready>');
  for (const [typed, expected] of [
    ['demo --wi', 'demo --width='],
    ['vault --mode=f', 'vault --mode=fast '],
    ['vault --user=roo', 'vault --user=root '],
    ['vault ba', 'vault backup '],
    ['demo pas', 'demo passage.txt '],
  ]) {
    expect(await terminal.lineAfter(`${typed}\t`)).toBe(expected);
    expect(terminal.screen).toMatch(PLAIN_SCREEN);
  }
}

describe.each(['', BASH_COMPLETION])('bash %s', (base) => {
  test.each([
    'set -u',
    'set -a -o noclobber -o pipefail -o noglob',
    'shopt -s failglob nullglob dotglob nocasematch nocaseglob lastpipe',
    "IFS=':-'",
    'COMP_WORDBREAKS=${COMP_WORDBREAKS//[=:]}',
    'COMP_WORDBREAKS=$COMP_WORDBREAKS-',
    'alias read=false local=false printf=false eval=false compopt=false',
  ])('after %s', async (setting) => {
    await expectUsualCompletion(await user.open({ shell: 'bash', before: `${base}\n${setting}` }));
  });
});

test('bash after set -e -o posix', async () => {
  await expectUsualCompletion(await user.open({ shell: 'bash', before: 'set -eu -o posix' }));
});

test('bash keeps its options and variables', async () => {
  const state = '{ set +o; shopt; compgen -v | grep -v -e ^_optenum -e PROMPT_COMMAND -e PIPESTATUS; echo "$IFS"; }';
  const terminal = await user.open({ shell: 'bash' });
  await terminal.run(`${state} >/dev/null; ${state} >before`);
  await terminal.lineAfter('vault --user=roo\t');
  await terminal.run(`${state} >after`);
  expect(readFileSync(join(user.home, 'after'), 'utf8')).toBe(readFileSync(join(user.home, 'before'), 'utf8'));
});

test('bash shows descriptions at the first TAB if told to, and never inserts one', async () => {
  const terminal = await user.open({ shell: 'bash', after: "bind 'set show-all-if-ambiguous on'" });
  expect(await terminal.lineAfter('vault --m\t')).toBe('vault --mo');
  expect(terminal.screen).toMatch(/--mode= +-- how hard to try/);
  await terminal.run("bind 'TAB: menu-complete'; bind 'set show-all-if-ambiguous off'");
  expect(await terminal.lineAfter('vault re\t')).toBe('vault restore ');
  expect(await terminal.lineAfter('vault --m\t')).toBe('vault --mode=');
  expect(await terminal.lineAfter('vault --m\t\t')).toBe('vault --monitor ');
});

describe.each(['', COMPINIT])('zsh %s', (base) => {
  test.each([
    'setopt no_unset warn_create_global',
    'setopt ksh_arrays sh_word_split sh_glob',
    'setopt glob_subst null_glob no_bare_glob_qual rc_expand_param rc_quotes',
    'setopt all_export no_clobber ignore_braces complete_in_word magic_equal_subst',
    "IFS=':-'",
    'alias local=false print=false; alias -g line=oops',
  ])('after %s', async (setting) => {
    await expectUsualCompletion(await user.open({ shell: 'zsh', before: `${base}\n${setting}` }));
  });
});

test.each(["set IFS ''", 'set -g reply wrong; set -gx PERL5OPT -Mmissing', 'set -x PERL_UNICODE SDA'])(
  'fish after %s',
  async (before) => {
    await expectUsualCompletion(await user.open({ shell: 'fish', before }));
  },
);

describe.each(ONE_OF_EACH)('$name', (setup) => {
  test("gets the options of the program on its own PATH, and sees it when it's replaced", async () => {
    const other = join(user.home, `other ${setup.name}`);
    mkdirSync(other);
    compileDemo(join(other, 'demo'), 'far-build');
    const first = await user.open(setup);
    const second = await user.open(setup, { PATH: `${other}:${user.env.PATH}` });
    expect(await first.lineAfter('demo --f\t')).toBe('demo --first-build ');
    expect(await second.lineAfter('demo --f\t')).toBe('demo --far-build ');
    renameSync(compileDemo(undefined, 'fresh-build'), join(other, 'demo'));
    expect(await second.lineAfter('demo --f\t')).toBe('demo --fresh-build ');
    expect(await first.lineAfter('demo --f\t')).toBe('demo --first-build ');
    expect(user.somethingRan()).toBe(false);
  });

  test('completes in a directory with an awkward name, after text that is not ASCII', async () => {
    const directory = join(user.home, `${setup.name} $(touch ran) 'é\n*`);
    mkdirSync(directory);
    symlinkSync(join(user.bin, 'demo'), join(directory, 'here'));
    const terminal = await user.open({ ...setup, after: `cd ~/${setup.name}\\ *` });
    expect(await terminal.lineAfter('./here naïve 日本 --verb\t')).toBe('./here naïve 日本 --verbose ');
    expect(user.somethingRan()).toBe(false);
  });

  test("can source the package's own file", async () => {
    const startup = `${setup.before}\ncd ${ROOT}; source shell/optenum.${setup.shell}; cd`;
    const terminal = await openTerminal(setup.shell, user.env, startup);
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  });

  test('falls back in silence once the package is gone', async () => {
    const root = copyPackage(scratch());
    const orphan = world({}, root);
    const terminal = await orphan.open(setup);
    rmSync(root, { recursive: true });
    expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
    expect(terminal.screen).toMatch(PLAIN_SCREEN);
  });

  test('goes on when an upgrade removes the relay', async () => {
    const root = copyPackage(scratch());
    const terminal = await world({}, root).open(setup);
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    rmSync(join(root, 'dist/relay'));
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  });
});
