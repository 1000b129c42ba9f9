import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { DIALECTS, type Shell } from '../../src/dialects/dialects.js';
import { findBuildNode } from '../installation/node.js';
import { loaderFile, PACKAGE_ROOT } from '../installation/places.js';

function shimFile(shell: Shell): string {
  return join(PACKAGE_ROOT, `shell/optenum.${shell}`);
}

function pins(shell: Shell, node: string): string {
  const { pin } = DIALECTS[shell].startup;
  return `${pin('root', PACKAGE_ROOT)}\n${pin('node', node)}\n`;
}

/** Silent and successful where the file is gone. Under the home directory, it holds wherever that is mounted. */
function sourcing(shell: Shell, path: string): string {
  const { quote, startup } = DIALECTS[shell];
  const home = `${homedir()}/`;
  const [start, rest] = path.startsWith(home) ? ['~/', path.slice(home.length)] : ['', path];
  return startup.source(startup.pathWord?.(start + rest) ?? start + quote(rest));
}

/** For the startup file. */
export function startupCommand(shell: Shell): string {
  return sourcing(shell, loaderFile(shell));
}

/** It sources the package's own shim, so that an upgrade needs no new `install`. */
export function loaderText(shell: Shell, node: string): string {
  return `# Written by \`optenumctl install\`.\n${pins(shell, node)}${sourcing(shell, shimFile(shell))}\n`;
}

export function printShim(shell: Shell): void {
  process.stdout.write(`${pins(shell, findBuildNode() ?? process.execPath)}\n${readFileSync(shimFile(shell), 'utf8')}`);
}
