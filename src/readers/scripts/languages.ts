import { basename } from 'node:path';
import type { Host } from '../../host/host.js';
import type { Focus } from '../../spec/focus.js';
import type { CodeReading, Language, ScriptSource } from './model.js';
import { asJavaScript, TYPESCRIPT_EXTENSIONS } from './typescript.js';

/** How a script is run. */
export interface Launch {
  host: Host;
  focus: Focus;
  /** The script's `$0`. */
  invokedAs: string;
  /** The interpreter's file. Looking for it makes the result depend on it, so a reader asks only if it must. */
  interpreterPath(): string | undefined;
}

interface ScriptLanguage {
  language: Language;
  interpreters: RegExp;
  /** What a file without a first line goes by, and the interpreter that is then assumed. */
  extensions: readonly string[];
  usualInterpreter: string;
  /** Each grammar is loaded when the first script needs it. */
  read(source: ScriptSource, launch: Launch): Promise<CodeReading | undefined>;
}

const USES_ARGUMENTS =
  /\$\{?[1-9@*]|\bgetopts\b|\bzparseopts\b|^[ \t]*for\s+\w+\s*(?:;|do\b|$)|^[ \t]*(?:\.|source)\s/m;

export const LANGUAGES: readonly ScriptLanguage[] = [
  {
    language: 'sh',
    interpreters: /^(?:r?bash|[ad]?a?sh|[mlo]?ksh(?:93)?|pdksh|zsh|posh|yash|busybox)(?:-?[\d.]+|-static)?$/,
    extensions: ['.sh', '.bash', '.zsh', '.ksh'],
    usualInterpreter: 'sh',
    read: async (source, { host, invokedAs }) =>
      USES_ARGUMENTS.test(source.text) ? (await import('./sh/read-sh.js')).readSh(host, source, invokedAs) : undefined,
  },
  {
    language: 'fish',
    interpreters: /^fish$/,
    extensions: ['.fish'],
    usualInterpreter: 'fish',
    read: async (source) => (await import('./fish/read-fish.js')).readFish(source),
  },
  {
    language: 'python',
    interpreters: /^(?:python|pypy|platform-python|uv|pipx)[\d.]*[a-z]?$/,
    extensions: ['.py'],
    usualInterpreter: 'python3',
    read: async (source, { host, interpreterPath, invokedAs, focus }) =>
      (await import('./python/read-python.js')).readPython(host, source, interpreterPath(), invokedAs, focus),
  },
  {
    language: 'perl',
    interpreters: /^perl(?:[\d.]+(?:-.*)?)?$/,
    extensions: ['.pl'],
    usualInterpreter: 'perl',
    read: async (source, { host, interpreterPath }) =>
      (await import('./perl/read-perl.js')).readPerl(host, source, interpreterPath()),
  },
  {
    language: 'node',
    interpreters: /^(?:node|nodejs|bun|zx|deno|tsx|ts-node(?:-esm|-script)?)[\d.]*$/,
    extensions: ['.js', '.mjs', '.cjs', ...TYPESCRIPT_EXTENSIONS],
    usualInterpreter: 'node',
    read: async (source, { host, invokedAs }) =>
      (await import('./node/read-node.js')).readNode(host, asJavaScript(source), invokedAs),
  },
  {
    language: 'ruby',
    interpreters: /^(?:j|truffle)?ruby(?:[\d.]*|_executable_hooks)$/,
    extensions: ['.rb'],
    usualInterpreter: 'ruby',
    read: async (source, launch) => (await import('./ruby/read-ruby.js')).readRuby(source, launch),
  },
];

export function languageOf(interpreter: string): Language {
  return LANGUAGES.find(({ interpreters }) => interpreters.test(basename(interpreter)))?.language ?? 'other';
}
