import { compile } from '../../support/compile.js';
import { specOf, spellings } from '../../support/options.js';

const ARM = 'aarch64-linux-gnu-gcc';

/** Ways to build a program that each change how its calls and tables look. All are stripped. */
export const BUILDS = {
  'gcc -O0': ['gcc', '-O0'],
  'gcc -O2': ['gcc', '-O2'],
  'gcc -O3, no PIE': ['gcc', '-O3', '-no-pie', '-fno-pie'],
  'clang -O0': ['clang', '-O0'],
  'clang -O2': ['clang', '-O2'],
  'AArch64 gcc -O0': [ARM, '-O0'],
  'AArch64 gcc -O2': [ARM, '-O2'],
  'AArch64 clang -O2': ['clang', '-O2', '--target=aarch64-linux-gnu', '-fuse-ld=lld'],
};

export const RARER_BUILDS = {
  'gcc -O1': ['gcc', '-O1'],
  'gcc -Os': ['gcc', '-Os'],
  'gcc LTO': ['gcc', '-O2', '-flto'],
  'gcc -fno-plt': ['gcc', '-O2', '-fno-plt'],
  'gcc CET': ['gcc', '-O2', '-fcf-protection=full', '-Wl,-z,ibtplt,-z,now'],
  'gcc RELR': ['gcc', '-O2', '-Wl,-z,pack-relative-relocs'],
  'gcc AVX2': ['gcc', '-O3', '-march=x86-64-v3'],
  'gcc hardened': ['gcc', '-O2', '-D_FORTIFY_SOURCE=2', '-fstack-protector-all', '-fstack-clash-protection'],
  'gcc without unwind tables': ['gcc', '-O2', '-fno-asynchronous-unwind-tables'],
  'clang -O3 LTO, lld': ['clang', '-O3', '-flto', '-fuse-ld=lld'],
  'lld retpoline': ['clang', '-O2', '-fuse-ld=lld', '-Wl,-z,retpolineplt'],
  'lld retpoline, bound at once': ['clang', '-O2', '-fuse-ld=lld', '-Wl,-z,retpolineplt,-z,now'],
  'clang -fno-plt, no PIE': ['clang', '-O1', '-fno-plt', '-no-pie', '-fno-pie'],
  'AArch64 BTI and PAC': [ARM, '-O2', '-mbranch-protection=standard', '-Wl,-z,force-bti,-z,pac-plt'],
  'AArch64 no PIE': [ARM, '-O2', '-no-pie', '-fno-pie'],
  'AArch64 -fno-plt': [ARM, '-O2', '-fno-plt'],
  'AArch64 literal pools': [ARM, '-O2', '-mcmodel=large', '-no-pie', '-fno-pie'],
  'AArch64 tiny model': [ARM, '-O2', '-mcmodel=tiny'],
};

export function build(fixture, [compiler, ...flags], more = [], output = undefined) {
  return compile(`binary/${fixture}.c`, { compiler, flags: [...flags, '-s', '-w', ...more], output });
}

/** The offered spellings, as `spellings` marks them, in one string. */
export async function offered(program, options = {}) {
  return spellings(await specOf(program, options)).join(' ');
}
