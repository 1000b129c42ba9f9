import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scratch } from './scratch.js';

const CACHE = resolve(import.meta.dirname, '../../node_modules/.cache/debian-13');
const SOURCE = 'deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian';

/**
 * Unpacks Debian 13's packages of these names and returns the root, for libraries that Debian 12 lacks or has in an
 * older version. A name can end in an architecture, as in `libc6:arm64`. Nothing is installed. They are downloaded once.
 * `release` names a later one, for a package that Debian 13 lacks too.
 */
export function newerPackages(names, { dependencies = true, release = 'trixie' } = {}) {
  const root = join(CACHE, createHash('sha256').update(`${dependencies} ${names}`).digest('hex').slice(0, 16));
  if (existsSync(root)) return root;
  const work = scratch();
  const archives = join(work, 'archives');
  for (const directory of ['lists/partial', 'archives/partial', 'none'])
    mkdirSync(join(work, directory), { recursive: true });
  writeFileSync(join(work, 'sources.list'), `${SOURCE} ${release} main\n`);
  const settings = [
    `Dir::Etc::SourceList=${work}/sources.list`,
    `Dir::Etc::SourceParts=${work}/none`,
    `Dir::State::Lists=${work}/lists`,
    'Dir::State::status=/dev/null',
    `Dir::Cache=${work}`,
    'Acquire::Languages=none',
    'APT::Sandbox::User=root',
    ...names.flatMap((name) => name.split(':').slice(1)).map((architecture) => `APT::Architectures::=${architecture}`),
  ].flatMap((setting) => ['-o', setting]);
  const apt = (...words) => execFileSync('apt-get', ['-qq', ...settings, ...words], { cwd: archives, stdio: 'pipe' });
  apt('update');
  apt(...(dependencies ? ['install', '-y', '--download-only', '--no-install-recommends'] : ['download']), ...names);

  // Another test file may be unpacking the same packages.
  const partial = `${root}.${process.pid}`;
  mkdirSync(partial, { recursive: true });
  for (const file of readdirSync(archives).filter((name) => name.endsWith('.deb')))
    execFileSync('dpkg-deb', ['-x', join(archives, file), partial]);
  if (existsSync(root)) rmSync(partial, { recursive: true });
  else renameSync(partial, root);
  return root;
}
