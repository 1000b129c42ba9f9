import { expect, test } from 'vitest';
import { withLiveSources } from '../../src/reconcile/live-sources.js';
import { command, option } from '../complete/specs.js';

const sourceOf = (written, more, ...others) =>
  withLiveSources(command([option(written, more), ...others])).options[0].live?.[0];

test.each([
  ['git branch to release from', 'git-branches'],
  ['Release from this Git branch', 'git-branches'],
  ['the git branch to create the release from', 'git-branches'],
  ['Git branch or tag (default: main)', 'git-branches'],
  ['git remote to fetch from', 'git-remotes'],
  ['AWS profile to use', 'aws-profiles'],
  ['profile in ~/.aws/config', 'aws-profiles'],
  ['name of the kubeconfig context', 'kube-contexts'],
  ['Set the network interface.', 'network-interfaces'],
  ['[beta] comma-separated list of `cargo` features', 'cargo-features'],
  ['Name of the environment variable with the token', 'variables'],
])('%j attaches %s', (description, source) => {
  expect(sourceOf('--it=', { description })).toBe(source);
});

test.each([
  'colour profile to embed',
  'lines of context',
  'branch to follow',
  'Git tag format',
  'pattern for matching git tags',
  'the git remote to create',
  'git branch to check out after cloning',
  'Environment variable to set',
  'systemd unit name prefix',
])('%j attaches nothing', (description) => {
  expect(sourceOf('--it=', { description, argumentName: 'BRANCH' })).toBeUndefined();
});

test('a name can say it too, but not that of a flag, a file or a list of values', () => {
  expect(sourceOf('--aws-profile=')).toBe('aws-profiles');
  expect(sourceOf('-b=', { argumentName: 'GIT_BRANCH' })).toBe('git-branches');
  expect(sourceOf('--git-tag')).toBeUndefined();
  expect(sourceOf('--git-tag=', { values: ['yes', 'no'] })).toBeUndefined();
  expect(sourceOf('--aws-profile=', { valueKind: 'file' })).toBeUndefined();
});

test('the branch of another repository is not one of ours', () => {
  const branch = { description: 'The git branch' };
  expect(sourceOf('--branch=', branch, '--git=')).toBeUndefined();
  const subcommands = ['add', 'release'].map((name) => command([], [], { name, operands: [branch] }));
  const found = withLiveSources(command([], subcommands)).subcommands.map(({ operands }) => operands[0].live);
  expect(found).toEqual([undefined, ['git-branches']]);
});

test('--kubeconfig moves the source in any program', () => {
  expect(withLiveSources(command(['--kubeconfig='])).options[0].locates).toBe('kubeconfig');
});
