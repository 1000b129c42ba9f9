import { createRequire } from 'node:module';
import { TextError } from './remembered.js';

// TOML, JSON and YAML as plain data. A parser's own message may quote the text, so none is passed on with that part.

export type Table = Record<string, unknown>;

/** Each parser is loaded when the first such file is met. */
const load = createRequire(import.meta.url);
/** Some 12,000 ordinary lines, which the parser takes about 0.3 s for. */
const MAX_YAML_TOKENS = 90_000;
/** Enough for an anchor that every service uses, and far too few for aliases that multiply each other. */
const MAX_YAML_ALIASES = 2000;
const YAML_OPTIONS = {
  schema: 'failsafe',
  merge: true,
  uniqueKeys: false,
  prettyErrors: false,
  logLevel: 'silent',
} as const;

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** What lies under these keys. Undefined where the data has another shape. */
export function valueAt(value: unknown, ...keys: readonly (string | number)[]): unknown {
  const step = (inner: unknown, key: string | number): unknown =>
    typeof inner === 'object' && inner !== null && Object.hasOwn(inner, key) ? (inner as Table)[key] : undefined;
  return keys.reduce(step, value);
}

export function parseToml(text: string): Table {
  const { parse, TomlError } = load('smol-toml') as typeof import('smol-toml');
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = /^Invalid TOML document: ([\w ,'-]+)/.exec(error.message)?.[1];
    throw new TextError(reason ? `not valid TOML: ${reason}` : 'not valid TOML', error.line);
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = / at position (\d+)/.exec((error as Error).message)?.[1];
    throw new TextError('not valid JSON', position ? lineAt(text, Number(position)) : undefined);
  }
}

/** Every scalar stays the text that was written, so that a name such as `1.10` or `no` is not changed. */
export function parseYaml(text: string): unknown {
  const { Lexer, parseAllDocuments } = load('yaml') as typeof import('yaml');
  let [tokens, aliases] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if (++tokens > MAX_YAML_TOKENS || (token.startsWith('*') && ++aliases > MAX_YAML_ALIASES)) {
      throw new TextError('too much YAML to read while a TAB waits');
    }
  }
  const [document] = parseAllDocuments(text, YAML_OPTIONS);
  const error = document?.errors[0];
  if (error) throw new TextError('not valid YAML', lineAt(text, error.pos[0]));
  try {
    return document?.toJS({ maxAliasCount: MAX_YAML_ALIASES });
  } catch {
    throw new TextError('has YAML aliases that lead nowhere, or too many');
  }
}
