// Does what shell/relay.c does, where there is neither a compiler nor perl.
// Usage: node relay.js DIRECTORY DEADLINE_MS [wait]
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { whyNotPrivate } from '../private-directory.js';

const NOBODY_LISTENS = 3;
const PAUSE_MS = 10;
/** Node's own start counts against the deadline, but must leave the daemon some time. */
const LEAST_MS = 50;

const [directory = '', milliseconds, wait] = process.argv.slice(2);
const request = `${readFileSync(0, 'utf8').slice(0, -1).replaceAll('\x1f', '\0')}\0\0`;
const deadline = setTimeout(() => process.exit(1), Math.max(LEAST_MS, Number(milliseconds) - performance.now()));

function retry(): void {
  if (!wait) process.exit(NOBODY_LISTENS);
  setTimeout(exchange, PAUSE_MS);
}

function exchange(): void {
  if (!existsSync(directory)) {
    retry();
    return;
  }
  if (whyNotPrivate(directory)) process.exit(1);
  const socket = connect(`${directory}/socket`, () => socket.write(request));
  socket.on('data', (chunk) => process.stdout.write(chunk));
  socket.on('end', () => clearTimeout(deadline));
  socket.on('error', ({ code }: NodeJS.ErrnoException) => {
    if (code !== 'ENOENT' && code !== 'ECONNREFUSED') process.exit(1);
    retry();
  });
}

exchange();
