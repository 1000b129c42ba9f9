import { readFileSync, realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { analyze } from '../../src/analyze.js';
import { findCommand } from '../../src/host/lookups.js';
import { OpenFile } from '../../src/host/open-file.js';
import { ARCHITECTURES } from '../../src/native/arch/architectures.js';
import { isImage, openImage } from '../../src/native/image/open-image.js';
import { placedLayers } from '../../src/overlay/overlay.js';
import { parseShebang } from '../../src/readers/scripts/shebang.js';
import { withDescendants } from '../../src/spec/tree.js';
import { gapsIn } from '../../src/spec/warning.js';
import { installedBuild } from '../build.js';
import { columns, count } from '../format.js';
import { shellEnvironment } from '../shell-environment.js';

/** The package's version, in the paths that npm, pip, RubyGems, Homebrew and Nix install to. */
const NPM_PACKAGE = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/;
const VERSION_IN_PATH = /\/(?:Cellar\/[^/]+\/|gems\/[^/]*?-|store\/[^/]*?-)(\d[\w.]*)\//;
const FIRST_LINE_BYTES = 256;

/** Prints what a maintainer needs. It holds no path, and of the program's own text no name, value or description. */
export async function printBugReport(command: string): Promise<void> {
  const environment = shellEnvironment();
  const path = findCommand(command, environment);
  if (path === undefined) throw new Error(`${command}: command not found`);
  const { spec, findings, error } = await analyze(path, { environment, thorough: true });
  const { version, build } = installedBuild();
  const commands = withDescendants(spec);
  const options = commands.flatMap((each) => each.options);
  const gaps = gapsIn(spec).map(
    ({ cause, text, path: { length } }) => `${cause}${length ? ', in a subcommand' : ''}: ${text}`,
  );
  const ranks = findings.map(
    (each) => `${each.rank}: ${count(each.options.length, 'option')}, ${count(each.subcommands.length, 'subcommand')}`,
  );
  const list = (label: string, items: string[]): [string, string][] =>
    (items.length > 0 ? items : ['none']).map((item, at) => [at === 0 ? label : '', withoutPaths(item)]);
  const rows: [string, string][] = [
    ['optenum', `${version} (${build}), on Node ${process.versions.node}, ${process.platform} ${process.arch}`],
    ['shell', basename(process.env.SHELL ?? 'unknown')],
    ['program', `${basename(command)}, version ${packageVersion(realpathSync(path)) ?? 'unknown'}`],
    ['language', languageOf(path)],
    ...list('parsers', [...new Set(options.map(({ source }) => source))]),
    [
      'found',
      `${count(options.length, 'option')} in ${count(commands.length, 'command')}, ${spec.coverage ?? 'partial'}`,
    ],
    ...list('readings', ranks),
    ...list('gaps', [...new Set(gaps)]),
    ...(error === undefined ? [] : list('error', [error])),
    ...list('laid over', [...new Set(placedLayers(basename(command), environment).map(({ origin }) => origin))]),
  ];
  console.log(columns(rows).join('\n'));
}

function withoutPaths(text: string): string {
  return text.replace(/(?<![\w.])(?:~|\.{1,2})?\/.*/, '(a path)');
}

function packageVersion(realPath: string): string | undefined {
  try {
    const home = NPM_PACKAGE.exec(realPath)?.[0];
    const version = home
      ? JSON.parse(readFileSync(`${home}/package.json`, 'utf8')).version
      : VERSION_IN_PATH.exec(realPath)?.[1];
    return /^\d[\w.+-]*$/.exec(String(version))?.[0];
  } catch {
    return undefined;
  }
}

function languageOf(path: string): string {
  let file: OpenFile | undefined;
  try {
    file = new OpenFile(path);
    const size = `${Math.ceil(file.size / 1024)} KiB`;
    if (isImage(file)) return `compiled for ${openImage(file, ARCHITECTURES).machineName}, ${size}`;
    const shebang = parseShebang(file.read(0, FIRST_LINE_BYTES).toString());
    return `${shebang ? `a script for ${basename(shebang.interpreter)}` : 'a file with no first line'}, ${size}`;
  } catch {
    return 'unknown';
  } finally {
    file?.close();
  }
}
