import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FIXTURES } from './compile.js';
import { newerPackages } from './newer-debian.js';
import { scratch } from './scratch.js';

/** rustc with all that it loads, but without the C compiler that it depends on: ours will do. */
const COMPILER = `rustc libstd-rust-1.85 libstd-rust-dev libstd-rust-dev:arm64 libllvm19 libc6 libgcc-s1 libstdc++6
  libedit2 libffi8 libxml2 libz3-4 libzstd1 zlib1g libbsd0 libtinfo6 liblzma5 libmd0`.split(/\s+/);
const CRATES = `anstyle clap-lex clap-builder getopts unicode-width lexopt pico-args
  argh argh-derive argh-shared syn quote proc-macro2 unicode-ident`.split(/\s+/);
const LINKERS = { x86_64: 'cc', aarch64: 'aarch64-linux-gnu-gcc' };

interface LibrarySettings {
  crates?: string[];
  features?: string[];
  edition?: string;
  flags?: string[];
  isMacro?: boolean;
  /** By file of the crate, a change to make to a copy of it. */
  edits?: Record<string, (source: string) => string>;
}

/** Builds with Debian 13's compiler and crates, for one machine. Debian 12's lay structs out in another way. */
export function newerRust(machine: keyof typeof LINKERS = 'x86_64', directory: string = scratch()) {
  const root = newerPackages([...COMPILER, ...CRATES.map((name) => `librust-${name}-dev`)], { dependencies: false });
  const libraries = join(root, 'usr/lib/x86_64-linux-gnu');
  const registry = join(root, 'usr/share/cargo/registry');
  const rustc = (flags: string[], crates: string[]): void => {
    const loader = ['--library-path', libraries, join(root, 'usr/bin/rustc'), '--sysroot', join(root, 'usr')];
    const target = ['--target', `${machine}-unknown-linux-gnu`, '-C', `linker=${LINKERS[machine]}`, '-L', directory];
    // A macro is a shared library, and `proc_macro` comes with the compiler.
    const fileOf = (name) => ['rlib', 'so'].map((ending) => `${directory}/lib${name}.${ending}`).find(existsSync);
    const uses = crates.flatMap((name) => ['--extern', fileOf(name) ? `${name}=${fileOf(name)}` : name]);
    // The variable allows unstable flags.
    const env = { ...process.env, RUSTC_BOOTSTRAP: '1' };
    execFileSync(join(libraries, 'ld-linux-x86-64.so.2'), [...loader, ...target, ...uses, ...flags], {
      env,
      stdio: 'pipe',
    });
  };
  return {
    directory,
    /** Unoptimized, as optimizing clap takes a minute. Its generic code is optimized with the program's. */
    library(
      name: string,
      { crates = [], features = [], edition = '2021', flags = [], edits = {}, isMacro = false }: LibrarySettings = {},
    ): void {
      const folder = readdirSync(registry).find((each) => each.replace(/-[\d.]+$/, '').replace('-', '_') === name);
      const copy = join(directory, 'crates', `${folder}`);
      cpSync(join(registry, `${folder}`), copy, { recursive: true });
      for (const [file, edit] of Object.entries(edits))
        writeFileSync(join(copy, file), edit(readFileSync(join(copy, file), 'utf8')));
      const settings = [...features.flatMap((feature) => ['--cfg', `feature="${feature}"`]), ...flags];
      const kind = [
        `--crate-type=${isMacro ? 'proc-macro' : 'rlib'}`,
        '--crate-name',
        name,
        '--edition',
        edition,
        '-Cdebug-assertions=off',
      ];
      rustc([join(copy, 'src/lib.rs'), ...kind, ...settings, '--cap-lints=allow', '--out-dir', directory], crates);
    },
    program(source: string, name: string, crates: string[], flags: string[] = []): string {
      const path = join(directory, name);
      const file = join(FIXTURES, 'languages/rust/newer', source);
      rustc([file, '--edition=2021', '-O', '-Cstrip=symbols', ...flags, '-o', path], crates);
      return path;
    },
  };
}
