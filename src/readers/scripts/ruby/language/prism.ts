import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as Prism from '@ruby/prism/src/nodes.js';
import { parsePrism } from '@ruby/prism/src/parsePrism.js';
import { once } from '../../text.js';

export type Node = Prism.Node;
export type Kind = Extract<keyof typeof Prism, `${string}Node`>;
export type NodeOf<K extends Kind> = InstanceType<(typeof Prism)[K]>;

type Exports = { _initialize(): void };
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
  RuntimeError: ErrorConstructor;
};

/** WASI's "bad file descriptor", which tells the C library that no directory is open. */
const NO_SUCH_DESCRIPTOR = 8;

/** Parsing needs no system call. Node's own WASI is not used, since loading it prints a warning. */
const SYSTEM = new Proxy({}, { get: (_, name) => () => (name === 'random_get' ? 0 : NO_SUCH_DESCRIPTOR) });

const compiled = once(
  () => new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('@ruby/prism/src/prism.wasm'))),
);

let parser: Exports | undefined;

/** What a syntax error leaves readable is kept. Throws a RangeError for source that is nested too deeply. */
export function parseRuby(text: string): NodeOf<'StatementsNode'> {
  try {
    if (!parser) {
      parser = new WebAssembly.Instance(compiled(), { wasi_snapshot_preview1: SYSTEM }).exports;
      parser._initialize();
    }
    // The text has been decoded already, whatever its `encoding:` comment says.
    return parsePrism(parser, Buffer.from(text), { encoding: false, partial_script: true }).value.statements;
  } catch (error) {
    // Its memory cannot be trusted any more.
    parser = undefined;
    // Its stack lies in that memory, so an overflow shows as an access out of bounds.
    const hasOverflowed = error instanceof WebAssembly.RuntimeError && error.message.includes('out of bounds');
    throw hasOverflowed ? new RangeError('the call stack of Prism overflowed') : error;
  }
}

/** By class, since asking a function for its name is slow. */
export const KINDS: ReadonlyMap<unknown, string> = new Map(Object.entries(Prism).map(([name, type]) => [type, name]));

export function kindOf(node: object): Kind {
  return KINDS.get(node.constructor) as Kind;
}

export function is<K extends Kind>(node: object | null | undefined, kind: K): node is NodeOf<K> {
  return node !== null && node !== undefined && kindOf(node) === kind;
}

/** A test of a node's source text, made once for each node. */
export function sourceTest(pattern: RegExp): (node: Node) => boolean {
  const verdicts = new WeakMap<Node, boolean>();
  return (node) => {
    const verdict = verdicts.get(node) ?? pattern.test(node.location.slice());
    verdicts.set(node, verdict);
    return verdict;
  };
}
