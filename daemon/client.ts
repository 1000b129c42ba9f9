import { connect } from 'node:net';
import { dirname } from 'node:path';
import { describeError } from '../src/host/errors.js';
import { socketPath } from './paths.js';
import { requirePrivate } from './private-directory.js';
import { encodeRequest, PROTOCOL } from './protocol.js';

type FieldList = Iterable<readonly [string, string]>;

export interface RequestOptions {
  socket?: string;
  /** How long the daemon may stay silent. The default is no limit. */
  timeoutMs?: number;
  /** Gets each line of the body as it arrives. */
  onLine?(line: string): void;
}

/** Nothing listens on the socket, or what does gives no answer. */
export class NoAnswer extends Error {}

const ERROR_STATUS = `${PROTOCOL} error `;

/** The whole reply, status line included. Rejects with NoAnswer, or with the daemon's own error message. */
export async function request(verb: string, fields: FieldList = [], options: RequestOptions = {}): Promise<string> {
  const path = options.socket ?? socketPath();
  requirePrivate(dirname(path));
  const reply = await exchange(path, encodeRequest(verb, fields), options);
  if (reply.startsWith(ERROR_STATUS)) throw new Error(reply.slice(ERROR_STATUS.length).trimEnd());
  return reply;
}

/** For the verbs that answer in JSON: the value on the reply's last line. */
export async function query<T>(verb: string, fields: FieldList = [], options: RequestOptions = {}): Promise<T> {
  const lines = (await request(verb, fields, options)).split('\n');
  if (lines.length < 3) throw new NoAnswer('the daemon closed the connection without an answer');
  return JSON.parse(lines.at(-2) as string);
}

function exchange(path: string, message: string, { timeoutMs = 0, onLine }: RequestOptions): Promise<string> {
  return new Promise((resolve, reject) => {
    let reply = '';
    let unfinishedLine = '';
    let lineCount = 0;
    let problem = 'it closed the connection';
    const socket = connect(path).setEncoding('utf8').setTimeout(timeoutMs);
    socket.on('timeout', () => socket.destroy(new Error('timed out')));
    socket.on('error', (error) => {
      problem = describeError(error);
    });
    socket.on('data', (text: string) => {
      reply += text;
      if (!onLine) return;
      const lines = (unfinishedLine + text).split('\n');
      unfinishedLine = lines.pop() as string;
      for (const line of lines) if (lineCount++ > 0) onLine(line);
    });
    socket.on('close', () => {
      if (reply.endsWith('\n')) resolve(reply);
      else reject(new NoAnswer(`no answer from the daemon at ${path}: ${problem}`));
    });
    socket.write(message);
  });
}
