/**
 * What the word after a runner's verb names:
 * - `command`: one of the project's, or else one on the PATH.
 * - `package`: one of the project's, or else a package that is installed globally or gets downloaded.
 * - `task`: a script in package.json.
 * - `task-or-local`: such a script, or else one of the project's commands.
 * - `task-or-file`: the same, or a file of JavaScript.
 */
export type Choice = 'command' | 'package' | 'task' | 'task-or-local' | 'task-or-file';

export interface Verb {
  names: Choice;
  /** The verb stands for this name, as `npm t` does for `npm run test`. */
  implies?: string;
  /**
   * What a `--` after the name does, if it is not the program's:
   * - `needed`: the runner keeps all options before it.
   * - `dropped`: the runner takes it away.
   */
  dashes?: 'needed' | 'dropped';
}

/** The options that bear on which program is run, and take a value. */
export interface Settings<Each> {
  /** The runner changes to it. */
  directory?: Each;
  /** The project's directory or file. The working directory stays. */
  project?: Each;
  /** A member of the workspace, by name or path. */
  member?: Each;
  /** A package that is installed for this run alone. */
  brings?: Each;
}

/** The same without a value. */
export interface Switches<Each> {
  /** Runs in the root of the workspace. */
  atRoot?: Each;
  /** Prefers the environment that the shell has activated. */
  active?: Each;
  /** The name is a file, whatever it ends in. */
  isFile?: Each;
  /** Runs in several projects, or in an environment that does not exist yet. */
  elsewhere?: Each;
}

/** A command whose arguments name another program, which then gets the rest of them. */
export interface Runner {
  /**
   * What it runs:
   * - `script`: a file.
   * - `npm`, `python`, `gem`: a command of that kind which is installed in the project.
   * - `plugin`: for `tool sub`, a program that the conventions say where to find.
   */
  runs: 'script' | 'npm' | 'python' | 'gem' | 'plugin';
  /** One of these words comes before the name. */
  verbs?: Readonly<Record<string, Verb>>;
  /** What a first word that is no verb names. A runner without verbs needs none. */
  bare?: Verb;
  /** Its own subcommands, which outrank `bare`. For the releases whose own list cannot be read. */
  builtins?: ReadonlySet<string>;
  /** The word before a member's name, as in `yarn workspace web`. */
  memberWord?: string;
  /** Its options are read out of it, so that `valued` and `flags` need only the commonest. Else `valued` has them all. */
  isRead?: boolean;
  /** Its options that take the next word. */
  valued?: RegExp;
  flags?: RegExp;
  settings?: Settings<RegExp>;
  switches?: Switches<RegExp>;
  /** Its options after which the line names no program, as with `python -c`. */
  inline?: RegExp;
  /** Its option that names a Python module to run. The group is the module, if the same word holds it. */
  module?: RegExp;
  /** Another program goes by this name in a project that has that file. */
  successor?: { file: string; runner: Runner };
}

/** A pattern for whole option names: `-x` for a letter, `--word` for a word, in which `*` is any text. */
function options(names: string): RegExp {
  const each = names.split(/\s+/).map((name) => (name.length === 1 ? '-' : '--') + name.replaceAll('*', '[\\w.-]*'));
  return new RegExp(`^(?:${each.join('|')})$`);
}

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

function implying(tasks: Record<string, string>, dashes?: Verb['dashes']): Record<string, Verb> {
  return Object.fromEntries(Object.entries(tasks).map(([verb, implies]) => [verb, { names: 'task', implies, dashes }]));
}

/** For an interpreter whose verb may be left out. */
function withVerb(verb: string): Pick<Runner, 'verbs' | 'bare'> {
  return { verbs: { [verb]: { names: 'command' } }, bare: { names: 'command' } };
}

const PYTHON: Runner = {
  runs: 'script',
  valued: /^-[a-zA-Z]*[WX]$|^--check-hash-based-pycs$/,
  inline: /^-[bBdEiIOPqsSuvx]*c/,
  module: /^-[bBdEiIOPqsSuvx]*m(.*)/,
};
const NODE_VALUED = 'r C require import loader experimental-loader conditions env-file* title watch-path *config-file';
const NODE: Runner = {
  runs: 'script',
  valued: options(NODE_VALUED),
  inline: /^-[ep]+$|^--(?:eval|print|test|run)(?:=|$)/,
};
const SH: Runner = {
  runs: 'script',
  valued: /^[-+][a-zA-Z]*[oO]$|^--(?:rcfile|init-file)$/,
  inline: /^-[a-zA-Z]*[cs]/,
};

const TEST_AND_START = { test: 'test', t: 'test', tst: 'test', start: 'start', stop: 'stop' };
const NPM_RUN: Verb = { names: 'task', dashes: 'needed' };
const NPM_EXEC: Verb = { names: 'package', dashes: 'needed' };
const NPM: Runner = {
  runs: 'npm',
  verbs: {
    ...implying(TEST_AND_START, 'needed'),
    run: NPM_RUN,
    'run-script': NPM_RUN,
    exec: NPM_EXEC,
    x: NPM_EXEC,
  },
  valued:
    options(`L allow-git allow-scripts before ca cache cafile cpu fetch-* globalconfig *proxy include libc location
    install-strategy loglevel logs-* min-release-age* node-options omit os otp reg registry scope *shell tag userconfig`),
  settings: { project: options('C prefix'), member: options('w workspace'), brings: options('package') },
  switches: { elsewhere: /^-ws$|^--(?:ws|workspaces)$/ },
  inline: /^-c$|^--call/,
};
const NPX: Runner = {
  ...NPM,
  verbs: undefined,
  bare: { names: 'package' },
  settings: { ...NPM.settings, brings: options('p package') },
};
const PNPM: Runner = {
  runs: 'npm',
  verbs: {
    ...implying(TEST_AND_START),
    run: { names: 'task' },
    'run-script': { names: 'task' },
    exec: { names: 'command' },
  },
  bare: { names: 'task-or-local' },
  builtins: words(`add audit bin cache ci config create dedupe deploy dlx docs doctor env fetch get help i import info
    init install licenses link list ls outdated pack patch prune publish rebuild recursive remove restart rm root search
    server set setup store uninstall unlink up update upgrade version view why`),
  isRead: true,
  flags: options('s silent if-present stream'),
  settings: { directory: options('C dir prefix'), member: options('F filter filter-prod') },
  switches: { atRoot: options('w workspace-root'), elsewhere: options('r recursive parallel') },
  inline: options('c shell-mode'),
};
const YARN_BERRY: Runner = {
  runs: 'npm',
  verbs: { run: { names: 'task-or-local' }, exec: { names: 'command' } },
  bare: { names: 'task-or-local' },
  builtins: words(`add bin cache config constraints create dedupe dlx explain help info init install link node npm pack
    patch plugin rebuild remove search set stage unlink unplug up upgrade-interactive version why workspaces`),
  memberWord: 'workspace',
  valued: options('require'),
  settings: { directory: options('cwd') },
  switches: { atRoot: options('T top-level') },
};
const YARN: Runner = {
  ...YARN_BERRY,
  verbs: { run: { names: 'task-or-local', dashes: 'dropped' }, exec: { names: 'command', dashes: 'needed' } },
  bare: { names: 'task-or-local', dashes: 'dropped' },
  builtins:
    words(`access add audit autoclean bin cache check config create global help import info init install licenses
    link list login logout node outdated owner pack policies publish remove tag team unlink unplug upgrade
    upgrade-interactive version versions why workspaces`),
  valued: options('*-folder *proxy mutex network-* otp registry use-yarnrc'),
  switches: {},
  successor: { file: '.yarnrc.yml', runner: YARN_BERRY },
};
const BUN_RUN: Verb = { names: 'task-or-file', dashes: 'dropped' };
const BUN: Runner = {
  runs: 'npm',
  verbs: { run: BUN_RUN, x: { names: 'package' } },
  bare: BUN_RUN,
  builtins: words(`a add audit build c ci create deploy exec help i info init install link list outdated patch pm prune
    publish remove repl rm test unlink update upgrade why`),
  isRead: true,
  flags: options('b bun silent if-present watch hot no-install'),
  settings: { directory: options('cwd'), member: options('F filter'), brings: options('package') },
  switches: { elsewhere: options('workspaces') },
  inline: options('e eval print'),
};

const PYTHON_PROJECT: Runner = { runs: 'python', verbs: { run: { names: 'command' } }, isRead: true };
const UV: Runner = {
  ...PYTHON_PROJECT,
  // The value of these may well be the name of a command.
  valued: options('p python package extra group only-group with-*'),
  settings: { directory: options('directory'), project: options('project'), brings: options('w with') },
  switches: {
    active: options('active no-project'),
    isFile: options('s script gui-script'),
    elsewhere: options('isolated'),
  },
  module: /^(?:-m|--module)()$/,
};

const RUNNERS = new Map<string, Runner>(
  Object.entries({
    python: PYTHON,
    pypy: PYTHON,
    node: NODE,
    nodejs: NODE,
    tsx: { ...NODE, ...withVerb('watch'), valued: options(`${NODE_VALUED} tsconfig include exclude ignore`) },
    'ts-node': {
      ...NODE,
      valued: options('r P C O I D require project compiler* ignore ignore-diagnostics transpiler scope-dir cwd dir'),
    },
    deno: {
      runs: 'script',
      ...withVerb('run'),
      valued: options('c L config import-map cert location seed log-level ext conditions preload'),
    },
    fish: {
      runs: 'script',
      valued: options('C d f o p init-command debug* features profile*'),
      inline: /^-[a-zA-Z]*c|^--command/,
    },
    sh: SH,
    bash: SH,
    dash: SH,
    ksh: SH,
    zsh: SH,
    perl: { runs: 'script', valued: /^-I$/, inline: /^-[\dalnpstTwW]*[eE]/ },
    ruby: {
      runs: 'script',
      valued: /^-[EIr]$/,
      settings: { directory: options('C') },
      inline: /^-[\dalnpsvwW]*e/,
    },
    npm: NPM,
    npx: NPX,
    pnpm: PNPM,
    yarn: YARN,
    bun: BUN,
    bunx: { runs: 'npm', bare: { names: 'package' }, settings: { brings: options('p package') } },
    uv: UV,
    poetry: { ...PYTHON_PROJECT, settings: { directory: options('C directory'), project: options('P project') } },
    pdm: {
      ...PYTHON_PROJECT,
      settings: { project: options('p project') },
      switches: { elsewhere: /^-g$|^--(?:global|venv)(?:=|$)/ },
    },
    pipenv: PYTHON_PROJECT,
    bundle: {
      runs: 'gem',
      verbs: { exec: { names: 'command' } },
      isRead: true,
      settings: { project: options('gemfile') },
    },
    git: {
      runs: 'plugin',
      valued: options('c git-dir work-tree namespace config-env attr-source'),
      settings: { directory: options('C') },
    },
    cargo: { runs: 'plugin', valued: options('Z color config'), settings: { directory: options('C') } },
    docker: { runs: 'plugin', isRead: true, valued: options('c context H host'), switches: { elsewhere: /^--config/ } },
    // These look for a plugin only in their first word.
    gh: { runs: 'plugin', inline: /^-/ },
    kubectl: { runs: 'plugin', inline: /^-/ },
    helm: { runs: 'plugin', isRead: true },
  }),
);

export function runnerNames(test: (runner: Runner) => boolean): string[] {
  return [...RUNNERS].filter(([, runner]) => test(runner)).map(([name]) => name);
}

/** `python3.12` is `python`, and so are its builds `python3.14t` and `python3.11d`. */
export function withoutVersion(name: string): string {
  return name.replace(/\d[\d.]*(?:[dmt]{1,2}|-dbg)?$/, '');
}

export function runnerNamed(name: string): Runner | undefined {
  return RUNNERS.get(withoutVersion(name));
}
