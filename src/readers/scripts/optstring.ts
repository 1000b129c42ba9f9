import type { ArgumentKind } from '../../spec/model.js';
import type { Draft } from './draft.js';
import { HOLE } from './text.js';

const BY_COLONS: ArgumentKind[] = ['none', 'required', 'optional'];

/** Adds the letters of `ab:c::`. */
export function addOptstring(draft: Draft, optstring: string): void {
  if (optstring.includes(HOLE)) draft.whole = false;
  for (const [, letter, colons = ''] of optstring.matchAll(/([A-Za-z0-9?@#%])(:{0,2})/g)) {
    draft.add([`-${letter}`], { argument: BY_COLONS[colons.length] });
  }
}

/** Adds names such as `all`, `file:` and `color::`. */
export function addLongOptions(draft: Draft, names: string[]): void {
  for (const written of names) {
    const name = written.replace(/:{1,2}$/, '');
    if (!name.includes(':')) draft.add([`--${name}`], { argument: BY_COLONS[written.length - name.length] });
  }
}
