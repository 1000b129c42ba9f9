import { basename, dirname, isAbsolute, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Budget } from '../../../gaps/budget.js';
import { decodeText } from '../../../host/decode-text.js';
import type { Host } from '../../../host/host.js';
import { LIMITS } from '../../../host/limits.js';
import type { Platform } from '../../../host/system.js';
import type { Target } from '../../target.js';

/** A page that is named like the program, or like a file that its links lead to. */
export interface PageFile {
  name: string;
  path: string;
  /** Set if the page was installed with another program of the same name. */
  otherCopy: boolean;
}

const COMMON_MANUALS = ['/usr/local/share/man', '/usr/share/man'];
/** The stubs in macOS's /usr/bin, such as `clang` and `git`, have their pages where the developer tools are. */
const SYSTEM_MANUALS: Readonly<Record<Platform, readonly string[]>> = {
  linux: COMMON_MANUALS,
  darwin: [
    '/opt/homebrew/share/man',
    ...COMMON_MANUALS,
    '/Library/Developer/CommandLineTools/usr/share/man',
    '/Applications/Xcode.app/Contents/Developer/usr/share/man',
    '/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/share/man',
  ],
};
/** Many packages install into these. */
const SHARED_PREFIX = /\/(?:usr(?:\/local)?|opt\/homebrew)$/;
const PAGE_SUFFIX = /\.[168][a-z]*(?:\.gz)?$/;
const INCLUDE = /^\.so[ \t]+(\S+).*$/gm;
const MAX_INCLUDES = 64;

/** The command that a file is the page of. */
export function pageName(fileName: string): string | undefined {
  const suffix = PAGE_SUFFIX.exec(fileName);
  return suffix ? fileName.slice(0, suffix.index) : undefined;
}

/** Candidates, best first. Lazy, since each place that is looked in must be checked again on every TAB. */
export function* findPages({ host, name, path }: Target): Generator<PageFile> {
  const chain = host.linkChain(path);
  const names = [...new Set([name, ...chain.map((each) => basename(each)).reverse()])];
  const seen = new Set<string>();
  const ofOtherCopies: PageFile[] = [];
  for (const manual of manualDirectories(host, chain)) {
    if (seen.has(manual)) continue;
    seen.add(manual);
    const sections = sectionsIn(host, manual, path);
    for (const each of names) {
      const page = pageIn(host, manual, each, sections);
      if (!page) continue;
      const file = { name: each, path: page, otherCopy: hasOtherCopy(host, manual, each, chain) };
      if (file.otherCopy) ofOtherCopies.push(file);
      else yield file;
    }
  }
  yield* ofOtherCopies;
}

function* manualDirectories(host: Host, chain: readonly string[]): Generator<string> {
  const directories = chain.map((each) => dirname(each)).reverse();
  const prefixes = directories.filter((each) => /\/(?:s?bin|games|libexec)$/.test(each)).map((each) => dirname(each));
  const system = SYSTEM_MANUALS[host.platform].map((each) => host.underRoot(each));
  // Homebrew links GNU's `gls` as `gnubin/ls`, and its page as `gnuman/man1/ls.1`.
  for (const each of directories) if (basename(each) === 'gnubin') yield join(dirname(each), 'gnuman');
  for (const prefix of prefixes.filter((each) => each !== host.root)) {
    yield join(prefix, 'share/man');
    if (prefix !== host.underRoot('/usr')) yield join(prefix, 'man');
  }
  // An unpacked release keeps its pages next to the program.
  if (!prefixes.includes(dirname(directories[0] as string))) yield join(directories[0] as string, 'man');
  const entries = host.variable('MANPATH')?.split(':') ?? [''];
  for (const entry of entries) yield* isAbsolute(entry) ? [host.underRoot(entry)] : entry === '' ? system : [];
  yield* system;
}

function pageIn(host: Host, manual: string, name: string, sections: readonly string[]): string | undefined {
  for (const section of sections) {
    const file = host.list(join(manual, section), name).find((each) => pageName(each) === name);
    if (file) return join(manual, section, file);
  }
  return undefined;
}

/** The system's own manual has every section. Of any other, one look spares several for each name. */
function sectionsIn(host: Host, manual: string, programPath: string): string[] {
  const wanted = programPath.includes('/sbin/') ? ['man8', 'man1'] : ['man1', 'man8', 'man6'];
  if (manual === host.underRoot('/usr/share/man')) return wanted;
  const present = host.list(manual, 'man');
  return wanted.filter((section) => present.includes(section));
}

function hasOtherCopy(host: Host, manual: string, name: string, chain: readonly string[]): boolean {
  const prefix = manual.replace(/(?:\/share)?\/(?:gnu)?man\/?$/, '');
  const places = ['bin', 'sbin'].map((directory) => join(prefix, directory, name));
  const isInOwnTree = !SHARED_PREFIX.test(prefix) && chain.some((each) => each.startsWith(`${prefix}/`));
  if (isInOwnTree || places.some((place) => chain.includes(place))) return false;
  return places.some((place) => host.kind(place) === 'file' && host.stamp(place) !== host.stamp(chain[0] as string));
}

/** A page's source, with each file that it includes by `.so` in place once. Undefined if it cannot be read. */
export function readPage(host: Host, path: string): string | undefined {
  const seen = new Set<string>();
  let bytesLeft: number = LIMITS.textBytes;
  const read = (file: string): string | undefined => {
    if (seen.has(file) || bytesLeft <= 0) return undefined;
    seen.add(file);
    const bytes = uncompressed(host.readWhole(file), bytesLeft);
    bytesLeft -= bytes?.length ?? 0;
    return bytes && decodeText(bytes).replace(INCLUDE, (_, name: string) => include(file, name) ?? '');
  };
  const includes = new Budget(MAX_INCLUDES, { doing: 'reading its manual page', unit: 'included files' });
  const include = (from: string, name: string): string | undefined => {
    if (!includes.spend()) return undefined;
    const place = isAbsolute(name) ? host.underRoot(name) : join(dirname(from), name.includes('/') ? '..' : '', name);
    const found = [`${place}.gz`, place].find((each) => host.kind(each) === 'file');
    return found && read(found);
  };
  return read(path);
}

function uncompressed(bytes: Buffer | undefined, maxOutputLength: number): Buffer | undefined {
  if (bytes?.[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    // The last four bytes give the size, so that one buffer of just that size will do.
    const chunkSize = Math.min(bytes.readUInt32LE(bytes.length - 4), maxOutputLength) + 64;
    return gunzipSync(bytes, { maxOutputLength, chunkSize });
  } catch {
    return undefined;
  }
}
