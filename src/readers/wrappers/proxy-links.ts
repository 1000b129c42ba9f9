import { basename, dirname, join } from 'node:path';
import type { Target } from '../target.js';

/** Programs that, run under another name, start the application of that name from a store of their own. */
const PROXIES = new Set(['snap', 'mise', 'rtx', 'volta-shim', 'rustup', 'aqua-proxy', 'firejail', 'ccache', 'distcc']);

/** True, with a note, for a link that is named for an application but leads to a proxy's binary. */
export function isProxyLink({ name, realPath, host, note }: Target): boolean {
  // rustup makes hard links where the others make symbolic ones.
  const isHardLinked = basename(dirname(dirname(realPath))).includes('cargo') && isSameFile('rustup');
  const proxy = isHardLinked ? 'rustup' : basename(realPath);
  if (!PROXIES.has(proxy) || name === proxy) return false;
  note(`${name} is started by ${proxy}, which cannot be seen through`);
  return true;

  function isSameFile(sibling: string): boolean {
    const inode = (path: string) => host.stamp(path).split(':')[0];
    return inode(join(dirname(realPath), sibling)) === inode(realPath);
  }
}
