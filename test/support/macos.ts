import { execFileSync } from 'node:child_process';
import { basename, join, resolve } from 'node:path';
import { FIXTURES } from './compile.js';
import { newerPackages } from './newer-debian.js';
import { scratch } from './scratch.js';

const SYSTEM = join(FIXTURES, 'macho');
const HEADERS = ['ctype.h', 'getopt.h', 'pwd.h', 'stdio.h', 'stdlib.h', 'string.h', 'unistd.h'];
const headers = scratch(Object.fromEntries(HEADERS.map((name) => [name, '#include "libc.h"\n'])));

/** Debian 12's linker cannot write chained fixups. This is Debian 13's, with all that it loads. */
const NEWER_LINKER =
  `lld-19 libllvm19 libc6 libgcc-s1 libstdc++6 libedit2 libffi8 libxml2 libz3-4 libzstd1 zlib1g libbsd0
  libtinfo6 liblzma5 libmd0`.split(/\s+/);

function newerLinker(): string[] {
  const root = newerPackages(NEWER_LINKER, { dependencies: false });
  const libraries = join(root, 'usr/lib/x86_64-linux-gnu');
  const loader = [join(libraries, 'ld-linux-x86-64.so.2'), '--library-path', libraries];
  return [...loader, join(root, 'usr/lib/llvm-19/bin/lld'), '-flavor', 'darwin', '-fixup_chains'];
}

interface MacSettings {
  arch?: string;
  isChained?: boolean;
  flags?: string[];
  linkFlags?: string[];
  output?: string;
}

/** Compiles a C file (absolute, or under test/fixtures) for macOS. A program exports nothing, as if it were stripped. */
export function compileForMac(source: string, settings: MacSettings = {}): string {
  const { arch = 'arm64', isChained = false, flags = ['-O2'], linkFlags = [] } = settings;
  const { output = join(scratch(), basename(source, '.c')) } = settings;
  const object = join(scratch(), 'code.o');
  const target = [`--target=${arch}-apple-macos12`, '-nostdlibinc', '-w', `-I${headers}`, `-I${SYSTEM}`];
  execFileSync('clang', [...target, ...flags, '-c', resolve(FIXTURES, source), '-o', object], { stdio: 'pipe' });
  const [linker = '', ...words] = isChained ? newerLinker() : ['lld', '-flavor', 'darwin'];
  const system = ['-arch', arch, '-platform_version', 'macos', '12.0', '12.0', `-L${SYSTEM}`, '-lSystem'];
  const exported = linkFlags.includes('-dylib') ? [] : ['-exported_symbol', '__mh_execute_header'];
  execFileSync(linker, [...words, ...system, ...exported, ...linkFlags, object, '-o', output], { stdio: 'pipe' });
  return output;
}

/** One file with the code of several, for different machines. */
export function universal(...parts: string[]): string {
  const output = join(scratch(), basename(parts[0] as string));
  execFileSync('llvm-lipo-14', ['-create', ...parts, '-output', output], { stdio: 'pipe' });
  return output;
}
