import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { world } from '../shell/world.js';
import { nushell } from '../support/nushell.js';
import { openTerminal } from '../support/terminal.js';

const user = world({ PLACE_OF_PAPERS: 'papers' });
const FILES = {
  'papers/drafts/one.txt': '',
  'my notes.txt': '',
  'my-box/a b/c': '',
  '.secret/key': '',
  backlog: '',
  'naïve.txt': '',
  '.git/refs/heads/fix/winter-sale': '',
  '../bin/keep': '#!/bin/sh\ncase $1 in backup) echo a;; status) echo b;; -q) ;; *) cat "$1";; esac\n',
  '../bin/ship': `#!/usr/bin/python3
import argparse
parser = argparse.ArgumentParser()
parser.add_argument("--onto", help="git branch to release from")
parser.add_argument("--seats", type=int)
parser.add_argument("--keep")
parser.parse_args()
`,
  '.config/optenum/commands/ship.toml': '[options]\n"--keep" = { live = "variables" }\n',
};
for (const [file, text] of Object.entries(FILES)) {
  mkdirSync(dirname(join(user.home, file)), { recursive: true });
  writeFileSync(join(user.home, file), text, { mode: 0o755 });
}
symlinkSync('papers', join(user.home, 'link'));
const SHIM = join(user.home, '.shim.nu');
beforeAll(async () => writeFileSync(SHIM, (await user.optenumctl(['init', 'nu'])).stdout));

const OURS = `$env.XDG_CONFIG_HOME = '${user.env.XDG_CONFIG_HOME}'; source ${SHIM}`;
/** Without any completer, nushell 0.115 lists its files in the background, and a report could come first. */
const ONLY_FILES = '$env.config.completions.external.completer = {|spans| null }';
const EARLIER = `$env.config.completions.external.completer = {|spans|
  match ($spans | last) { '--ver' => ['--vertical'], '--wi' => [], '--al' => (error make {msg: broken}), _ => null } }`;

describe.each(['oldest', 'newest'])('the %s nushell', (line) => {
  const open = (startup) => openTerminal('nu', user.env, startup, nushell(line));
  let [alone, ours] = [];
  beforeAll(async () => {
    [alone, ours] = await Promise.all([open(ONLY_FILES), open(`alias dd = demo --all\n${OURS}`)]);
  });

  test.each([
    ['demo --verb', 'demo --verbose '],
    ['demo --VERB', 'demo --verbose '],
    ['^demo --wi', '^demo --width='],
    ['dd --verb', 'dd --verbose '],
    ['sudo demo --verb', 'sudo demo --verbose '],
    ['ls | demo (1 + 1) `a ) b` --verb', 'ls | demo (1 + 1) `a ) b` --verbose '],
    ['vault bac', 'vault backup '],
    ["vault --input r#'a ' b'# --cache a\\ backup --ta", "vault --input r#'a ' b'# --cache a\\ backup --tag="],
    ['vault --mode sl', 'vault --mode slow '],
    ['vault --mode tw', "vault --mode 'two words' "],
    ['vault --mode "two w', "vault --mode 'two words' "],
    ['vault --mode=`two w', "vault --mode='two words' "],
    ['vault --input=pass', 'vault --input=passage.txt '],
    ['vault --input="my n', "vault --input='my notes.txt' "],
    ['vault --cache pa', 'vault --cache papers/'],
    ['vault --user roo', 'vault --user root '],
    ['vault --group=roo', 'vault --group=root '],
    ['vault --signal TER', 'vault --signal TERM '],
    ['ship --onto fix/w', 'ship --onto fix/winter-sale '],
    ['ship --keep PLACE_OF_P', 'ship --keep PLACE_OF_PAPERS '],
    ['ship --seats pass', 'ship --seats pass'],
    ['missing pass', 'missing passage.txt'],
  ])('completes %j to %j', async (typed, expected) => {
    expect(await ours.lineAfter(`${typed}\t`)).toBe(expected);
  });

  test('lists descriptions, processes, and a file beside the subcommand that starts like it', async () => {
    expect(await ours.screenAfter('vault --mo\t', /how hard to try/)).toContain('[n] of 100% in C:\\dir');
    expect(await ours.screenAfter('keep back\t', /backlog/)).toContain('backup');
    expect(await ours.lineAfter(`vault --pid=${process.pid}\t`)).toContain(`vault --pid=${process.pid}`);
  });

  test("evaluates no program's text, and shows none of its escape sequences", async () => {
    await ours.screenAfter('vault --ev\t', /\$\(touch ran\).*--evoke/s);
    const word = (await ours.lineAfter('vault --evil=x\t')).slice('vault '.length);
    const printed = execFileSync(nushell(line), ['-n', '-c', `^printf %s ${word}`], { cwd: user.home });
    expect(String(printed)).toBe('--evil=x$(touch ran)`touch ran`*\'"!;&');
    await ours.lineAfter('demo (touch ran) $"(touch ran)" --verb\t');
    expect(ours.output).not.toContain(']0;owned');
    expect(user.somethingRan()).toBe(false);
  });

  test.each(['vault --input ', 'vault --input=', 'vault --cache ', 'vault --user ', 'keep ', 'demo -- ', 'sudo demo '])(
    'completes after %j whatever nushell completes alone',
    async (start) => {
      const words = ['pass', '~/papers/dr', 'pas*', 'papers/drafts/', '../home/pape', 'lin', '.sec', 'naï'];
      words.push('"my n', "'my-box/a", '`my n');
      // The two may quote differently, and only optenum adds a space.
      const meaning = (text) => text.replace(/['"`]/g, '').trimEnd().replace(/\/$/, '');
      expect(await alone.lineAfter('demo pass\t')).toBe('demo passage.txt');
      for (const word of words) {
        const [theirs, mine] = await Promise.all([alone, ours].map((each) => each.lineAfter(`${start}${word}\t`)));
        if (theirs !== start + word) expect(meaning(mine)).toBe(meaning(theirs));
      }
    },
  );

  test('leaves the status, the commands, the jobs and the variables as they are without it', async () => {
    const STATE = `[$env.LAST_EXIT_CODE (job list) (scope commands).name (scope variables).name (^env | lines | split column '=' name).name]`;
    const [theirs, mine] = await Promise.all(
      [open(''), open(OURS)].map(async (opening, index) => {
        const terminal = await opening;
        const file = join(user.home, `.state-${line}-${index}`);
        await terminal.screenAfter("sh -c 'exit 4'\r", /\nready>$/);
        terminal.type('demo pass\t');
        await terminal.waitUntil('the file', () => terminal.screen.includes('demo passage.txt'));
        terminal.type(`\x05\x15${STATE} | flatten | to json | save ${file}; print ('do' + ne)\r`);
        await terminal.waitUntil('the end', () => /^done$/m.test(terminal.screen));
        return JSON.parse(readFileSync(file, 'utf8'));
      }),
    );
    expect(theirs[0]).toBe(4);
    expect(mine.toSorted()).toEqual(theirs.toSorted());
  });

  test.each([
    ['before', `${EARLIER}\n${OURS}\n${OURS}`],
    ['after', `${OURS}\n${EARLIER}`],
  ])('lets a completer that is set %s it go first, and fills in where that has nothing', async (_, startup) => {
    const terminal = await open(startup);
    expect(await terminal.lineAfter('demo --ver\t')).toBe('demo --vertical');
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('demo --wi\t')).toBe('demo --width=');
    expect(await terminal.lineAfter('demo --al\t')).toBe('demo --all ');
    expect(await terminal.lineAfter('demo pass\t')).toBe('demo passage.txt');
  });

  test('follows OPTENUM_COMMANDS, and stands back for an extern', async () => {
    const terminal = await open(`${EARLIER}\n${OURS}\n$env.OPTENUM_COMMANDS = [demo -vault]\nextern seek [--native]`);
    expect(await terminal.lineAfter('demo --ver\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('vault --moni\t')).toBe('vault --moni');
    expect(await terminal.screenAfter('seek --na\t', /seek --na\w/)).toBe('ready> seek --native');
  });
});
