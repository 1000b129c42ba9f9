/** A command whose arguments name another program, which then gets the rest of them. */
export interface Runner {
  /**
   * What it runs:
   * - `script`: a file.
   * - `npm`, `python`, `gem`: a command of that kind which is installed in the project.
   * - `plugin`: for `tool sub`, the program `tool-sub` on the PATH.
   */
  runs: 'script' | 'npm' | 'python' | 'gem' | 'plugin';
  /** One of these words comes before the program. */
  verbs?: readonly string[];
  /** Its options that take the next word. */
  valued?: RegExp;
  /** Its options after which the line names no program, as with `python -c`. */
  inline?: RegExp;
  /** Its option that names a Python module to run. The group is the module, if the same word holds it. */
  module?: RegExp;
  /** Its options that name the project's directory. */
  project?: RegExp;
}

const PYTHON: Runner = {
  runs: 'script',
  valued: /^-[a-zA-Z]*[WX]$|^--check-hash-based-pycs$/,
  inline: /^-[bBdEiIOPqsSuvx]*c/,
  module: /^-[bBdEiIOPqsSuvx]*m(.*)/,
};
const NODE: Runner = {
  runs: 'script',
  valued: /^-[rC]$|^--(?:require|import|(?:experimental-)?loader|conditions|env-file|title|watch-path)$/,
  inline: /^-[ep]+$|^--(?:eval|print|test|run)(?:=|$)/,
};
const SH: Runner = {
  runs: 'script',
  valued: /^[-+][a-zA-Z]*[oO]$|^--(?:rcfile|init-file)$/,
  inline: /^-[a-zA-Z]*[cs]/,
};
const NPX: Runner = { runs: 'npm', valued: /^-[pw]$|^--(?:package|workspace)$/, inline: /^-c$|^--call/ };
const PYTHON_PROJECT: Runner = {
  runs: 'python',
  verbs: ['run'],
  valued:
    /^-[pwfi]$|^--(?:python|with(?:-[a-z]+)?|(?:no-)?extra|(?:no-|only-)?group|package|env-file|[a-z-]*index(?:-url)?|find-links|cache-dir|config-file|exclude-newer|color)$/,
  module: /^(?:-m|--module)()$/,
  project: /^-[CP]$|^--(?:project|directory)$/,
};

const RUNNERS = new Map<string, Runner>(
  Object.entries({
    python: PYTHON,
    pypy: PYTHON,
    node: NODE,
    nodejs: NODE,
    sh: SH,
    bash: SH,
    dash: SH,
    ksh: SH,
    zsh: SH,
    perl: { runs: 'script', valued: /^-I$/, inline: /^-[\dalnpstTwW]*[eE]/ },
    ruby: { runs: 'script', valued: /^-[CEIr]$/, inline: /^-[\dalnpsvwW]*e/ },
    npx: NPX,
    bunx: NPX,
    npm: { ...NPX, verbs: ['exec', 'x'], project: /^--prefix$/ },
    pnpm: { runs: 'npm', verbs: ['exec'], valued: /^-F$|^--filter$/, inline: /^-c$/, project: /^-C$|^--dir$/ },
    yarn: { runs: 'npm', verbs: ['exec'], project: /^--cwd$/ },
    uv: PYTHON_PROJECT,
    poetry: PYTHON_PROJECT,
    pdm: PYTHON_PROJECT,
    pipenv: PYTHON_PROJECT,
    bundle: { runs: 'gem', verbs: ['exec'], valued: /^--gemfile$/ },
    git: { runs: 'plugin', valued: /^-[Cc]$|^--(?:git-dir|work-tree|namespace)$/ },
    cargo: { runs: 'plugin', valued: /^-[CZ]$|^--(?:color|config)$/ },
    kubectl: { runs: 'plugin' },
  }),
);

export function runnerNames(test: (runner: Runner) => boolean): string[] {
  return [...RUNNERS].filter(([, runner]) => test(runner)).map(([name]) => name);
}

/** `python3.12` is `python`. */
export function runnerNamed(name: string): Runner | undefined {
  return RUNNERS.get(name.replace(/\d[\d.]*$/, ''));
}
