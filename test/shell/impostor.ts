import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { errorLine, RequestReader } from '../../daemon/protocol.js';
import { ROOT } from '../support/sandbox.js';
import { scratch } from '../support/scratch.js';
import { copyPackage, ONE_OF_EACH } from './world.js';

const UNCOMPILED = copyPackage(scratch());
rmSync(join(UNCOMPILED, 'dist/relay'));
export const ROUTES = ONE_OF_EACH.flatMap((setup) => [
  { ...setup, relay: 'compiled', root: ROOT, tools: [] },
  { ...setup, relay: 'perl', root: UNCOMPILED, tools: ['perl'] },
  { ...setup, relay: 'node', root: UNCOMPILED, tools: [] },
]);
export const SIGN = 'optenum: reading...';
export const WHOLE_REPLY = 'optenum/1 ok\noption\tspace\t\t--verb\n--verbose\t\n.\n';
/** Keeps a real daemon from taking an impostor's place. */
export const NO_DAEMON = {
  bash: '_optenum_load; _optenum_start_daemon() { :; }',
  zsh: '_optenum_load; _optenum_start_daemon() { : }',
  fish: 'function __optenum_run_optenumd; end',
};

/** Out of reach, so that only a reply or a key can end a wait. The sign shows at once. */
export const LONG_WAITS = {
  bash: '_optenum_load; _optenum_sign_ms=1 _optenum_timeout_ms=600000 _optenum_patience_ms=600000',
  zsh: '_optenum_load; _optenum_sign_ms=1 _optenum_timeout_ms=600000 _optenum_patience_ms=600000',
  fish: '__optenum_load; set __optenum_sign_ms 1; set __optenum_timeout_ms 600000; set __optenum_patience_ms 600000',
};

/** Listens in the daemon's place. `answer` gets each TAB's connection and fields; other verbs go to `notices`. */
export async function impostor(user, answer, notices = []) {
  const requests = [];
  const sockets = [];
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    const reader = new RequestReader();
    sockets.push(socket);
    socket.on('error', () => {});
    socket.on('data', (chunk) => {
      const request = reader.push(chunk);
      if (!request) return;
      if (request.verb !== 'complete') {
        notices.push({ verb: request.verb, ...Object.fromEntries(request.fields) });
        socket.end(errorLine('unknown verb'));
        return;
      }
      requests.push(request.fields);
      answer(socket, request.fields);
    });
  });
  mkdirSync(dirname(user.socket), { mode: 0o700 });
  await once(server.listen(user.socket), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return requests;
}
