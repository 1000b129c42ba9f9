import { basename, dirname } from 'node:path';
import { locateCommand, onHost } from '../files.js';
import { HOLE, isKnownText, STAND_IN } from '../text.js';
import { ANY_MARK, mark, markOf } from './marks.js';
import { followGetopt } from './parsers.js';
import { throughSed } from './sed.js';
import type { Shell } from './state.js';

export function isGetopt(name: string): boolean {
  return /(?:^|\/)(?:gnu-?|g)?getopt$/.test(name);
}

/** Knows the commands that scripts use to find their own place, and to take an argument apart. */
export function printedBy(name: string, args: string[], shell: Shell): string {
  if (isGetopt(name)) return followGetopt(args, shell);
  if (shell.output === undefined) return HOLE;
  const last = args.at(-1) ?? HOLE;
  const path = isKnownText(last) && !ANY_MARK.test(last) ? last : undefined;
  const input = markOf(shell.output);
  switch (basename(name).replace(/^g(?=re)/, '')) {
    case 'echo':
      return args.filter((word, at) => at > 0 || !/^-[ne]$/.test(word)).join(' ');
    case 'printf': {
      const [, before, after] = /^([^%\\]*)%[sq]([^%\\]*)(?:\\n)?$/.exec(args[0] ?? '') ?? [];
      return after === undefined
        ? HOLE
        : args
            .slice(1)
            .map((word) => before + word + after)
            .join(' ');
    }
    case 'dirname':
      return path ? dirname(path) : HOLE;
    case 'basename':
      return path ? basename(args.find((word) => word !== '--') ?? '') : HOLE;
    case 'readlink':
    case 'realpath': {
      const absolute = path && onHost(shell.host, path);
      return absolute ? shell.host.realPath(absolute) : HOLE;
    }
    case 'pwd':
      return shell.directory ?? HOLE;
    case 'which':
    case 'command':
    case 'type':
      return (path && locateCommand(shell.host, path)) || HOLE;
    case 'tr':
      return input ? shell.output : HOLE;
    case 'sed':
    case 'cut':
    case 'awk': {
      const script = args.join(' ');
      if (basename(name) === 'sed' && !STAND_IN.test(shell.output + script))
        return throughSed(shell.output, args) ?? HOLE;
      if (input?.kind !== 'argument' || !script.includes('=')) return HOLE;
      return /=\.\*|-f ?1|\$1/.test(script)
        ? mark('key', input.number)
        : shell.branch
          ? HOLE
          : mark('argument', input.number + 1);
    }
    default:
      return HOLE;
  }
}
