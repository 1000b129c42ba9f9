import { basename, dirname, join } from 'node:path';
import type { Host } from '../../../../host/host.js';
import { directoriesIn, onHost, readText } from '../../files.js';
import { once } from '../../text.js';
import { familyOf } from './names.js';

const GEM_DIRECTORY = /^(.+?)-(\d[\w.]*)(?:-[a-z][\w-]*)?$/;

const newestFirst = (a: string, b: string): number => {
  const [first = [], second = []] = [a, b].map((version) => version.match(/\d+/g)?.map(Number));
  const at = first.findIndex((part, position) => part !== second[position]);
  return at < 0 ? second.length - first.length : (second[at] ?? 0) - (first[at] ?? 0);
};

/** An installed gem. */
export class Gem {
  private readonly specification = once(() => {
    const [home, file] = [dirname(dirname(this.directory)), `${basename(this.directory)}.gemspec`];
    return (
      ['specifications', 'specifications/default']
        .map((each) => readText(this.host, join(home, each, file)))
        .find(Boolean) ?? ''
    );
  });

  constructor(
    private readonly host: Host,
    readonly directory: string,
  ) {}

  get libraries(): string[] {
    const listed = /\.require_paths = \[(.*)\]/.exec(this.specification())?.[1]?.match(/(?<=")[\w./-]+(?=")/g);
    return (listed ?? ['lib']).map((each) => join(this.directory, each));
  }

  programPath(name: string): string | undefined {
    const declared = /\.bindir = "([\w./-]+)"/.exec(this.specification())?.[1];
    return (declared ? [declared] : ['bin', 'exe'])
      .map((each) => join(this.directory, each, name))
      .find((path) => this.host.kind(path) === 'file');
  }
}

/** Where one interpreter finds libraries and gems. Nothing is looked at until a script needs one. */
export class Installation {
  /** `$LOAD_PATH` as it is at the start. */
  readonly loadPath = once(() => {
    const { prefix, version } = this.layout();
    const own = ['site_ruby', 'vendor_ruby'].flatMap((each) => [`${each}/${version}`, each]);
    return this.existing([
      ...this.fromVariable('RUBYLIB'),
      ...this.ofSystem(`/usr/local/lib/site_ruby/${version}`, '/usr/local/lib/site_ruby'),
      ...[...own, version].map((each) => join(prefix, 'lib/ruby', each)),
      ...this.ofSystem('/usr/share/ruby/vendor_ruby', '/usr/share/rubygems', '/usr/share/ruby'),
    ]);
  });

  /** The versions of gems that Bundler's project is fixed to, and the gems that are its own folders. */
  private readonly lock = once(() => {
    const ofBinstub = this.isBinstub ? join(dirname(dirname(this.scriptPath)), 'Gemfile') : undefined;
    const gemfile = ofBinstub ?? this.host.variable('OPTENUM_GEMFILE');
    const project = dirname(gemfile ?? '/');
    const text = (gemfile && readText(this.host, `${gemfile}.lock`.replace(/gems\.rb\.lock$/, 'gems.locked'))) || '';
    const pairs = (pattern: RegExp) =>
      [...text.matchAll(pattern)].map(([, first = '', second = '']) => [first, second] as const);
    return {
      versions: new Map(pairs(/^ {4}(\S+) \((\d[\w.]*)/gm)),
      folders: new Map(
        pairs(/^PATH\n {2}remote: (.*)\n {2}specs:\n {4}(\S+)/gm).map(([path, name]) => [name, join(project, path)]),
      ),
    };
  });

  private readonly layout = once(() => {
    const found = this.interpreterPath();
    const interpreter = found ? this.host.realPath(found) : this.host.underRoot('/usr/bin/ruby');
    const prefix = dirname(dirname(interpreter));
    const versions = this.host
      .list(join(prefix, 'lib/ruby'))
      .filter((name) => /^\d/.test(name))
      .sort(newestFirst);
    const named = /\d+\.\d+/.exec(basename(interpreter))?.[0];
    const version = versions.find((each) => named && each.startsWith(`${named}.`)) ?? versions[0] ?? '';
    return { prefix, version, isSystem: prefix === this.host.underRoot('/usr') };
  });

  /** The directories that hold a folder for each gem. */
  private readonly gemDirectories = once(() => {
    const { prefix, version } = this.layout();
    const { host } = this;
    const project = dirname(dirname(this.scriptPath));
    const home = host.root === '/' ? host.variable('HOME') : undefined;
    const machines = this.layout().isSystem
      ? host.list(host.underRoot('/usr/lib')).filter((name) => name.includes('-linux-'))
      : [];
    const homes = [
      ...(this.isBinstub ? ['vendor/bundle', '.bundle'].map((each) => join(project, each, 'ruby', version)) : []),
      ...this.fromVariable('GEM_HOME'),
      ...this.fromVariable('GEM_PATH'),
      // `gem install --install-dir` puts its stubs in `bin`, beside `gems`.
      project,
      ...(home
        ? ['.gem/ruby', '.local/share/gem/ruby'].flatMap((each) => [join(home, each, version), join(home, each)])
        : []),
      ...this.ofSystem(`/var/lib/gems/${version}`, '/usr/local/share/gems', '/usr/share/gems'),
      ...['lib', 'lib64'].map((each) => join(prefix, each, 'ruby/gems', version)),
      ...this.ofSystem(
        ...machines.map((machine) => `/usr/lib/${machine}/rubygems-integration/${version}`),
        ...[version, 'all'].map((each) => `/usr/share/rubygems-integration/${each}`),
      ),
    ];
    return this.existing(homes.map((each) => join(each, 'gems')));
  });

  /** Set once the script has asked Bundler to choose its gems. */
  isBinstub = false;
  private readonly gems = new Map<string, Map<string, Gem>>();

  constructor(
    private readonly host: Host,
    private readonly scriptPath: string,
    private readonly interpreterPath: () => string | undefined,
  ) {}

  gem(name: string): Gem | undefined {
    const folder = this.lock().folders.get(name);
    return folder ? new Gem(this.host, folder) : this.gemsOf(familyOf(name)).get(name);
  }

  /** By name, the newest of each gem that starts with this word: `active_support/all` is in `activesupport`. */
  gemsOf(family: string): Map<string, Gem> {
    const known = this.gems.get(family);
    if (known || family === '') return known ?? new Map();
    const { versions, folders } = this.lock();
    const installed = this.gemDirectories().flatMap((directory) =>
      this.host.list(directory, family).flatMap((folder) => {
        const [, name, version] = GEM_DIRECTORY.exec(folder) ?? [];
        return name && version
          ? [{ name, version, path: join(directory, folder), isLocked: versions.get(name) === version }]
          : [];
      }),
    );
    const gems = new Map<string, Gem>();
    for (const [name, path] of folders) if (name.startsWith(family)) gems.set(name, new Gem(this.host, path));
    installed.sort((a, b) => Number(b.isLocked) - Number(a.isLocked) || newestFirst(a.version, b.version));
    for (const { name, path } of installed) if (!gems.has(name)) gems.set(name, new Gem(this.host, path));
    this.gems.set(family, gems);
    return gems;
  }

  private fromVariable(name: 'RUBYLIB' | 'GEM_HOME' | 'GEM_PATH'): string[] {
    return directoriesIn(this.host.variable(name)).flatMap((each) => onHost(this.host, each) ?? []);
  }

  /** A Ruby that rbenv or its like has built does not see the system's libraries. */
  private ofSystem(...paths: string[]): string[] {
    return this.layout().isSystem ? paths.map((path) => this.host.underRoot(path)) : [];
  }

  private existing(directories: string[]): string[] {
    return [...new Set(directories)].filter((each) => this.host.kind(each) === 'directory');
  }
}
