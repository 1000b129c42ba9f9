import { basename, dirname, extname, join, resolve } from 'node:path';
import { Thing, type Value } from '../../evaluate/values.js';
import { onHost } from '../../files.js';
import { HOLE, isKnownText } from '../../text.js';
import { tell } from '../language/calls.js';
import type { Call } from '../language/frame.js';
import { type Builtin, builtins, keyword, withoutKeywords } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import type { Models } from './classes.js';
import { each, flatten } from './lists.js';
import { escapePattern } from './patterns.js';
import { concatenate, toText } from './strings.js';

/** What a look at the disk costs, in steps. */
const STEPS_PER_LOOKUP = 20;
/** `**` follows links here, which may go round in a circle. */
const MAX_GLOB_DEPTH = 6;
/** Keeps the expression that a part of a glob becomes quick to match. */
const MAX_WILDCARDS = 3;

export class Pathname extends Thing {
  constructor(readonly path: string) {
    super();
  }
}

/** Undefined for a path that depends on where, or by whom, the program is run. */
function located({ sources }: RubyRun, path: string): string | undefined {
  return onHost(sources.host, path);
}

function expand(path: string, base = HOLE): string {
  if (path.startsWith('/')) return resolve(path);
  return base.startsWith('/') && !/^[~\ue000]/.test(path) ? resolve(base, path) : `${HOLE}/${path}`;
}

function glob(run: RubyRun, directory: string, parts: string[], depth = 0): string[] {
  const { host } = run.sources;
  const [part, ...rest] = parts;
  run.spend(STEPS_PER_LOOKUP);
  if (part === undefined) return host.kind(directory) ? [directory] : [];
  if (!/[*?{]/.test(part)) return glob(run, join(directory, part), rest, depth);
  if (host.kind(directory) !== 'directory' || depth > MAX_GLOB_DEPTH) return [];
  const names = host.list(directory).filter((name) => !name.startsWith('.'));
  run.spend(names.length);
  if (part === '**') {
    const inner = names
      .filter((name) => !name.includes('.'))
      .flatMap((name) => glob(run, join(directory, name), parts, depth + 1));
    return [...glob(run, directory, rest, depth), ...inner];
  }
  if (part.split(/[*{]/).length > MAX_WILDCARDS + 1) return [];
  const source = escapePattern(part)
    .replace(/\\\{([^{}]*)\\\}/g, (_, choices: string) => `(?:${choices.replaceAll('\\,', '|')})`)
    .replaceAll('\\*', '.*')
    .replaceAll('\\?', '.');
  const matches = names.filter((name) => new RegExp(`^${source}$`).test(name)).map((name) => join(directory, name));
  return rest.length > 0 ? matches.flatMap((path) => glob(run, path, rest, depth)) : matches;
}

type OnPath = (path: string, others: string[], call: Call) => Value;

function onDisk(ask: (path: string, run: RubyRun) => Value): OnPath {
  return (path, _, { run }) => {
    const here = located(run, path);
    run.spend(STEPS_PER_LOOKUP);
    return here === undefined ? undefined : ask(here, run);
  };
}

/** The methods that File has for a path, and Pathname for itself. */
const ON_PATHS: Record<string, OnPath> = {
  'join + /': (path, others, { run }) => concatenate(run, [path, ...others], '/').replace(/\/+/g, '/'),
  'expand_path absolute_path cleanpath': (path, [base]) => expand(path, base),
  'realpath realdirpath readlink': (path, [base], { run }) => {
    const here = located(run, expand(path, base));
    return here ? run.sources.host.realPath(here) : HOLE;
  },
  'dirname parent': (path, [levels = '1']) =>
    isKnownText(basename(path))
      ? Number(levels) > 1
        ? join(path, '../'.repeat(Math.min(Number(levels), path.length)), '.')
        : dirname(path)
      : HOLE,
  basename: (path, [suffix]) => basename(path, suffix === '.*' ? extname(path) : suffix),
  extname: (path) => (isKnownText(path) ? extname(path) : HOLE),
  'exist? exists? readable?': onDisk((path, { sources }) => sources.host.kind(path) !== undefined),
  'file?': onDisk((path, { sources }) => sources.host.kind(path) === 'file'),
  'directory?': onDisk((path, { sources }) => sources.host.kind(path) === 'directory'),
  'symlink?': onDisk((path, { sources }) => sources.host.realPath(path) !== path),
  // Only source is read, for `eval`: a program's settings and data stay unknown.
  read: onDisk((path, run) => (path.endsWith('.rb') ? run.sources.open(run, path, '')?.text : undefined)),
};

const list: Builtin = (_, args, call) => {
  const { run, frame, name, block } = call;
  const base = keyword(args, 'base');
  const isListing = name !== '[]' && name !== 'glob';
  const paths = flatten(run, withoutKeywords(args).slice(0, name === '[]' ? undefined : 1)).flatMap((pattern) => {
    const text = toText(pattern, frame);
    const path = located(run, isListing ? `${text}/*` : expand(text, base === null ? HOLE : toText(base, frame)));
    if (path === undefined) return [undefined];
    const parts = path.split('/');
    const fixed = Math.max(
      1,
      parts.findIndex((part) => /[*?{]/.test(part)),
    );
    const found = glob(run, parts.slice(0, fixed).join('/') || '/', parts.slice(fixed));
    const prefix = base === null ? 0 : expand(toText(base, frame)).length + 1;
    return found.map((each) => (isListing ? basename(each) : each.slice(prefix)));
  });
  return block ? each(call, paths, (path) => block.invoke([path])) : paths;
};

function mapValues<T>(change: (method: OnPath) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(ON_PATHS).map(([names, method]) => [names, change(method)]));
}

function textsOf(args: Value[], { run, frame }: Call): string[] {
  return flatten(run, withoutKeywords(args)).map((each) => toText(each, frame));
}

export function fileClasses(): Models {
  const functions = mapValues<Builtin>((method) => (_, args, call) => {
    const [path = HOLE, ...others] = textsOf(args, call);
    return method(path, others, call);
  });
  const methods = mapValues<Builtin<Pathname>>((method) => ({ path }, args, call) => {
    const result = method(path, textsOf(args, call), call);
    return typeof result === 'string' && !/^(?:read|extname)$/.test(call.name) ? new Pathname(result) : result;
  });
  return {
    File: { singleton: builtins(functions), constants: { SEPARATOR: '/', PATH_SEPARATOR: ':' } },
    Dir: { singleton: builtins({ ...functions, '[] glob children entries each_child foreach': list }) },
    Pathname: {
      instance: builtins<Pathname>({
        ...methods,
        'to_s to_path': ({ path }) => path,
        glob: ({ path }, [pattern], { run, frame, block }) =>
          tell(frame, run.classes.core('Dir'), 'glob', [`${path}/${toText(pattern, frame)}`], block),
      }),
      singleton: builtins({ new: (_, [path], { frame }) => new Pathname(toText(path, frame)), glob: list }),
    },
  };
}
