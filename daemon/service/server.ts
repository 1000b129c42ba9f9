import { createServer, type Server, type Socket } from 'node:net';
import type { Logger } from 'pino';
import { errorLine, Refusal, type Request, RequestReader } from '../protocol.js';

export const MAX_CONNECTIONS = 512;
/** How long a client may take to send its request, or to take its reply. */
const CLIENT_TIMEOUT_MS = 5000;

/** Resolves to the reply, or to the rest of it if it sent a part ahead. */
export type Respond = (request: Request, sendAhead: (text: string) => void) => Promise<string>;

/** A server that reads one request from each connection, replies, and closes it. */
export function createRequestServer(respond: Respond, log: Logger, timeoutMs = CLIENT_TIMEOUT_MS): Server {
  let connections = 0;
  return createServer({ allowHalfOpen: true }, (socket) => {
    connections++;
    socket.on('close', () => connections--);
    // A shim that has given up is no event.
    socket.on('error', () => {});
    if (connections > MAX_CONNECTIONS) {
      finish(socket, errorLine(`more connections than the limit of ${MAX_CONNECTIONS}`), timeoutMs);
    } else {
      serve(socket, respond, log, timeoutMs);
    }
  });
}

function serve(socket: Socket, respond: Respond, log: Logger, timeoutMs: number): void {
  const reader = new RequestReader();
  let reading = true;
  const timer = setTimeout(() => refuse(`no whole request within the limit of ${timeoutMs / 1000} s`), timeoutMs);

  function stopReading(): void {
    reading = false;
    clearTimeout(timer);
  }
  function refuse(message: string): void {
    if (!reading) return;
    stopReading();
    finish(socket, errorLine(message), timeoutMs);
  }
  function sendAhead(text: string): void {
    if (socket.writable) socket.write(text);
  }

  socket.on('end', () => refuse('the request is cut short'));
  socket.on('data', async (chunk: Buffer) => {
    if (!reading) return;
    try {
      const request = reader.push(chunk);
      if (!request) return;
      stopReading();
      finish(socket, await respond(request, sendAhead), timeoutMs);
    } catch (error) {
      stopReading();
      if (!(error instanceof Refusal)) log.error({ stack: framesOf(error) }, 'a request failed');
      finish(socket, errorLine(error instanceof Error ? error.message : String(error)), timeoutMs);
    }
  });
}

function finish(socket: Socket, text: string, timeoutMs: number): void {
  if (socket.destroyed) return;
  socket.write(text, () => socket.destroy());
  if (socket.writableLength > 0) socket.setTimeout(timeoutMs, () => socket.destroy());
}

/** Leaves out the message, which could quote a command line. */
function framesOf(error: unknown): string[] {
  return error instanceof Error ? [error.name, ...(error.stack?.match(/(?<=^ {4})at .*/gm) ?? [])] : [];
}
