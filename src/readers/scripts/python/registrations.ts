import type { Modules } from './modules.js';

const REGISTERS_COMMAND = /^@[\w.]+\.(?:command|group)\b|\.add_(?:command|typer)\(/m;

/**
 * Imports are put off until their names are used, but a module that adds its commands to a group with a decorator
 * is imported for that effect alone. This loads those that the modules read so far import.
 */
export function importRegistrations(modules: Modules): void {
  modules.run.attempt(() => {
    for (const module of modules.loaded.values()) {
      for (const [, from, names = ''] of module.text.matchAll(
        /^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|.*)/gm,
      )) {
        const imported = names
          .replace(/#.*/g, '')
          .split(',')
          .flatMap((part) => /[\w.]+/.exec(part)?.[0] ?? []);
        const specifiers =
          from === undefined ? imported : [from, ...imported.map((name) => from.replace(/(?<!\.)$/, '.') + name)];
        for (const specifier of specifiers) {
          if (REGISTERS_COMMAND.test(modules.peek(specifier, module) ?? ''))
            modules.importModule(specifier, module.path);
        }
      }
    }
  });
}
