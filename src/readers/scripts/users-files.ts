/**
 * Tells a program's own files from its user's. What is read here can end up in a description, and so in the cache and in
 * an exported file. A file of settings may hold a token, so it counts as unknown, as if it were only there at run time.
 */
import { basename, dirname, extname, relative } from 'node:path';
import type { Host } from '../../host/host.js';
import { readText } from './files.js';

const INSTALLED = /\/(?:node_modules|site-packages|dist-packages|gems)\//;
const CODE_EXTENSION = /^\.(?:[cm]?[jt]s|py|rb|pm|pl|[a-z]*sh)$/;
const SETTINGS_NAME =
  /(?:^|[-_./])(?:conf|cfg|config|settings|secrets?|credentials?|tokens?|passwords?|keys|env|local|private)(?:$|[-_./])|rc$/i;
const HIDDEN = /(?:^|\/)\.[^./]/;
/** A directory with one of these is a package, whose data comes with the program. */
const PACKAGE_MARKS = ['package.json', '__init__.py'];

/** The text of a module or of a data file, unless it is the user's. `script` is the real path of the program. */
export function readOwnText(host: Host, script: string, path: string): string | undefined {
  return isUsersFile(host, script, path) ? undefined : readText(host, path);
}

/** The names in a directory, unless it is the user's. */
export function listOwn(host: Host, script: string, directory: string): string[] | undefined {
  const isUsers =
    !host.isPacked(directory) && !INSTALLED.test(`${directory}/`) && HIDDEN.test(relative(dirname(script), directory));
  return isUsers ? undefined : host.list(directory);
}

function isUsersFile(host: Host, script: string, written: string): boolean {
  if (host.isPacked(written)) return false;
  const path = INSTALLED.test(written) ? written : host.realPath(written);
  if (INSTALLED.test(path) || path === script || host.kind(path) !== 'file') return false;
  // Only the way from the program counts, since that may itself be installed in a place such as ~/.local.
  const way = relative(dirname(script), path);
  const name = basename(path);
  const looksLikeSettings = name.startsWith('.') || SETTINGS_NAME.test(name);
  if (!host.isPublic(path) && (host.isPublic(script) || looksLikeSettings)) return true;
  if (CODE_EXTENSION.test(extname(path)))
    return /(?:^|\/)\.config\//.test(way) || name.startsWith('.') || (looksLikeSettings && HIDDEN.test(way));
  if (HIDDEN.test(way)) return true;
  if (isSystems(host, path) || name === 'package.json') return false;
  // A library for sh often has no extension.
  return looksLikeSettings || (extname(path) !== '' && !isInPackage(host, path));
}

function isSystems(host: Host, path: string): boolean {
  return ['/usr/', '/opt/', '/nix/store/', '/etc/'].some((directory) => path.startsWith(host.underRoot(directory)));
}

function isInPackage(host: Host, path: string): boolean {
  const directory = dirname(path);
  if (directory === path || directory === host.variable('HOME')) return false;
  return PACKAGE_MARKS.some((mark) => host.kind(`${directory}/${mark}`) === 'file') || isInPackage(host, directory);
}
