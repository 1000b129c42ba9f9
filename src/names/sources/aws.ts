import type { FileFormat } from '../../host/remembered.js';
import { MIB } from '../data.js';
import { type Name, named, type Search } from '../search.js';

/** The files hold keys, so only the headings of their sections are kept. */
const SECTIONS: FileFormat<string[]> = {
  maxBytes: 4 * MIB,
  parse: (text) => [...text.matchAll(/^[ \t]*\[([^\]\n]+)\]/gm)].map(([, heading = '']) => heading.trim()),
};

export function awsProfiles(search: Search): Name[] {
  const sectionsOf = (place: string): string[] => search.read(search.places(place)[0], SECTIONS) ?? [];
  // Beside profiles, the configuration has sections such as `[sso-session work]`.
  const configured = sectionsOf(`\${AWS_CONFIG_FILE:-~/.aws/config}`)
    .filter((heading) => /^(?:default$|profile\s)/.test(heading))
    .map((heading) => heading.replace(/^profile\s+/, '').replace(/^(["'])(.*)\1$/, '$2'));
  return named([...configured, ...sectionsOf(`\${AWS_SHARED_CREDENTIALS_FILE:-~/.aws/credentials}`)]);
}
