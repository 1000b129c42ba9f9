import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { FIXTURES } from './compile.js';
import { newerPackages } from './newer-debian.js';
import { scratch } from './scratch.js';

/** rustc with all that it loads, but without the C compiler that it depends on: ours will do. */
const COMPILER = `rustc libstd-rust-1.85 libstd-rust-dev libstd-rust-dev:arm64 libllvm19 libc6 libgcc-s1 libstdc++6
  libedit2 libffi8 libxml2 libz3-4 libzstd1 zlib1g libbsd0 libtinfo6 liblzma5 libmd0`.split(/\s+/);
const CRATES = ['anstyle', 'clap-lex', 'clap-builder', 'getopts', 'unicode-width', 'lexopt', 'pico-args'];
const LINKERS = { x86_64: 'cc', aarch64: 'aarch64-linux-gnu-gcc' };

/** Builds with Debian 13's compiler and crates, for one machine. Debian 12's lay structs out in another way. */
export function newerRust(machine: keyof typeof LINKERS = 'x86_64', directory: string = scratch()) {
  const root = newerPackages([...COMPILER, ...CRATES.map((name) => `librust-${name}-dev`)], { dependencies: false });
  const libraries = join(root, 'usr/lib/x86_64-linux-gnu');
  const registry = join(root, 'usr/share/cargo/registry');
  const rustc = (flags: string[], crates: string[]): void => {
    const loader = ['--library-path', libraries, join(root, 'usr/bin/rustc'), '--sysroot', join(root, 'usr')];
    const target = ['--target', `${machine}-unknown-linux-gnu`, '-C', `linker=${LINKERS[machine]}`, '-L', directory];
    const uses = crates.flatMap((name) => ['--extern', name]);
    execFileSync(join(libraries, 'ld-linux-x86-64.so.2'), [...loader, ...target, ...uses, ...flags], { stdio: 'pipe' });
  };
  return {
    /** Unoptimized, as optimizing clap takes a minute. Its generic code is optimized with the program's. */
    library(name: string, { crates = [] as string[], features = [] as string[], edition = '2021' } = {}): void {
      const folder = readdirSync(registry).find((each) => each.replace(/-[\d.]+$/, '').replace('-', '_') === name);
      const settings = features.flatMap((feature) => ['--cfg', `feature="${feature}"`]);
      const kind = ['--crate-type=rlib', '--crate-name', name, '--edition', edition, '-Cdebug-assertions=off'];
      rustc(
        [join(registry, `${folder}/src/lib.rs`), ...kind, ...settings, '--cap-lints=allow', '--out-dir', directory],
        crates,
      );
    },
    program(source: string, name: string, crates: string[], flags: string[] = []): string {
      const path = join(directory, name);
      rustc(
        [join(FIXTURES, 'languages/rust', source), '--edition=2021', '-O', '-Cstrip=symbols', ...flags, '-o', path],
        crates,
      );
      return path;
    },
  };
}
