import { decodeText } from '../../../../host/decode-text.js';
import type { Host } from '../../../../host/host.js';
import type { OptionSpec } from '../../../../spec/model.js';

const ITEM = /^\s*(\S+)\s+(?:alias|exec)\s+(--\S+|-\S)\s+(.*)$/gm;
const LEFT_BY_PACKAGE_MANAGERS = /\.rpm(?:new|save)$/;

function defaultConfigurationFiles(host: Host): string[] {
  const directory = host.underRoot('/etc/popt.d');
  const dropIns = host.list(directory).filter((name) => !name.startsWith('.') && !LEFT_BY_PACKAGE_MANAGERS.test(name));
  const home = host.root === '/' ? host.variable('HOME') : undefined;
  return [
    host.underRoot('/etc/popt'),
    ...dropIns.map((name) => `${directory}/${name}`),
    ...(home ? [`${home}/.popt`] : []),
  ];
}

function attribute(expansion: string, name: string): string | undefined {
  const match = new RegExp(`--POPT${name}=\\$?(?:"([^"]*)"|'([^']*)'|(\\S+))`).exec(expansion);
  return match?.slice(1).find((text) => text !== undefined);
}

/** The options that lines such as `app alias --all -a -b` add to an application. */
export function configuredAliases(application: string, host: Host): OptionSpec[] {
  const texts = defaultConfigurationFiles(host)
    .flatMap((path) => host.readWhole(path) ?? [])
    .map(decodeText);
  return texts
    .flatMap((text) => [...text.replaceAll('\\\n', ' ').matchAll(ITEM)])
    .filter(([, owner]) => owner === application)
    .map(([, , name = '', expansion = '']) => {
      const argumentName = attribute(expansion, 'args');
      return {
        names: [name],
        // `!#:+` in the expansion is replaced by the next word.
        argument: argumentName !== undefined || expansion.includes('!#:+') ? 'required' : 'none',
        argumentName,
        description: attribute(expansion, 'desc') ?? `alias for ${expansion}`,
        source: 'popt',
      };
    });
}
