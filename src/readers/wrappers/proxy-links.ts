import { basename, dirname, join } from 'node:path';
import type { Evidence } from '../../spec/evidence.js';
import { sealed } from '../ask.js';
import { findOtherCommand } from '../scripts/files.js';
import type { Target } from '../target.js';
import { resolveMise } from './managers/mise.js';
import { resolveRustup } from './managers/rustup.js';
import { resolveVolta } from './managers/volta.js';

type Resolver = (target: Target) => Promise<string | undefined> | string | undefined;

const nextOnPath: Resolver = ({ host, name, path }) => findOtherCommand(host, name, path);
const unknown: Resolver = () => undefined;

/** Programs that, run under another name, start the application of that name. Each comes with the way to find that. */
const PROXIES = new Map<string, Resolver>([
  ['mise', resolveMise],
  ['rtx', resolveMise],
  ['volta-shim', resolveVolta],
  ['rustup', resolveRustup],
  ['ccache', nextOnPath],
  ['distcc', nextOnPath],
  ['firejail', nextOnPath],
  ['snap', unknown],
  ['aqua-proxy', unknown],
]);

/** For a link that is named for an application but leads to a proxy's binary, what is known of that application. */
export async function followProxyLink(target: Target): Promise<Evidence[] | undefined> {
  const proxy = isHardLinkToRustup(target) ? 'rustup' : basename(target.realPath);
  const resolve = PROXIES.get(proxy);
  if (!resolve || target.name === proxy) return undefined;
  const program = await resolve(target);
  const evidence = program && (await target.readOther(program, target.name));
  if (evidence) return [{ role: 'stand-in', origin: `${program}, which ${proxy} starts`, evidence }];
  const text = `it is started by ${proxy}, which cannot be seen through`;
  return sealed(target.realPath, [], [{ cause: 'parser-not-followed', text }]);
}

/** rustup may make hard links where the others make symbolic ones. */
function isHardLinkToRustup({ host, realPath }: Target): boolean {
  const inode = (path: string): string | undefined => host.stamp(path).split(':')[0];
  const directory = dirname(realPath);
  return basename(dirname(directory)).includes('cargo') && inode(join(directory, 'rustup')) === inode(realPath);
}
