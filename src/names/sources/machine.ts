import { networkInterfaces as addressedInterfaces } from 'node:os';
import { pathDirectories } from '../../host/lookups.js';
import { THIS_SYSTEM } from '../../host/system.js';
import { type Name, named, type Search } from '../search.js';

// Names that are the entries of well-known directories.

const UNIT_ROOTS = ['/etc', '/run', '/usr/local/lib', '/usr/lib', '/lib'];
const USER_UNIT_ROOTS = [`\${XDG_CONFIG_HOME:-~/.config}`, `\${XDG_DATA_HOME:-~/.local/share}`];
/** Not a template such as `getty@.service`, which is no unit until it has an instance. */
const UNIT = /[^@]\.(?:service|socket|target|timer|mount|automount|path|slice|swap)$/;

function entriesOf(search: Search, directory: string): string[] {
  const { files, directories } = search.list(directory);
  return [...files, ...directories];
}

export function systemdUnits(search: Search): Name[] {
  const directories =
    search.given('user-units').length > 0
      ? [...USER_UNIT_ROOTS, ...UNIT_ROOTS].flatMap((root) => search.places(`${root}/systemd/user`))
      : [
          ...UNIT_ROOTS.map((root) => `${root}/systemd/system`),
          '/run/systemd/generator',
          '/run/systemd/generator.late',
        ];
  const units = directories.flatMap((directory) => {
    const { files, directories: inner } = search.list(directory);
    // An instance of a template is only a link in the directory of the unit that wants it.
    const wanted = inner
      .filter((name) => name.endsWith('.wants'))
      .flatMap((name) => search.list(`${directory}/${name}`).files);
    return [...files, ...wanted.filter((name) => name.includes('@'))];
  });
  return named(units.filter((name) => UNIT.test(name)));
}

export function rustToolchains(search: Search): Name[] {
  return named(search.places(`\${RUSTUP_HOME:-~/.rustup}/toolchains`).flatMap((each) => entriesOf(search, each)));
}

export function networkInterfaces(search: Search): Name[] {
  // macOS has no directory of them, and tells only of those that have an address.
  if (THIS_SYSTEM.platform === 'darwin') return named(Object.keys(addressedInterfaces()));
  const DIRECTORY = '/sys/class/net';
  return named(entriesOf(search, DIRECTORY).filter((name) => search.isDirectory(`${DIRECTORY}/${name}`)));
}

export function commands(search: Search): Name[] {
  const names = pathDirectories(search.asker.environment).flatMap((directory) => search.list(directory).files);
  return named(names.filter((name) => !name.startsWith('.')));
}
