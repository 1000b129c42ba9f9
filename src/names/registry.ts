import { describeError } from '../host/errors.js';
import type { LiveSource } from '../spec/live-sources.js';
import { type Name, named, type Search, type Source } from './search.js';
import { awsProfiles } from './sources/aws.js';
import { cargoDependencies, cargoFeatures, cargoPackages, cargoProfiles, cargoTargets } from './sources/cargo.js';
import { composeProfiles, composeServices } from './sources/compose.js';
import { gitBranches, gitRemoteBranches, gitRemotes, gitTags, gitTrackableBranches } from './sources/git.js';
import { justRecipes } from './sources/just.js';
import { kubeNames } from './sources/kube.js';
import { commands, networkInterfaces, rustToolchains, systemdUnits } from './sources/machine.js';
import { makeTargets } from './sources/make.js';
import { miseTasks } from './sources/mise.js';
import { packageDependencies, packagePrograms, packageScripts, packageWorkspaces } from './sources/package.js';
import { pythonDependencies, pythonExtras, pythonGroups, pythonPrograms, pythonScripts } from './sources/python.js';
import { taskfileTasks } from './sources/taskfile.js';

const SOURCES: Record<LiveSource, Source> = {
  'package-scripts': packageScripts,
  'package-dependencies': packageDependencies,
  'package-workspaces': packageWorkspaces,
  'package-programs': packagePrograms,
  'make-targets': makeTargets,
  'just-recipes': justRecipes,
  'taskfile-tasks': taskfileTasks,
  'mise-tasks': miseTasks,
  'cargo-binaries': cargoTargets('bin', 'src/bin', 'autobins'),
  'cargo-examples': cargoTargets('example', 'examples', 'autoexamples'),
  'cargo-tests': cargoTargets('test', 'tests', 'autotests'),
  'cargo-benches': cargoTargets('bench', 'benches', 'autobenches'),
  'cargo-features': cargoFeatures,
  'cargo-packages': cargoPackages,
  'cargo-dependencies': cargoDependencies,
  'cargo-profiles': cargoProfiles,
  'python-groups': pythonGroups,
  'python-extras': pythonExtras,
  'python-scripts': pythonScripts,
  'python-dependencies': pythonDependencies,
  'python-programs': pythonPrograms,
  'compose-services': composeServices,
  'compose-profiles': composeProfiles,
  'git-branches': gitBranches,
  'git-remote-branches': gitRemoteBranches,
  'git-trackable-branches': gitTrackableBranches,
  'git-tags': gitTags,
  'git-remotes': gitRemotes,
  'kube-contexts': kubeNames('contexts'),
  'kube-clusters': kubeNames('clusters'),
  'kube-users': kubeNames('users'),
  'aws-profiles': awsProfiles,
  'systemd-units': systemdUnits,
  'rust-toolchains': rustToolchains,
  'network-interfaces': networkInterfaces,
  variables: ({ asker }) => named(asker.variableNames ?? []),
  commands,
};

/** Never throws. A name may come more than once. A source that only another release knows gives none. */
export function namesFrom(source: LiveSource, search: Search): readonly Name[] {
  try {
    return Object.hasOwn(SOURCES, source) ? SOURCES[source](search) : [];
  } catch (error) {
    search.complain({ path: search.directory, message: `${source} could not be read: ${describeError(error)}` });
    return [];
  }
}
