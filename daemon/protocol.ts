import type { CommandSpec } from '../src/spec/model.js';

export const PROTOCOL = 'optenum/1';
export const MAX_REQUEST_BYTES = 1024 * 1024;

export type Fields = ReadonlyMap<string, string>;

export interface Request {
  verb: string;
  fields: Fields;
}

/** A request that the daemon turns down. The message is for the client, and is never logged. */
export class Refusal extends Error {}

/** The reply to `ping`. */
export interface Identity {
  pid: number;
  version: string;
  /** A digest of the installed code. */
  build: string;
  /** When that code was installed, in milliseconds since 1970. */
  installedAt: number;
}

/** The reply to `show`. */
export interface Shown extends CommandSpec {
  path: string;
  error?: string;
  /** Why names may be missing. The typed causes are in the `gaps` of each command. */
  warning?: string;
}

/** Each line of the reply to `prewarm`. */
export interface Progress {
  total: number;
  done: number;
  /** Those of `done` that the cache did not hold yet. */
  analyzed: number;
}

/** The reply to `stats`. */
export interface Stats extends Identity {
  uptimeSeconds: number;
  memoryBytes: number;
  entries: number;
  /** Those of `entries` that another version of the analyzer made. */
  inherited: number;
  /** How many programs have an entry with a warning. */
  readInPart: number;
  hits: number;
  misses: number;
  pending: number;
  analyses: number;
  workers: number;
  /** Kept ready for a TAB, and not among `workers`. */
  spareWorkers: number;
  /** Entries by the source of their options; `none` and `error` count those without any. */
  coverage: Record<string, number>;
  /** Null while the cache is in memory only; `cacheProblem` then says why. */
  cacheFile: string | null;
  cacheProblem?: string;
  /** The file that `cacheProblem` is about. */
  wantedCacheFile?: string;
  cacheBytes: number;
  watched: string[];
  watchProblem?: string;
  latency: { count: number; medianMs: number; p99Ms: number };
}

const END = Buffer.from('\0\0');
const HEAD = Buffer.from(`${PROTOCOL}\0`);

export function encodeRequest(verb: string, fields: Iterable<readonly [string, string]> = []): string {
  const parts = [PROTOCOL, verb, ...Array.from(fields, ([key, value]) => `${key}=${value}`)];
  if (parts.some((part) => part.includes('\0'))) throw new Error('a request cannot hold a NUL character');
  return `${parts.join('\0')}\0\0`;
}

/** Gathers one request from the chunks in which it arrives. */
export class RequestReader {
  private readonly chunks: Buffer[] = [];
  private length = 0;

  /** Undefined until the request is whole. Throws a Refusal as soon as it cannot become a valid one. */
  push(chunk: Buffer): Request | undefined {
    if (chunk.length === 0) return undefined;
    this.checkHead(chunk);
    const end = this.endIn(chunk);
    this.chunks.push(end === undefined ? chunk : chunk.subarray(0, end));
    this.length += end ?? chunk.length;
    if (this.length > MAX_REQUEST_BYTES) {
      throw new Refusal(`request is larger than the limit of ${MAX_REQUEST_BYTES} bytes`);
    }
    return end === undefined ? undefined : parse(Buffer.concat(this.chunks).toString('utf8'));
  }

  private checkHead(chunk: Buffer): void {
    const count = Math.min(HEAD.length - this.length, chunk.length);
    if (count > 0 && HEAD.compare(chunk, 0, count, this.length, this.length + count) !== 0) {
      throw new Refusal(`unsupported protocol: this daemon speaks ${PROTOCOL}`);
    }
  }

  private endIn(chunk: Buffer): number | undefined {
    if (chunk[0] === 0 && this.chunks.at(-1)?.at(-1) === 0) return 1;
    const index = chunk.indexOf(END);
    return index < 0 ? undefined : index + END.length;
  }
}

function parse(text: string): Request {
  const [, verb, ...pairs] = text.slice(0, -END.length).split('\0');
  if (verb === undefined) throw new Refusal('request has no verb');
  const fields = new Map<string, string>();
  for (const pair of pairs) {
    const equals = pair.indexOf('=');
    if (equals < 0) throw new Refusal('a field is not of the form key=value');
    fields.set(pair.slice(0, equals), pair.slice(equals + 1));
  }
  return { verb, fields };
}

export const OK_LINE = `${PROTOCOL} ok\n`;
/** Sent ahead of the reply to a TAB that has to wait for an analysis, if its request gives a `patience`. */
export const READING_LINE = `${PROTOCOL} reading\n`;

export function jsonLine(value: unknown): string {
  return `${JSON.stringify(value)}\n`;
}

export function errorLine(message: string): string {
  return `${PROTOCOL} error ${message.replace(/\p{Cc}+/gu, ' ')}\n`;
}
