import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CONSULTED_VARIABLES } from '../../src/host/variables.js';
import { eventually } from '../support/daemon.js';
import { COMPINIT } from '../support/terminal.js';
import { impostor, NO_DAEMON, WHOLE_REPLY } from './impostor.js';
import { ONE_OF_EACH, world } from './world.js';

const [, ZSH, FISH] = ONE_OF_EACH;

/** A shell whose daemon is too old for these verbs, and notes them. */
async function watched(setup, after = '') {
  const user = world();
  const notices = [];
  await impostor(user, (socket) => socket.end(WHOLE_REPLY), notices);
  const terminal = await user.open({ ...setup, after: `${NO_DAEMON[setup.shell]}\n${after}` });
  const told = (verb, key) => notices.filter((notice) => notice.verb === verb).map((notice) => notice[key]);
  /** A word at a time, as a person does. */
  const type = async (line) => {
    await terminal.clear();
    let shown = '';
    for (const part of line.split(/( )/).filter(Boolean)) shown = await terminal.line(part);
    return shown;
  };
  return { user, terminal, notices, told, type };
}

describe.each(ONE_OF_EACH)('$name', (setup) => {
  test('tells of each directory that it enters, once, in silence', async () => {
    const { user, terminal, told } = await watched(setup);
    await terminal.run('cd papers');
    await eventually(() => expect(told('enter', 'cwd')).toHaveLength(1));
    await terminal.run('true');
    await terminal.run('cd ..');
    await eventually(() => expect(told('enter', 'cwd')).toEqual([join(user.home, 'papers'), user.home]));
    await terminal.run('jobs >jobs');
    expect(readFileSync(join(user.home, 'jobs'), 'utf8')).toBe('');
    expect(terminal.output).not.toMatch(/unknown verb|\[1\]/);
  });

  test('tells of a directory that it starts in', async () => {
    const { user, told } = await watched(setup, 'cd ~/papers');
    await eventually(() => expect(told('enter', 'cwd')).toEqual([join(user.home, 'papers')]));
  });

  test('tells nothing while that is turned off', async () => {
    const set = (value) =>
      setup.shell === 'fish' ? `set -g OPTENUM_READ_AHEAD ${value}` : `OPTENUM_READ_AHEAD=${value}`;
    const { user, terminal, notices, type } = await watched(setup, set(0));
    await terminal.run('cd papers');
    await type('demo -x');
    await terminal.run(`${set(1)}; cd ../.ssh`);
    await eventually(() => expect(notices).toMatchObject([{ verb: 'enter', cwd: join(user.home, '.ssh') }]));
  });
});

describe.each([ZSH, FISH])('$name', (setup) => {
  test("sends each program's name once, and nothing else of the line", async () => {
    const off = setup.shell === 'fish' ? 'set -g OPTENUM_COMMANDS -cat' : 'OPTENUM_COMMANDS=-cat';
    const { notices, told, type } = await watched(setup, `alias v='vault backup'; ${off}`);
    for (const line of [
      'hunter2 demo x',
      'echo sort x',
      'cat x',
      'demo ls x',
      'demo y',
      'v x',
      'true | A=1 sudo -u hunter2 seek x',
    ]) {
      expect(await type(line)).toBe(line);
    }
    await eventually(() => expect(told('prepare', 'command').sort()).toEqual(['demo', 'seek', 'vault']));
    expect(Object.keys(notices[0]).sort()).toEqual(['verb', 'command', 'cwd', ...CONSULTED_VARIABLES].sort());
  });

  test('has the real daemon read the program before any TAB', async () => {
    const user = await world().start();
    const terminal = await user.open(setup);
    await terminal.line('demo');
    await terminal.line(' ');
    await eventually(async () => expect((await user.stats()).entries).toBe(1));
  });
});

test.each(['before', 'after'])('zsh keeps suggestions, colours and a hook that are loaded %s it', async (order) => {
  const neighbours = `${COMPINIT}; . /usr/share/zsh-autosuggestions/zsh-autosuggestions.zsh
    . /usr/share/zsh-syntax-highlighting/zsh-syntax-highlighting.zsh; print -s 'demo --from-history'
    count() { (( ++redraws )) || : }; zle -N zle-line-pre-redraw count`;
  const { terminal, told, type } = await (order === 'before'
    ? watched({ ...ZSH, before: neighbours })
    : watched(ZSH, neighbours));
  await terminal.screenAfter('demo ', /demo --from-history/);
  await eventually(() => expect(told('prepare', 'command')).toEqual(['demo']));
  expect(terminal.emulator.buffer.active.getLine(0).getCell('ready> '.length).isFgDefault()).toBe(false);
  // Yanking the kill before the last depends on which widget ran last.
  expect(await terminal.lineAfter('one\x15two\x15\x19\x1by')).toBe('one');
  expect(await type('vault x')).toBe('vault x');
  await terminal.run('echo "<$((redraws > 9))>"');
  expect(terminal.screen).toContain('\n<1>');
});

test('zsh stops before it fills the queue of a daemon that takes nothing', async () => {
  const user = await world().start();
  const names = Array.from({ length: 20 }, (_, number) => `tool${number}`);
  for (const name of names) writeFileSync(join(user.bin, name), '#!/bin/sh\n', { mode: 0o755 });
  const terminal = await user.open(ZSH);
  process.kill(user.pid, 'SIGSTOP');
  await terminal.lineAfter(names.map((name) => `${name} `).join('\x15'));
  const queued = readFileSync('/proc/net/unix', 'utf8').split(user.socket).length - 2;
  process.kill(user.pid, 'SIGCONT');
  expect(queued).toBe(17);
});

describe('fish', () => {
  test('keeps abbreviations, and vi mode', async () => {
    const keys = `bind -M insert \\co 'printf "\\\\e]7777;%s\\\\a" "$fish_bind_mode:"(commandline)'`;
    const { terminal, told } = await watched(
      FISH,
      `abbr -a dx 'demo -x'; fish_vi_key_bindings; function fish_mode_prompt; end; ${keys}`,
    );
    for (const keys of ['dx', ' ', 'y']) await terminal.report(`${keys}\x0f`);
    expect(await terminal.report(' \x0f')).toBe('insert:demo -x y ');
    await eventually(() => expect(told('prepare', 'command')).toEqual(['demo']));
  });

  test("keeps the user's binding of the space", async () => {
    const { type } = await watched(FISH, "bind ' ' 'commandline -i _'");
    expect(await type('demo x')).toBe('demo_x');
  });

  test("lets a space reach the pager's search field", async () => {
    const { terminal } = await watched(FISH);
    await terminal.run('echo two words');
    expect(await terminal.screenAfter('\x12two wo', /search: two wo/)).toContain('search: two wo');
  });
});
