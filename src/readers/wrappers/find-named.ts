import { join } from 'node:path';
import type { Host } from '../../host/host.js';

/** As deep as `vendor/TARGET/bin/tool`, and one more. */
const MAX_DEPTH = 4;
const MAX_DIRECTORIES = 40;

/** The shallowest file under `top` that has one of the names, the first of them if it can. */
export function findNamed(host: Host, top: string, names: readonly string[]): string | undefined {
  const queue = [{ directory: top, depth: 0 }];
  for (const [searched, { directory, depth }] of queue.entries()) {
    if (searched >= MAX_DIRECTORIES) break;
    const entries = host.list(directory);
    const found = names.find((name) => entries.includes(name) && host.kind(join(directory, name)) === 'file');
    if (found) return join(directory, found);
    if (depth === MAX_DEPTH) continue;
    // Most files have an extension, and asking about each would make them all inputs of the result.
    for (const entry of entries.filter((each) => !/\.[a-z]+$/i.test(each) && each !== 'node_modules')) {
      const path = join(directory, entry);
      if (host.kind(path) === 'directory') queue.push({ directory: path, depth: depth + 1 });
    }
  }
  return undefined;
}
