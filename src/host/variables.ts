/** The variables that can change an analysis. Each shim sends these, and `Host.variable` knows no others. */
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
] as const;

export type ConsultedVariable = (typeof CONSULTED_VARIABLES)[number];
