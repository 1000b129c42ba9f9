import { decodeText } from '../../host/decode-text.js';
import type { Host } from '../../host/host.js';

export function readText(host: Host, path: string): string | undefined {
  const bytes = host.readWhole(path);
  return bytes && decodeText(bytes);
}

/** The file that a command word means: an absolute path as the script's system sees it, or a name on the PATH. */
export function locateCommand(host: Host, word: string): string | undefined {
  if (!word.includes('/')) return host.findCommand(word);
  const path = onHost(host, word);
  return path && host.kind(path) === 'file' ? path : undefined;
}

/**
 * An absolute path that a script has written or worked out, as this machine sees it. One that comes from the script's
 * own place is under the root already. A relative one depends on where the script is run, and gives nothing.
 */
export function onHost(host: Host, path: string): string | undefined {
  if (!path.startsWith('/') || /[\0\ue000]/.test(path)) return undefined;
  return path.startsWith(`${host.root}/`) ? path : host.underRoot(path);
}

/** The absolute directories in a variable such as PYTHONPATH. */
export function directoriesIn(list: string | undefined): string[] {
  return list?.split(':').filter((directory) => directory.startsWith('/')) ?? [];
}

/** The first command of this name on the PATH that is not the file `except`. */
export function findOtherCommand(host: Host, name: string, except: string): string | undefined {
  const real = host.realPath(except);
  return directoriesIn(host.variable('PATH'))
    .map((directory) => host.underRoot(`${directory}/${name}`))
    .find((path) => host.kind(path) === 'file' && host.realPath(path) !== real);
}
