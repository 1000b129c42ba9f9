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
] as const;

export type ConsultedVariable = (typeof CONSULTED_VARIABLES)[number];
