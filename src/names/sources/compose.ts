import { basename, dirname, join, resolve } from 'node:path';
import type { FileFormat } from '../../host/remembered.js';
import { entriesAt, itemsAt, MIB, textsAt, YAML_FILE } from '../data.js';
import { type Name, named, type Search } from '../search.js';

const COMPOSE_FILES = ['compose.yaml', 'compose.yml', 'docker-compose.yml', 'docker-compose.yaml'];

/** A `.env` file holds credentials, so this one variable is all that is kept. */
const ENV_FILE: FileFormat<string[]> = {
  maxBytes: MIB,
  parse: (text) => /^(?:export )?COMPOSE_FILE ?= ?["']?([^\s"']+)/m.exec(text)?.[1]?.split(':') ?? [],
};

function composeFiles(search: Search): string[] {
  const given = search.givenPaths('compose-file') ?? search.places('$COMPOSE_FILE');
  if (given.length > 0) return given;
  const listed = search.read(join(search.directory, '.env'), ENV_FILE) ?? [];
  if (listed.length > 0) return listed.map((each) => resolve(search.directory, each));
  const main = search.nearest(COMPOSE_FILES);
  if (!main) return [];
  const stem = basename(main).replace(/\.ya?ml$/, '');
  const override = search.firstIn(dirname(main), [`${stem}.override.yml`, `${stem}.override.yaml`]);
  return override ? [main, override] : [main];
}

function servicesOf(search: Search): [string, unknown][] {
  const paths = new Set(composeFiles(search));
  const services: [string, unknown][][] = [];
  for (const path of paths) {
    const data = search.read(path, YAML_FILE);
    services.push(entriesAt(data, 'services'));
    const included = itemsAt(data, 'include').flatMap((each) => [...textsAt(each), ...textsAt(each, 'path')]);
    for (const each of included) paths.add(resolve(dirname(path), each));
  }
  return services.flat();
}

export function composeServices(search: Search): Name[] {
  return named(servicesOf(search).map(([name]) => name));
}

export function composeProfiles(search: Search): Name[] {
  return named(servicesOf(search).flatMap(([, service]) => textsAt(service, 'profiles')));
}
