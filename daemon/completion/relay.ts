// Does what shell/relay.c does, where there is neither a compiler nor perl. It cannot stay.
// Usage: node relay.js DIRECTORY DEADLINE_MS[,PATIENCE_MS] [wait|once [SIGN_MS SHOW HIDE [NOTE]]]
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { whyNotPrivate } from '../private-directory.js';
import { READING_LINE } from '../protocol.js';

const FAILED = 1;
const NOBODY_LISTENS = 3;
const NOT_YET = 4;
const INTERRUPTED = 130;
const PAUSE_MS = 5;
/** Node's own start counts against the deadline, but must leave the daemon some time. */
const LEAST_MS = 50;
/** Node cannot see that a key waits without taking it, and bash can. The second `read` sleeps, and ends with us. */
const UNTIL_A_KEY = "trap '' QUIT TSTP; until read -t 0 </dev/tty; do read -t 0.02; (($? > 128)) || exit; done";

process.on('SIGINT', () => process.exit(INTERRUPTED));
// Ctrl-\ and Ctrl-Z do nothing at a prompt.
for (const signal of ['SIGQUIT', 'SIGTSTP']) process.on(signal, () => {});

const [directory = '', times = '', mode, signMs, show, hide, note] = process.argv.slice(2);
const wait = mode === 'wait';
const [silenceMs = 0, patienceMs] = times.split(',').map(Number);
const request = `${readFileSync(0, 'utf8').slice(0, -1).replaceAll('\x1f', '\0')}\0\0`;
// Keys must not be kept waiting, so without a way to notice them there is no patience. Apple's bash has none.
const isPatient = patienceMs !== undefined && process.platform !== 'darwin' && existsSync('/bin/bash');
const endMs = isPatient ? patienceMs : silenceMs;
let deadline: NodeJS.Timeout | undefined;
let isWatching = false;

function exitAt(milliseconds: number, status: number): void {
  clearTimeout(deadline);
  deadline = setTimeout(() => process.exit(status), Math.max(LEAST_MS, milliseconds - performance.now()));
}

function printOnTerminal(text = ''): void {
  try {
    writeFileSync('/dev/tty', text, { flag: 'r+' });
  } catch {
    // There is none.
  }
}

function showSign(): void {
  printOnTerminal(show);
  if (note) process.stdout.write(`${note}\n`);
  process.on('exit', () => printOnTerminal(hide));
}

async function watchTerminal(): Promise<void> {
  if (!isPatient || isWatching) return;
  isWatching = true;
  const { spawn } = await import('node:child_process');
  spawn('/bin/bash', ['--norc', '-c', UNTIL_A_KEY], { env: {}, stdio: ['pipe', 'ignore', 'ignore'] })
    .on('error', () => {})
    .on('exit', (status) => status === 0 && process.exit(NOT_YET));
}

function retry(): void {
  if (!wait) process.exit(NOBODY_LISTENS);
  watchTerminal();
  setTimeout(exchange, PAUSE_MS);
}

function exchange(): void {
  if (!existsSync(directory)) {
    retry();
    return;
  }
  if (whyNotPrivate(directory)) process.exit(FAILED);
  let reply = '';
  const socket = connect(`${directory}/socket`, () => {
    exitAt(Math.min(endMs, (wait ? performance.now() : 0) + silenceMs), FAILED);
    socket.write(request);
  });
  socket.setEncoding('utf8').on('data', (chunk: string) => {
    reply += chunk;
    if (!reply.startsWith(READING_LINE)) return;
    reply = reply.slice(READING_LINE.length);
    exitAt(endMs, NOT_YET);
    watchTerminal();
  });
  socket.on('end', () => {
    clearTimeout(deadline);
    clearTimeout(signTimer);
    process.stdout.write(reply, () => process.exit(0));
  });
  socket.on('error', ({ code }: NodeJS.ErrnoException) => {
    if (code !== 'ENOENT' && code !== 'ECONNREFUSED') process.exit(FAILED);
    retry();
  });
}

const signTimer = show ? setTimeout(showSign, Math.max(0, Number(signMs) - performance.now())) : undefined;
exitAt(wait ? endMs : silenceMs, wait ? NOBODY_LISTENS : FAILED);
exchange();
