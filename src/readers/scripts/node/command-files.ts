/** Subcommands that are the files of a directory, as in `require('./commands/' + word)`. */
import { basename, dirname, resolve } from 'node:path';
import { ARGUMENT, type Value } from '../evaluate/values.js';
import { HOLE, isKnownText } from '../text.js';
import { listOwn } from '../users-files.js';
import type { Modules } from './modules.js';
import { Dispatch } from './runtime/dispatch.js';
import { stringOf } from './runtime/objects.js';

/** Stands in a path for one of the program's arguments. To all other code it is an unknown part like any other. */
const WORD = HOLE + HOLE;
const MODULE_EXTENSION = /\.[cm]?[jt]s$/;

/** A value as a part of a text that may become a module's path. */
export function pathPartOf(value: Value): string {
  return value === ARGUMENT ? WORD : stringOf(value);
}

/** The choice among the modules that a path with an argument in it can mean. Unknown for any other path. */
export function commandFiles(
  modules: Modules,
  specifier: string,
  importer: string,
  load: (path: string) => Value,
): Value {
  const [start = '', end, ...more] = specifier.split(WORD);
  if (end === undefined || more.length > 0 || !isKnownText(start + end) || !/^\.{0,2}\//.test(start)) return undefined;
  const pattern = resolve(dirname(importer), `${start}*`);
  const [directory, prefix] = [modules.ownPath(dirname(pattern)), basename(pattern).slice(0, -1)];
  const [suffix = ''] = end.replace(MODULE_EXTENSION, '').split('/');
  const files = (directory && listOwn(modules.host, modules.sources[0]?.path ?? importer, directory)) || [];
  modules.run.spend(files.length);
  const words = files
    .map((file) => file.replace(MODULE_EXTENSION, ''))
    .filter((stem) => stem !== 'index' && stem.startsWith(prefix) && stem.endsWith(suffix))
    .map((stem) => stem.slice(prefix.length, stem.length - suffix.length))
    .filter((word) => ![undefined, importer].includes(modules.resolve(start + word + end, importer, 'require')));
  return Dispatch.among(words, (word) => load(start + word + end), modules.run);
}
