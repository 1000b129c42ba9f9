import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { logFile } from '../../../daemon/paths.js';
import { eventually } from '../../support/daemon.js';

export function logOf(daemon) {
  return readFileSync(logFile(daemon.env), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function untilStats(daemon, expected) {
  return eventually(async () => {
    const stats = await daemon.stats();
    expect(stats).toMatchObject(expected);
    return stats;
  });
}

/** The programs that the analyzer of a `faultyPackage` has read, in order. */
export function analyzedBy(daemon) {
  const file = join(daemon.home, 'analyzed');
  return existsSync(file) ? readFileSync(file, 'utf8').trimEnd().split('\n') : [];
}

/** A connection, and all that the other end sends before it closes. */
export function open(path) {
  const socket = connect(path).setEncoding('utf8');
  const reply = new Promise((resolve) => {
    let text = '';
    socket.on('data', (chunk) => {
      text += chunk;
    });
    socket.on('error', () => {}).on('close', () => resolve(text));
  });
  return { socket, reply };
}

/** Sends these bytes and no more. */
export function exchange(path, bytes) {
  const { socket, reply } = open(path);
  socket.end(bytes);
  return reply;
}
