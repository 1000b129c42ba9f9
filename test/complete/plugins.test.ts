import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { offeredAt, programBehind, taking } from './asking.js';

const HOST = `#!/usr/bin/python3
import argparse
p = argparse.ArgumentParser(add_help=False)
p.add_argument("--level")
p.add_subparsers().add_parser("build", add_help=False).add_argument("--own", action="store_true")
p.parse_args()
`;
const HELM = 'home/.local/share/helm/plugins';
const top = scratch({
  ...Object.fromEntries(
    ['cargo', 'docker', 'gh', 'git', 'helm', 'kubectl', 'mine'].map((name) => [`bin/${name}`, HOST]),
  ),
  ...Object.fromEntries(
    `bin/cargo-polish bin/cargo-build bin/cargo-polish.bak home/.cargo/bin/cargo-polish bin/git-polish bin/docker-astray
    home/.docker/cli-plugins/docker-polish other/cli-plugins/docker-polish extra/docker-pond bin/kubectl-pol_ish
    bin/kubectl-pol_ish-hard bin/kubectl-pond-deep home/.local/share/gh/extensions/gh-polish/gh-polish bin/mine-polish
    ${HELM}/helm-polish/bin/shine ${HELM}/new/run`
      .split(/\s+/)
      .map((path) => [path, taking('--hard')]),
  ),
  'home/.config/optenum/commands/mine.toml': '[plugins]\npath = true\n',
  'home/.docker/config.json': '{"cliPluginsExtraDirs":["extra"]}',
  [`${HELM}/helm-polish/plugin.yaml`]: 'name: polish\ncommand: "$HELM_PLUGIN_DIR/bin/shine now"\n',
  [`${HELM}/new/plugin.yaml`]: `name: new
runtimeConfig:
  platformCommand:
    - { os: windows, command: $HELM_PLUGIN_DIR/run.exe }
    - { command: "\${HELM_PLUGIN_DIR}/run", args: [a] }
`,
  [`${HELM}/far/plugin.yaml`]: 'name: far\ncommand: "$HELM_BIN list"\n',
  [`${HELM}/damaged/plugin.yaml`]: 'name: [',
});

test.each([
  ['cargo polish a', 'home/.cargo/bin/cargo-polish a'],
  ['docker -H here polish a', 'home/.docker/cli-plugins/docker-polish a'],
  ['DOCKER_CONFIG=other docker polish', 'other/cli-plugins/docker-polish'],
  ['docker pond', 'extra/docker-pond'],
  ['docker astray', 'bin/docker astray'],
  ['gh polish', 'home/.local/share/gh/extensions/gh-polish/gh-polish'],
  ['kubectl pol-ish a', 'bin/kubectl-pol_ish a'],
  ['kubectl pol-ish hard a', 'bin/kubectl-pol_ish-hard a'],
  ['kubectl -v pol-ish', 'bin/kubectl -v pol-ish'],
  ['helm polish a', `${HELM}/helm-polish/bin/shine now a`],
  ['helm new', `${HELM}/new/run a`],
  ['helm far', 'nothing'],
])('%j is about %j', async (line, expected) => expect(await programBehind(top, line)).toBe(expected));

test.each([
  ...['cargo', 'docker', 'gh', 'git', 'helm', 'mine'].map((tool) => [`${tool} pol`, 'polish']),
  ['kubectl pol', 'pol-ish'],
  ['kubectl pond d', 'deep'],
  ['cargo bu', 'build'],
  ['docker --level 1 polish --', '--hard'],
  ['mine polish --', '--hard'],
  ['cargo build --o', '--own'],
])('%j offers %j', async (line, expected) => expect(await offeredAt(top, line)).toBe(expected));
