/** The kinds of names that change all day, and so are read from files at each TAB. docs/names.md describes each. */
export const LIVE_SOURCES = [
  'package-scripts',
  'package-dependencies',
  'package-workspaces',
  'package-programs',
  'make-targets',
  'just-recipes',
  'taskfile-tasks',
  'mise-tasks',
  'cargo-binaries',
  'cargo-examples',
  'cargo-tests',
  'cargo-benches',
  'cargo-features',
  'cargo-packages',
  'cargo-dependencies',
  'cargo-profiles',
  'python-groups',
  'python-extras',
  'python-scripts',
  'python-dependencies',
  'python-programs',
  'compose-services',
  'compose-profiles',
  'git-branches',
  'git-remote-branches',
  'git-trackable-branches',
  'git-tags',
  'git-remotes',
  'kube-contexts',
  'kube-clusters',
  'kube-users',
  'aws-profiles',
  'systemd-units',
  'rust-toolchains',
  'network-interfaces',
  'variables',
  'commands',
] as const;

export type LiveSource = (typeof LIVE_SOURCES)[number];

/** What an option on the line can tell a source: where to look, as `make -f site.mk` does. */
export const LOCATORS = [
  'directory',
  'makefile',
  'justfile',
  'taskfile',
  'cargo-manifest',
  'compose-file',
  'git-directory',
  'kubeconfig',
  'package',
  'user-units',
] as const;

export type Locator = (typeof LOCATORS)[number];
