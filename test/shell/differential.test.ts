import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openTerminal } from '../support/terminal.js';
import { SETUPS, world } from './world.js';

const user = world({ PLACE_OF_PAPERS: 'papers' });
for (const file of ['papers/drafts/one.txt', 'my notes.txt', 'my-box/a b/c', '.secret/key', 'backlog', 'naïve.txt']) {
  mkdirSync(dirname(join(user.home, file)), { recursive: true });
  writeFileSync(join(user.home, file), '');
}
const FILE_OR_SUBCOMMAND = '#!/bin/sh\ncase $1 in backup) echo a;; status) echo b;; -q) ;; *) cat "$1";; esac\n';
writeFileSync(join(user.bin, 'keep'), FILE_OR_SUBCOMMAND, { mode: 0o755 });
symlinkSync('papers', join(user.home, 'link'));

const FEW_WORDS = ['pass', '~/papers/dr', '$HOME/pass', 'pas*'];
const ALL_WORDS = [
  ...FEW_WORDS,
  'pape',
  'papers/drafts/',
  '../home/pape',
  'lin',
  '.sec',
  'naï',
  'my\\ n',
  '"my n',
  "'my-box/a",
  '~/pass',
  '~roo',
  '$PLACE_OF_P',
  '"$HOME/pape',
  '*/drafts/o',
];
/** Each kind of place that a word can be in. Those where a shim lists the matches itself get every word. */
const PLACES = [
  ['vault --input=', ALL_WORDS],
  ['vault --cache ', ALL_WORDS],
  ['vault --cache=', ALL_WORDS],
  ['vault --user ', ALL_WORDS],
  ['keep ', [...FEW_WORDS, 'backl', 'my\\ n']],
  ['demo -- ', FEW_WORDS],
  ['demo --width=', FEW_WORDS],
  ['vault --input ', FEW_WORDS],
  ['vault --mode ', FEW_WORDS],
  ['vault --cache 2> ', FEW_WORDS],
  ['sudo vault --input ', FEW_WORDS],
  ['ionice -c3 vault --input ', FEW_WORDS],
  // bash-completion learns from `sort --help` that this takes a file.
  ['sort --output=', FEW_WORDS],
];

/** Each prints what a user can see of the shell, but for optenum's own names and what changes by itself. */
const STATE = {
  bash: `{ set +o; shopt; trap; alias; umask; jobs; echo "$!"; ls /proc/$$/fd; declare -p |
    grep -vE '^declare -\\S+ (_|_optenum\\w*|BASH_(CMDS|COMMAND|LINENO)|BASHPID|EPOCH\\w+|S?RANDOM|SECONDS|LINENO|HISTCMD)(=|$)'; }`,
  // Not `ls`, which may see the pipe that zsh holds while it starts a command.
  zsh: `{ setopt; trap; alias; umask; jobs; echo $! ; print -l /proc/$$/fd/*(:t); typeset +m '*' | grep -v _optenum_;
    typeset -p IFS PATH PWD REPLY reply 2>&1 }`,
  fish: `begin; umask; jobs; echo $last_pid; set -g |
    string match -vr '^(_|history|CMD_DURATION|status_generation|fish_kill_signal)'; end`,
};
/** The last argument, or the nearest thing to it, and the status. */
const LEFT_BEHIND = {
  bash: '"$_" "$?" "${PIPESTATUS[*]}"',
  zsh: '"$_" "$?" "$pipestatus"',
  fish: '$status "$pipestatus"',
};

describe.each(SETUPS)('$name, with and without optenum', (setup) => {
  const { shell, before } = setup;
  const openBoth = (more = '') => {
    const startup = `${before}\n${more}`;
    return Promise.all([openTerminal(shell, user.env, startup), user.open({ shell, before: startup })]);
  };
  let both: Awaited<ReturnType<typeof openBoth>>;
  beforeAll(async () => {
    both = await openBoth(shell === 'bash' ? 'complete -W north walk' : '');
  });

  test.each(PLACES)('completes after %j whatever the shell completes alone', async (start, words) => {
    const [alone, ours] = await Promise.all(
      both.map(async (terminal) => {
        const lines = {};
        for (const word of words) lines[word] = await terminal.lineAfter(`${start}${word}\t`);
        return lines;
      }),
    );
    // A link to a directory may get its slash one TAB sooner.
    const differing = words.filter(
      (word) => ![start + word, ours[word], ours[word].replace(/\/$/, '')].includes(alone[word]),
    );
    expect(differing.map((word) => `${word}: ${alone[word]} | ${ours[word]}`)).toEqual([]);
  });

  test('lists a file beside the subcommand that starts like it, and on an empty word the subcommands alone', async () => {
    const [alone, ours] = both;
    expect(await alone.lineAfter('keep bac\t')).toBe('keep backlog ');
    expect(await ours.lineAfter('keep bac\t')).toBe('keep back');
    const keys = shell === 'bash' ? '\t\t' : '\t';
    expect(await ours.screenAfter(`keep back${keys}`, /backlog/)).toContain('backup');
    expect(await ours.screenAfter(`keep ${keys}`, /status/)).not.toContain('passage');
    expect(await ours.screenAfter(`keep ./pa${keys}`, /passage\.txt/)).toContain('papers/');
  });

  test('leaves the last argument and the status as they were', async () => {
    for (const typed of [
      'demo pass',
      'demo --verb',
      'vault --user roo',
      'missing pass',
      'walk nor',
      'walk --none',
      'HOME=. demo --verb',
    ]) {
      const [alone, ours] = await Promise.all(
        both.map(async (terminal) => {
          await terminal.clear();
          terminal.type('true | sh -c "exit 3" dest; sh -c "exit 4" dest\r');
          await terminal.waitUntil('the next prompt', () => /\nready>$/.test(terminal.screen));
          terminal.type(`${typed}\t\x05\x15printf '<%s>' ${LEFT_BEHIND[shell]}; echo done\r`);
          await terminal.waitUntil('the values', () => />done\nready>$/.test(terminal.screen));
          return /^<.*>(?=done$)/m.exec(terminal.screen)[0];
        }),
      );
      expect(alone).toContain('<4>');
      // bash-completion itself overwrites `$_`.
      const comparable = (values) => (shell === 'bash' && before ? values.replace(/^<.*?>/, '') : values);
      expect(comparable(ours)).toBe(comparable(alone));
    }
  });

  test('changes no option or variable that the shell does not change alone', async () => {
    const [alone, ours] = await Promise.all(
      (await openBoth(shell === 'fish' ? 'set -g REPLY mine' : 'REPLY=mine')).map(async (terminal, index) => {
        const file = join(user.home, `.state-${index}`);
        const state = async () => {
          await terminal.run(`${STATE[shell].replace(/\n */g, ' ')} >${file}`);
          return readFileSync(file, 'utf8').split('\n');
        };
        await terminal.lineAfter('missing pass\t');
        await state();
        const first = await state();
        for (const typed of ['demo --verb', 'demo pass', 'keep bac', 'vault --cache pape', 'vault --input=pass']) {
          await terminal.lineAfter(`${typed}\t`);
        }
        const last = await state();
        expect(last.join()).toContain('mine');
        return [...last.filter((line) => !first.includes(line)), ...first.filter((line) => !last.includes(line))];
      }),
    );
    expect(ours.filter((line) => !alone.includes(line))).toEqual([]);
  });
});

test.each([
  ["complete -W 'north south' walk", 'ww nor'],
  ['complete -d walk', 'ww pa'],
  ["complete -o nospace -W 'north' -P '<' walk", 'ww n'],
  ['complete -W north walk', 'ww pass'],
  ['steps() { COMPREPLY=("$1,$2,$3,$COMP_CWORD,${COMP_WORDS[1]},$COMP_POINT"); }; complete -F steps walk', 'far a b'],
  ["complete -C 'printf %s-' walk", 'ww a b'],
])('bash follows progcomp_alias to %s', async (completion, typed) => {
  const before = `shopt -s progcomp_alias; alias ww=walk far='ww -f' dd=demo; ${completion}`;
  const [alone, ours] = await Promise.all([
    openTerminal('bash', user.env, before),
    user.open({ shell: 'bash', before }),
  ]);
  expect(await ours.lineAfter(`${typed}\t`)).toBe(await alone.lineAfter(`${typed}\t`));
  expect(await ours.lineAfter('dd --verb\t')).toBe('dd --verbose ');
});
