/** The variables that can change an analysis. A shim sends these, and `Host.variable` knows no others. */
export const CONSULTED_VARIABLES = [
  'PATH',
  'HOME',
  'MANPATH',
  'LD_LIBRARY_PATH',
  'PYTHONPATH',
  'PERL5LIB',
  'PYENV_ROOT',
  'PYENV_VERSION',
  'RBENV_ROOT',
  'RBENV_VERSION',
  'NODENV_VERSION',
  'PLENV_VERSION',
  'GOENV_VERSION',
  'ASDF_DATA_DIR',
] as const;

export type ConsultedVariable = (typeof CONSULTED_VARIABLES)[number];
