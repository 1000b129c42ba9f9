/** Where the way to a program's parser cannot be followed, the code that declares the parser is run by itself. */
import { byEffort } from '../../../gaps/effort.js';
import { forced, invoke, type Value } from '../evaluate/values.js';
import { NAMES_PARSER } from './libraries.js';
import type { Modules } from './modules.js';
import { ScriptFunction } from './runtime/calls.js';
import { ClassValue } from './runtime/classes.js';
import { getProperty } from './runtime/properties.js';

/** The files nearest to the script are searched first. A parser that is further away is more likely another program's. */
const MAX_FILES = { quick: 8, thorough: 100 };
/** A longer file is a bundle, whose parsers may be those of its dependencies. */
const MAX_FILE_LENGTH = 200_000;
const NAMES_OWN_MODULE = /\b(?:from|import\(|require\()\s*["'](\.\.?\/[^"'\n]*)["']/g;
const PARSES = /(?<!JSON|path|url|Date)\.parse(?:Async|Sync)?\(|(?<!process)\.argv\b|\bparseArgs\(/;

/** Only a parser that is seen to parse is kept. */
export function startFromDeclarations(modules: Modules): void {
  const { run, sources } = modules;
  const paths = new Set(
    sources.map(({ path }) => path).filter((path) => modules.isOwn(path) && modules.scopes.has(path)),
  );
  let left = byEffort(MAX_FILES.quick, MAX_FILES.thorough) + paths.size;
  for (const path of paths) {
    if (left-- === 0) {
      run.hasCutDetour = true;
      return;
    }
    const text = modules.readOwn(path) ?? '';
    if (text.length > MAX_FILE_LENGTH) continue;
    if (NAMES_PARSER.test(text) && PARSES.test(text)) {
      runParsersIn(modules, path);
      if (run.parses.length > 0) return;
      run.built.length = 0;
    }
    for (const [, name = ''] of text.matchAll(NAMES_OWN_MODULE)) {
      const other = modules.resolve(name, path, 'import');
      if (other && modules.isOwn(other)) paths.add(other);
    }
  }
}

function runParsersIn(modules: Modules, path: string): void {
  const { run } = modules;
  run.perhaps(() => modules.scopes.has(path) || modules.importModule(path, path));
  const variables = modules.scopes.get(path)?.variables ?? new Map();
  const exported = getProperty(variables.get('module'), 'exports', run);
  const values: Value[] = [exported, ...(exported instanceof Map ? exported.values() : []), ...variables.values()];
  for (const stored of values) {
    if (run.parses.length > 0) return;
    run.perhaps(() => {
      const value = forced(stored);
      if (parses(value, path)) invoke(value);
      if (!(value instanceof ClassValue) || value.scope.path !== path) return;
      const [name] = [...value.members].find(([, member]) => parses(forced(member), path)) ?? [];
      if (name) invoke(getProperty(invoke(value), name, run));
    });
  }
}

function parses(value: Value, path: string): boolean {
  return value instanceof ScriptFunction && value.scope.path === path && PARSES.test(value.definition.text);
}
