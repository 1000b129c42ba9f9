import { dirname, join, resolve } from 'node:path';
import { valueAt } from '../../host/documents.js';
import { ancestors, type Environment, sortedListing } from '../../host/lookups.js';
import { expandPath } from '../../host/paths.js';
import type { RunnerLine } from '../../spec/runner-line.js';
import { asText, isFile, nearestWith, yamlAt } from './project-files.js';
import { type Start, withFirst, withVariables } from './started.js';

/** What `bundle exec` starts: a gem's stub, which the Ruby reader follows to the version in the lock file. */
export function startedByBundler({ name, args, settings }: RunnerLine, shell: Environment): Start {
  const named = settings.project?.at(-1) ?? shell.variables.BUNDLE_GEMFILE;
  const nearby = ancestors(shell.cwd).flatMap((each) => [join(each, 'gems.rb'), join(each, 'Gemfile')]);
  const gemfile = named ? resolve(shell.cwd, named) : nearby.find(isFile);
  const project = (gemfile ? dirname(gemfile) : nearestWith(shell.cwd, 'vendor/bundle')) ?? shell.cwd;
  const configured = [join(project, '.bundle/config'), expandPath('~/.bundle/config', shell)]
    .map((file) => asText(valueAt(yamlAt(file), 'BUNDLE_PATH')))
    .find(Boolean);
  const store = resolve(project, (configured && expandPath(configured, shell)) ?? 'vendor/bundle', 'ruby');
  const homes = sortedListing(store)
    .map((version) => join(store, version))
    .reverse();
  const binaries = homes.map((home) => join(home, 'bin'));
  const environment = withVariables(withFirst(withFirst(shell, binaries), homes, 'GEM_PATH'), {
    OPTENUM_GEMFILE: gemfile,
  });
  return { command: name, form: 'command', args, environment };
}
