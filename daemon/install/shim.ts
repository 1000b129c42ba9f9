import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { quoteForFish, quoteForSh } from '../../src/dialects/quote.js';
import { findBuildNode } from './node.js';
import { loaderFile, PACKAGE_ROOT } from './places.js';
import type { Shell } from './shells.js';

function shimFile(shell: Shell): string {
  return join(PACKAGE_ROOT, `shell/optenum.${shell}`);
}

function pins(shell: Shell, node: string): string {
  return shell === 'fish'
    ? `set -g __optenum_root ${quoteForFish(PACKAGE_ROOT)}\nset -g __optenum_node ${quoteForFish(node)}\n`
    : `_optenum_root=${quoteForSh(PACKAGE_ROOT)}\n_optenum_node=${quoteForSh(node)}\n`;
}

/** Silent and successful where the file is gone. Under the home directory, it holds wherever that is mounted. */
function sourcing(shell: Shell, path: string): string {
  const quote = shell === 'fish' ? quoteForFish : quoteForSh;
  const home = `${homedir()}/`;
  const word = path.startsWith(home) ? `~/${quote(path.slice(home.length))}` : quote(path);
  return shell === 'fish' ? `if test -r ${word}; source ${word}; end` : `if [ -r ${word} ]; then . ${word}; fi`;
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
