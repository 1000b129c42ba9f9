import { basename, isAbsolute, join } from 'node:path';
import type { Host } from '../../host/host.js';
import { findOtherCommand, locateCommand } from '../scripts/files.js';
import { languageOf } from '../scripts/languages.js';
import type { Handoff, Language } from '../scripts/model.js';
import { withoutPrefixes } from '../scripts/prefixes.js';
import { HOLE, isKnownText } from '../scripts/text.js';
import type { Target } from '../target.js';
import { withoutRunner } from './runners.js';

/** Given an application's name, these start it from a store or an image that cannot be looked into. */
const OPAQUE_RUNNERS =
  /^(?:snap|flatpak|flatpak-spawn|docker|podman|distrobox(?:-enter)?|toolbox|npx|uvx|mise|nix|steam)$/;
const RUNS = /^(?:run|exec|enter|x)$/;
/** The arguments after their own go to the program that they interpret. */
const OTHER_INTERPRETERS =
  /^(?:java|mono|dotnet|php|lua(?:jit)?|tclsh|wish|guile|[gm]?awk|Rscript|erl|wine|electron|deno)[\d.]*$/;
const INTERPRETER_OPTION_WITH_ARGUMENT = /^(?:-[WXr]|--require|--import|--loader)$/;

export type Destination =
  | { kind: 'program'; path: string; name: string | undefined; words: string[] }
  | { kind: 'script'; language: Language; interpreter: string; path: string }
  | { kind: 'module'; interpreter: string; module: string }
  | { kind: 'opaque'; name: string };

/** Where a script's arguments end up. */
export function destinationOf({ host, realPath }: Target, handoff: Handoff): Destination | undefined {
  const { words: line, name = handoff.name } = withoutPrefixes(handoff.words);
  const [command = HOLE, ...words] = withoutRunner(host, line);
  const program = basename(command);
  const operands = words.filter(
    (word, at) => !word.startsWith('-') && !INTERPRETER_OPTION_WITH_ARGUMENT.test(words[at - 1] ?? ''),
  );
  const runsApplication =
    operands.length > (RUNS.test(operands[0] ?? '') ? 1 : /x$|-/.test(program) ? 0 : Number.POSITIVE_INFINITY);
  if (OPAQUE_RUNNERS.test(program) && runsApplication) return { kind: 'opaque', name: program };
  const language = languageOf(command);
  const [script] = operands.filter((word) => word !== HOLE);
  if (language !== 'other' && program !== 'busybox' && !/^(?:uv|pipx)$/.test(program) && operands.length > 0) {
    const module = words[words.indexOf('-m') + 1];
    if (language === 'python' && words.includes('-m'))
      return isKnownText(module) ? { kind: 'module', interpreter: command, module } : undefined;
    const isInline = words.some((word) => /^-\w*[ce]$/.test(word) && word !== '-e');
    const path = script && !isInline ? locateScript(host, script, handoff.directory) : undefined;
    return path ? { kind: 'script', language, interpreter: command, path: host.realPath(path) } : undefined;
  }
  if (!isKnownText(command) || (OTHER_INTERPRETERS.test(program) && operands.length > 0)) return undefined;
  const found = locateCommand(host, command);
  // A wrapper that shadows its program finds the next one on the PATH.
  const path =
    found && !command.includes('/') && host.realPath(found) === realPath
      ? findOtherCommand(host, command, found)
      : found;
  return path ? { kind: 'program', path, name, words } : undefined;
}

/** A relative path starts where the wrapper has changed to, or else where it is run. */
function locateScript(host: Host, script: string, directory: string | undefined): string | undefined {
  if (isAbsolute(script)) return locateCommand(host, script);
  if (directory !== undefined) return locateCommand(host, join(directory, script));
  return isKnownText(script) && /[./]/.test(script) ? host.findRelative(script) : undefined;
}
