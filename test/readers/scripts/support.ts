import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { analyze } from '../../../src/index.js';
import { FIXTURES } from '../../support/compile.js';
import { specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';

export const SCRIPTS = join(FIXTURES, 'scripts');

export const fixture = (name) => specOf(join(SCRIPTS, name));

/** The offered spellings as one line, in the order that `spellings` gives. */
export const offered = (spec) => spellings(spec).join(' ');

export const sorted = (line) => line.split(' ').filter(Boolean).sort().join(' ');

/** Each subcommand, at any depth, with its spellings. */
export function subcommandsOf({ subcommands }, path = '') {
  return Object.assign(
    {},
    ...subcommands
      .filter(({ hidden }) => !hidden)
      .map((each) => ({
        [path + [each.name, ...(each.aliases ?? [])].join('|')]: offered(each),
        ...subcommandsOf(each, `${path}${each.name} `),
      })),
  );
}

/** Lays out `files`, in which `@@` is their directory, and analyzes one of them with `bin` first on the PATH. */
export function machine(files, variables = {}) {
  const root = scratch();
  write(root, files);
  const environment = {
    cwd: root,
    variables: { PATH: `${root}/bin:/usr/bin:/bin`, HOME: join(root, 'home'), ...variables },
  };
  return {
    root,
    environment,
    read: (path, options = {}) => analyze(join(root, path), { man: false, environment, ...options }),
  };
}

/** A content that starts with `-> ` makes a symbolic link. */
export function write(root, files) {
  for (const [name, template] of Object.entries(files)) {
    const [path, content] = [join(root, name), template.replaceAll('@@', root)];
    mkdirSync(dirname(path), { recursive: true });
    if (content.startsWith('-> ')) symlinkSync(content.slice(3), path);
    else writeFileSync(path, content, { mode: 0o755 });
  }
}

export async function offeredBy(files, path = 'bin/tool', variables = {}) {
  return offered((await machine(files, variables).read(path)).spec);
}

/** The rank of the best finding for a script's text. */
export async function rankOf(text) {
  return (await machine({ tool: text }).read('tool')).findings[0]?.rank;
}
