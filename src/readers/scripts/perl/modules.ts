import { basename, dirname, join } from 'node:path';
import { isWithin } from '../../../gaps/budget.js';
import type { Host } from '../../../host/host.js';
import { directoriesIn, onHost } from '../files.js';
import type { ScriptSource } from '../model.js';
import { readOwnText } from '../users-files.js';

/** Each one is tokenized whole, and a parser is seldom far from the script. */
const MAX_MODULES = 24;
/** A script with no more code than this is taken to do nothing but start a module. */
const MAX_STARTER_LINES = 40;
const USE = /^[ \t]*(?:use|require)[ \t]+([A-Z][\w:]*)/gm;

/**
 * The modules that make up the program, as against the libraries that it uses: those in a directory that the script
 * names, those named after it, the one that a short script only starts, and what they use from their own namespace.
 */
export function ownModules(host: Host, script: ScriptSource, interpreter: string | undefined): ScriptSource[] {
  const code = script.text.replace(/^=[a-z][\s\S]*?(?:^=cut|$(?![\s\S]))|^__END__[\s\S]*/gm, '');
  const isStarter = (code.match(/^[ \t]*[^#\s]/gm)?.length ?? 0) <= MAX_STARTER_LINES;
  const simplify = (name: string) => name.toLowerCase().replace(/\.pl$|^app::|[^a-z0-9]/g, '');
  const isOwn = (name: string) =>
    simplify(basename(script.path)) === simplify(name) ||
    simplify(basename(script.path)) === simplify(name.replace(/^App::/, '').split('::')[0] ?? '') ||
    (isStarter && new RegExp(`\\b${name}(?:->|::)(?:new|run|main|start|go)`).test(code));
  const named = namedDirectories(host, code, dirname(script.path));
  const wanted = [...code.matchAll(USE)]
    .map(([, name = '']) => ({ name, anywhere: isOwn(name) }))
    .filter(({ anywhere }) => anywhere || named.length > 0);
  const installed = wanted.some(({ anywhere }) => anywhere) ? includePath(host, interpreter) : [];
  const found = new Map<string, ScriptSource>();
  for (const { name, anywhere } of wanted) {
    if (found.has(name)) continue;
    const path = [...named, ...(anywhere ? installed : [])]
      .map((directory) => join(directory, `${name.replaceAll('::', '/')}.pm`))
      .find((candidate) => host.kind(candidate) === 'file');
    const text = path && readOwnText(host, script.path, path);
    if (!path || !text) continue;
    if (!isWithin(found.size + 1, MAX_MODULES, { doing: 'looking for the parser', unit: 'modules' })) break;
    found.set(name, { path, text, language: 'perl' });
    for (const [, used = ''] of text.matchAll(USE))
      if (used.startsWith(`${name}::`)) wanted.push({ name: used, anywhere });
  }
  return [...found.values()];
}

/** Those of `use lib`, where `$FindBin::Bin` and its like are the script's directory. */
function namedDirectories(host: Host, code: string, home: string): string[] {
  return [...code.matchAll(/^[ \t]*use[ \t]+lib\b([^;]*)/gm)].flatMap(([, list = '']) => {
    const resolved = list.replace(
      /(?:\$\{?(?:FindBin::)?(?:Real)?Bin\}?|dirname\((?:__FILE__|\$0)\))(?:\s*\.\s*["'])?/g,
      home,
    );
    return (resolved.match(/(?<![\w}])\/[^\s"'),]*/g) ?? []).flatMap((directory) => onHost(host, directory) ?? []);
  });
}

function includePath(host: Host, interpreter: string | undefined): string[] {
  const prefix = interpreter ? dirname(dirname(host.realPath(interpreter))) : host.underRoot('/usr');
  const bases = [
    'local/share/perl',
    'local/share/perl5',
    'share/perl5',
    'share/perl5/vendor_perl',
    'share/perl5/site_perl',
    'share/perl5/core_perl',
    'share/perl',
    'lib/site_perl',
    'lib/perl5/site_perl',
    'lib/perl5',
    'lib',
  ];
  const withVersions = (base: string) => [base, ...host.list(base, '5.').map((version) => join(base, version))];
  return [...directoriesIn(host.variable('PERL5LIB')), ...bases.flatMap((base) => withVersions(join(prefix, base)))];
}
