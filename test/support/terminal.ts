import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import xterm from '@xterm/headless';
import { findCommand } from '../../src/host/lookups.js';

export const BASH_COMPLETION = '. /usr/share/bash-completion/bash_completion';
export const COMPINIT = 'autoload -Uz compinit; compinit -u -D';

const PROMPT = 'ready>';
const [COLUMNS, ROWS] = [120, 200];
const PATIENCE_MS = 90_000;
/** The shell reports to the test with an operating system command of this number. */
const REPORT = 7777;
const REPORT_KEY = '\x0f';
const ERASE_LINE_AND_SCREEN = '\x05\x15\x0c';

const SHELLS = {
  bash: {
    arguments: (directory) => `--noprofile --rcfile ${directory}/rc -i`,
    startupFile: 'rc',
    setup: `PS1='${PROMPT} '; unset HISTFILE
      bind 'set page-completions off'; bind 'set completion-query-items 0'
      report_line() { builtin printf '\\e]${REPORT};%s\\a' "$READLINE_LINE"; }
      bind -x '"\\C-o": report_line'`,
  },
  zsh: {
    arguments: () => '--no-globalrcs -i',
    startupFile: '.zshrc',
    setup: `PS1='${PROMPT} '; LISTMAX=1000; bindkey -e
      report_line() { builtin printf '\\e]${REPORT};%s\\a' "$BUFFER" }
      zle -N report_line; bindkey '^O' report_line`,
  },
  fish: {
    arguments: () => '-i',
    startupFile: 'fish/config.fish',
    setup: `function fish_prompt; echo -n '${PROMPT} '; end
      set -g fish_greeting; set -g fish_autosuggestion_enabled 0; set -g fish_history ''
      bind \\cl 'printf "\\\\e[H\\\\e[2J"; commandline -f repaint'
      bind \\co 'printf "\\\\e]${REPORT};%s\\\\a" (commandline | string collect)'`,
  },
  nu: {
    arguments: () => '--no-history',
    startupFile: 'nushell/config.nu',
    // It leaves raw mode to report, and the terminal would act on a Ctrl-U meanwhile. This turns on bracketed paste.
    readsAgain: '\x1b[?2004h',
    setup: `$env.PROMPT_COMMAND = '${PROMPT}'; $env.PROMPT_COMMAND_RIGHT = ''; $env.PROMPT_INDICATOR = ' '
      $env.config.show_banner = false
      $env.config.keybindings ++= [{name: report, modifier: control, keycode: char_o, mode: emacs, event: [
        {send: esc} {send: executehostcommand, cmd: 'print -n $"\\e]${REPORT};(commandline)\\a"'}]}]`,
  },
};

const terminals = [];

/** For `afterAll`. This file is free of the test runner, so that benchmarks can use it too. */
export function closeTerminals() {
  return Promise.all(terminals.splice(0).map((terminal) => terminal.close()));
}

/** An interactive shell on a pseudo-terminal, with an emulator reading what it prints. */
class Terminal {
  /** Every byte that the shell has sent to the terminal. */
  output = '';
  reports = [];
  emulator = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });

  constructor(command, env, cwd, readsAgain = '') {
    this.readsAgain = readsAgain;
    const start = `/bin/stty cols ${COLUMNS} rows ${ROWS}; exec ${command}`;
    this.process = spawn(installed('script'), ['-qec', start, '/dev/null'], { cwd, env });
    this.closed = once(this.process, 'close');
    this.emulator.parser.registerOscHandler(REPORT, (text) => this.reports.push(text) > 0);
    this.emulator.onData((answer) => this.type(answer));
    this.process.stdin.on('error', () => {});
    this.process.stdout.setEncoding('utf8').on('data', (text) => {
      this.output += text;
      this.emulator.write(text, () => this.onChange?.());
    });
  }

  get screen() {
    const { active } = this.emulator.buffer;
    const rows = Array.from({ length: ROWS }, (_, row) => active.getLine(active.baseY + row).translateToString(true));
    return rows.join('\n').trimEnd();
  }

  /** The shell's. */
  get pid() {
    const { pid } = this.process;
    return Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
  }

  resize(columns) {
    this.emulator.resize(columns, ROWS);
    execFileSync('/bin/stty', ['-F', `/proc/${this.pid}/fd/1`, 'cols', String(columns)]);
  }

  type(keys) {
    this.process.stdin.write(keys);
  }

  waitUntil(what, isDone) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`never saw ${what} in:\n${this.screen}`)), PATIENCE_MS);
      this.onChange = () => {
        if (!isDone()) return;
        clearTimeout(timer);
        this.onChange = undefined;
        resolve();
      };
      this.onChange();
    });
  }

  async report(keys) {
    this.type(keys);
    const isReading = () => this.output.includes(this.readsAgain, this.output.lastIndexOf(`]${REPORT};`));
    await this.waitUntil('a report', () => this.reports.length > 0 && isReading());
    return this.reports.shift();
  }

  waitForPrompt() {
    return this.waitUntil('the prompt', () => this.screen.endsWith(PROMPT));
  }

  async clear() {
    await this.report(ERASE_LINE_AND_SCREEN + REPORT_KEY);
    await this.waitForPrompt();
  }

  /** The command line after these keys are pressed at an empty prompt. */
  async lineAfter(keys) {
    await this.clear();
    return this.line(keys);
  }

  /** The command line after these further keys. */
  async line(keys = '') {
    const line = await this.report(keys + REPORT_KEY);
    // bash takes the line off the screen while it reports.
    await this.waitUntil('the line', () => this.screen.includes(`${PROMPT} ${line.slice(0, 3)}`.trimEnd()));
    return line;
  }

  /** The screen after these keys, once it matches. A shell draws no list while keys wait, so no report can tell. */
  async screenAfter(keys, pattern) {
    await this.clear();
    this.type(keys);
    await this.waitUntil(pattern, () => pattern.test(this.screen));
    return this.screen;
  }

  async run(command) {
    await this.clear();
    await this.report(`${command}; builtin printf '\\e]${REPORT};\\a'\r`);
    await this.waitForPrompt();
  }

  async close() {
    // The shell is hung up on when its terminal goes.
    this.process.kill('SIGKILL');
    await this.closed;
    this.emulator.dispose();
  }
}

/** The path of a program that the tests need. */
export function installed(name) {
  const path = findCommand(name, { cwd: '/', variables: process.env });
  if (!path) throw new Error(`${name} is not installed`);
  return path;
}

let opened = 0;

/** Starts the shell in `env.HOME`, with `startup` as the only startup file of its user. */
export async function openTerminal(shell, env, startup = '', program = installed(shell)) {
  const directory = join(env.HOME, `.terminal-${opened++}`);
  const { arguments: argumentsFor, startupFile, setup, readsAgain } = SHELLS[shell];
  for (const name of ['completions', 'conf.d', 'functions']) {
    mkdirSync(join(directory, 'fish', name), { recursive: true });
  }
  mkdirSync(join(directory, 'nushell'));
  writeFileSync(join(directory, startupFile), `${setup}\n${startup}\n`);
  // Without it, fish starts to read every manual page in the background. fish 4 looks in the cache.
  for (const base of [env.XDG_DATA_HOME, env.XDG_CACHE_HOME ?? join(env.HOME, '.cache')]) {
    mkdirSync(join(base, 'fish/generated_completions'), { recursive: true });
  }
  // Debian's /etc/bash.bashrc is read in any case, and is quiet with this file.
  writeFileSync(join(env.HOME, '.hushlogin'), '');
  const variables = { ...env, TERM: 'xterm', SHELL: '/bin/sh', ZDOTDIR: directory, XDG_CONFIG_HOME: directory };
  const terminal = new Terminal(`${program} ${argumentsFor(directory)}`, variables, env.HOME, readsAgain);
  terminals.push(terminal);
  await terminal.waitForPrompt();
  return terminal;
}
