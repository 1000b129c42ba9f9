import type { PythonModule } from './module.js';
import type { Modules } from './modules.js';
import { type Import, importsIn } from './syntax/lower-simple.js';

/**
 * Imports are put off until their names are used, but a module that registers its commands is imported for that
 * effect alone. These are the ways in which it may do so.
 */
const ADDS_TO_GROUP = /^@[\w.]+\.(?:command|subcommand|group)\b|\.add_(?:command|typer)\(/m;
const REGISTERS =
  /^@[\w.]*(?:command|cmd|register|subpars)|^[\w.]*(?:register|add_|DEFINE_)[\w.]*\(|^class \w+\(.*(?:Command|Cmd|Plugin)/im;
const NAMES_COMMANDS = /command|cmd|plugin/i;

const submoduleOf = (from: string, name: string): string => from.replace(/(?<!\.)$/, '.') + name;

/** Loads a module that is imported but never named again, if it registers something. */
export function importForEffect({ from, path, alias }: Import, importer: PythonModule, modules: Modules): void {
  const name = alias ?? path.slice(path.lastIndexOf('.') + 1);
  const top = (from ?? path).replace(/\..*/, '');
  const isOwn = top === '' || modules.packages.has(top);
  const mayBeModule = /^[a-z_]/.test(name);
  const namesCommands = from !== undefined && NAMES_COMMANDS.test(from);
  if (!isOwn || !(mayBeModule || namesCommands) || isUsed(name, importer)) return;
  const specifiers = from === undefined ? [path] : [submoduleOf(from, path), ...(namesCommands ? [from] : [])];
  for (const specifier of specifiers) {
    const text = modules.peek(specifier, importer);
    // The package of all commands may only import them in turn.
    if (text !== undefined && (NAMES_COMMANDS.test(name) || REGISTERS.test(text)))
      modules.importModule(specifier, importer.path);
  }
}

function isUsed(name: string, { text, wordCounts }: PythonModule): boolean {
  const count = wordCounts().get(name) ?? 0;
  return count > 2 || (count === 2 && !text.includes('__all__'));
}

/** Loads each module that adds commands to a group of click's or typer's, among those imported so far. */
export function importRegistrations(modules: Modules): void {
  modules.run.attempt(() => {
    for (const module of modules.loaded.values()) {
      const statements = module.text.match(/^[ \t]*(?:from[ \t]+[\w.]+[ \t]+)?import[ \t]+(?:\([^)]*\)|.*)/gm) ?? [];
      for (const { from, path } of statements.flatMap((statement) => importsIn(statement.trim()))) {
        for (const specifier of from === undefined ? [path] : [from, submoduleOf(from, path)]) {
          if (ADDS_TO_GROUP.test(modules.peek(specifier, module) ?? '')) modules.importModule(specifier, module.path);
        }
      }
    }
  });
}
