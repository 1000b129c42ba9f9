import { once } from 'node:events';
import { join } from 'node:path';
import fc from 'fast-check';
import { pino } from 'pino';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { encodeRequest, MAX_REQUEST_BYTES, OK_LINE, Refusal, RequestReader } from '../../daemon/protocol.js';
import { createRequestServer, MAX_CONNECTIONS } from '../../daemon/service/server.js';
import { eventually, startDaemon } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { exchange, logOf, open } from './support/observe.js';
import { writeProgram } from './support/programs.js';

const RUNS = { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) };
const text = fc.string({ unit: 'binary' }).filter((each) => !each.includes('\0'));
const key = text.filter((each) => !each.includes('='));

function readInPieces(bytes, cuts) {
  const reader = new RequestReader();
  const ends = [...cuts.map((cut) => cut % bytes.length).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => reader.push(bytes.subarray(ends[index - 1] ?? 0, end)));
}

function mutations(bytes) {
  const edit = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.constantFrom(0, 10, 39, 61, 255), fc.nat(255)));
  return fc
    .tuple(fc.array(edit, { maxLength: 6 }), fc.option(fc.nat(bytes.length), { freq: 2 }))
    .map(([edits, cut]) => {
      const mutated = Buffer.from(bytes);
      for (const [index, byte] of edits) mutated[index] = byte;
      return mutated.subarray(0, cut ?? undefined);
    });
}

describe('reading a request', () => {
  test('gives back what was encoded, wherever the bytes are split', () => {
    const fields = fc.array(fc.tuple(key, text));
    fc.assert(
      fc.property(text.filter(Boolean), fields, fc.array(fc.nat()), (verb, pairs, cuts) => {
        const results = readInPieces(Buffer.from(encodeRequest(verb, pairs)), cuts);
        expect(results.pop()).toEqual({ verb, fields: new Map(pairs) });
        expect(results.filter(Boolean)).toEqual([]);
      }),
      RUNS,
    );
  });

  test('throws nothing but a refusal for damaged bytes', () => {
    const bytes = Buffer.from(encodeRequest('show', [['command', 'ls']]));
    fc.assert(
      fc.property(mutations(bytes), (mutated) => {
        try {
          expect(new RequestReader().push(mutated)?.verb).not.toBe('');
        } catch (error) {
          expect(error).toBeInstanceOf(Refusal);
        }
      }),
      RUNS,
    );
  });

  test('no value can end a field early', () => {
    expect(() => encodeRequest('show', [['command', 'a\0PATH=/']])).toThrow('NUL');
  });
});

describe('a daemon', () => {
  let daemon: Awaited<ReturnType<typeof startDaemon>>;
  beforeAll(async () => {
    daemon = await startDaemon();
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
  });

  test.each([
    ['optenum/2\0ping\0\0', 'unsupported protocol: this daemon speaks optenum/1'],
    ['GET / HTTP/1.1\r\n', 'unsupported protocol: this daemon speaks optenum/1'],
    ['optenum/1\0\0', 'request has no verb'],
    ['optenum/1\0dance\0\0', 'unknown verb'],
    ['optenum/1\0ping\0bare\0\0', 'a field is not of the form key=value'],
    ['optenum/1\0ping\0', 'the request is cut short'],
    ['optenum/1\0show\0command=a\n\x1b[2Jb\0\0', 'a [2Jb: command not found'],
  ])('refuses %j in one line', async (request, message) => {
    expect(await exchange(daemon.socket, request)).toBe(`optenum/1 error ${message}\n`);
  });

  test('ignores keys that it does not know, and answers a client that has closed its own side', async () => {
    const fields = { command: join(daemon.bin, 'tool'), later: 'on' };
    const reply = await exchange(daemon.socket, encodeRequest('show', Object.entries(fields)));
    expect(reply).toMatch(/^optenum\/1 ok\n\{.*"--alpha".*\}\n$/);
  });

  test('takes a request of the largest size, and names the limit for one byte more', async () => {
    const ofSize = (size) => {
      const padding = 'x'.repeat(size - encodeRequest('ping', [['pad', '']]).length);
      return exchange(daemon.socket, encodeRequest('ping', [['pad', padding]]));
    };
    expect(await ofSize(MAX_REQUEST_BYTES)).toMatch(/^optenum\/1 ok\n/);
    expect(await ofSize(MAX_REQUEST_BYTES + 1)).toBe(
      'optenum/1 error request is larger than the limit of 1048576 bytes\n',
    );
  });

  test('answers every mutation of a real request, and logs no failure', async () => {
    const fields = { shell: 'bash', line: 'A=1 tool -x "a b" --al', cwd: '/', PATH: daemon.bin, columns: '80' };
    const bytes = Buffer.from(encodeRequest('complete', Object.entries({ ...fields, type: '63', deadline: '400' })));
    await fc.assert(
      fc.asyncProperty(mutations(bytes), async (mutated) => {
        expect(await exchange(daemon.socket, mutated)).toMatch(/^optenum\/1 (?:ok\n.*|error [^\n]+)\n$/s);
      }),
      RUNS,
    );
    expect(await daemon.complete(['tool', '--'])).toEqual(['--alpha']);
    expect(logOf(daemon).filter((line) => line.level !== 'info')).toEqual([]);
  });

  test('outlives clients that leave before their answer', async () => {
    const { pid } = daemon;
    for (let round = 0; round < 20; round++) {
      const { socket, reply } = open(daemon.socket);
      socket.write(encodeRequest('stats'), () => socket.destroy());
      await reply;
    }
    expect((await daemon.stats()).pid).toBe(pid);
  });
});

describe('the server', () => {
  async function serve(respond, timeoutMs, log = pino({ level: 'silent' })) {
    const path = join(scratch(), 'socket');
    const server = createRequestServer(respond, log, timeoutMs).listen(path);
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const connections = () => new Promise((resolve) => server.getConnections((_, count) => resolve(count)));
    return { path, server, connections };
  }

  test('turns away a connection past the limit, until others close', async () => {
    const { path, server } = await serve(async () => OK_LINE, 600_000);
    const held = [];
    while (held.length < MAX_CONNECTIONS) {
      held.push(open(path));
      await once(server, 'connection');
    }
    expect(await open(path).reply).toBe('optenum/1 error more connections than the limit of 512\n');
    for (const { socket } of held) socket.destroy();
    await eventually(async () => expect(await exchange(path, encodeRequest('ping'))).toBe(OK_LINE));
  });

  test('gives up on a client that never finishes its request', async () => {
    const { socket, reply } = open((await serve(async () => OK_LINE, 50)).path);
    socket.write('optenum/1\0pi');
    expect(await reply).toBe('optenum/1 error no whole request within the limit of 0.05 s\n');
  });

  test('gives up on a client that never takes its reply', async () => {
    const { path, server, connections } = await serve(async () => 'x'.repeat(2 ** 24), 200);
    const { socket } = open(path);
    socket.pause().write(encodeRequest('ping'));
    await once(server, 'connection');
    await eventually(async () => expect(await connections()).toBe(0));
    socket.destroy();
  });

  test('logs where a request failed, but not a message that could quote the command line', async () => {
    const lines = [];
    const log = pino({}, { write: (line) => lines.push(line) });
    const { path } = await serve(() => Promise.reject(new TypeError('bad word hunter2')), 600_000, log);
    expect(await exchange(path, encodeRequest('complete'))).toBe('optenum/1 error bad word hunter2\n');
    expect(lines.join()).toContain('protocol.test.ts');
    expect(lines.join()).not.toContain('hunter2');
  });
});
