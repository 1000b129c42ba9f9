import type { Host } from '../../host/host.js';

/** The file at a path that a loader would try. A relative one counts from the asking shell's directory. */
export function existingLibrary(path: string, host: Host): string | undefined {
  if (path.startsWith('/')) return host.kind(path) === 'file' ? path : undefined;
  return host.root === '/' ? host.findRelative(path) : undefined;
}
