import { basename, dirname, join } from 'node:path';
import type { Target } from '../target.js';

/** Programs that, run under another name, start the application of that name from a store of their own. */
const LAUNCHERS_BY_NAME = new Set([
  'snap',
  'mise',
  'rtx',
  'volta-shim',
  'rustup',
  'aqua-proxy',
  'firejail',
  'ccache',
  'distcc',
]);

/** True, with a note, for a link that is named for an application but leads to a launcher's binary. */
export function isLauncherLink({ name, realPath, host, note }: Target): boolean {
  // rustup makes hard links where the others make symbolic ones.
  const isProxy = basename(dirname(dirname(realPath))).includes('cargo') && isSameFile('rustup');
  const launcher = isProxy ? 'rustup' : basename(realPath);
  if (!LAUNCHERS_BY_NAME.has(launcher) || name === launcher) return false;
  note(`${name} is started by ${launcher}, which cannot be seen through`);
  return true;

  function isSameFile(sibling: string): boolean {
    const inode = (path: string) => host.stamp(path).split(':')[0];
    return inode(join(dirname(realPath), sibling)) === inode(realPath);
  }
}
