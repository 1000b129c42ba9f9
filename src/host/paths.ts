import { isAbsolute } from 'node:path';
import type { Environment } from './lookups.js';

/**
 * Puts in `~`, `$NAME`, `${NAME}` and `${NAME:-fallback}`, where a fallback may hold more of them. Undefined if the path
 * needs a variable that is not set.
 */
export function expandPath(path: string, { variables }: Environment): string | undefined {
  const UNSET = '\0';
  const variable = (name: string): string => (Object.hasOwn(variables, name) && variables[name]) || UNSET;
  let at = 0;
  const readUntil = (end: string | undefined): string => {
    let text = '';
    if (/^~(?:[/}]|$)/.test(path.slice(at))) [text, at] = [variable('HOME'), at + 1];
    while (at < path.length && path[at] !== end) {
      const [whole, plain, braced, mark] = /^\$(?:(\w+)|\{(\w+)(:-|\}))/.exec(path.slice(at)) ?? [path[at] as string];
      at += whole.length;
      const name = plain ?? braced;
      const fallback = mark === ':-' ? readUntil('}') : UNSET;
      text += name === undefined ? whole : variable(name).replace(UNSET, () => fallback);
    }
    at++;
    return text;
  };
  const expanded = readUntil(undefined);
  return expanded.includes(UNSET) ? undefined : expanded;
}

/** XDG_CONFIG_HOME or its default. As the specification says, a relative path there is ignored. */
export function configHome({ variables: { XDG_CONFIG_HOME, HOME } }: Environment): string | undefined {
  return XDG_CONFIG_HOME && isAbsolute(XDG_CONFIG_HOME) ? XDG_CONFIG_HOME : HOME && `${HOME}/.config`;
}

export function dataHome({ variables: { XDG_DATA_HOME, HOME } }: Environment): string | undefined {
  return XDG_DATA_HOME && isAbsolute(XDG_DATA_HOME) ? XDG_DATA_HOME : HOME && `${HOME}/.local/share`;
}

/** XDG_DATA_DIRS or its default, the most important first. */
export function dataDirectories({ variables }: Environment): string[] {
  return [...new Set((variables.XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':').filter(isAbsolute))];
}
