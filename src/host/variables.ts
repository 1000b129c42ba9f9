/** The variables that can change an analysis or a TAB's names. Each shim sends these, and `Host.variable` knows no others. */
export const CONSULTED_VARIABLES = [
  'PATH',
  'HOME',
  'MANPATH',
  'LD_LIBRARY_PATH',
  'PYTHONPATH',
  'PERL5LIB',
  'RUBYLIB',
  'GEM_HOME',
  'GEM_PATH',
  'PYENV_VERSION',
  'RBENV_VERSION',
  'NODENV_VERSION',
  'PLENV_VERSION',
  'GOENV_VERSION',
  'XDG_CONFIG_HOME',
  'XDG_DATA_HOME',
  'XDG_DATA_DIRS',
  'KUBECONFIG',
  'AWS_CONFIG_FILE',
  'AWS_SHARED_CREDENTIALS_FILE',
  'COMPOSE_FILE',
  'GIT_DIR',
  'RUSTUP_HOME',
  'VIRTUAL_ENV',
  'CONDA_PREFIX',
  'CONDA_DEFAULT_ENV',
  'UV_PROJECT_ENVIRONMENT',
  'POETRY_CACHE_DIR',
  'POETRY_VIRTUALENVS_PATH',
  'WORKON_HOME',
  'XDG_CACHE_HOME',
  'BUNDLE_GEMFILE',
  'CARGO_HOME',
  'DOCKER_CONFIG',
  'HELM_PLUGINS',
  'RUSTUP_TOOLCHAIN',
  'MISE_ENV',
] as const;

/**
 * What a command line says about how its program is started. No shim sends these.
 * - `OPTENUM_INTERPRETER` runs the file `OPTENUM_SCRIPT`, whatever its first line says.
 * - `OPTENUM_GEMFILE` chooses the gems, as behind `bundle exec`.
 */
type LineVariable = 'OPTENUM_INTERPRETER' | 'OPTENUM_SCRIPT' | 'OPTENUM_GEMFILE';

export type ConsultedVariable = (typeof CONSULTED_VARIABLES)[number] | LineVariable;
