import { basename, isAbsolute, join } from 'node:path';
import type { Gap, GapCause } from '../../gaps/gap.js';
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
  /^(?:java|mono|dotnet|php|lua(?:jit)?|tclsh|wish|guile|Rscript|erl|wine|electron|deno)[\d.]*$/;
/** What follows its program are the files to read. */
const AWK = /^[gm]?awk$/;
/** These show that a command is `java` where its name is only known at run time, as with `"$JAVACMD"`. */
const JVM_OPTION = /^-(?:jar|classpath|cp|Xm[sx].*|D[a-z]+\.[\w.]+=.*)$/;
const INTERPRETER_OPTION_WITH_ARGUMENT = /^(?:-[WXr]|--require|--import|--loader)$/;

export type Destination =
  | { kind: 'program'; path: string; name: string | undefined; words: string[] }
  | { kind: 'script'; language: Language; interpreter: string; path: string }
  | { kind: 'module'; interpreter: string; module: string }
  | { kind: 'unread'; gap: Gap };

function unread(cause: GapCause, what: string): Destination {
  return { kind: 'unread', gap: { cause, text: `it hands its arguments to ${what}` } };
}

/** Where a script's arguments end up. Undefined if they are no options there. */
export function destinationOf({ host, realPath }: Target, handoff: Handoff): Destination | undefined {
  const { words: line, name = handoff.name } = withoutPrefixes(handoff.words);
  const [command = HOLE, ...words] = withoutRunner(host, line);
  const program = basename(command);
  const operands = words.filter(
    (word, at) => !word.startsWith('-') && !INTERPRETER_OPTION_WITH_ARGUMENT.test(words[at - 1] ?? ''),
  );
  const runsApplication =
    operands.length > (RUNS.test(operands[0] ?? '') ? 1 : /x$|-/.test(program) ? 0 : Number.POSITIVE_INFINITY);
  if (OPAQUE_RUNNERS.test(program) && runsApplication)
    return unread('unread-language', `an application that ${program} starts, which cannot be looked into`);
  const notFound = unread('parser-not-followed', 'a program that could not be found');
  const language = languageOf(command);
  const [script] = operands.filter((word) => word !== HOLE);
  if (language !== 'other' && program !== 'busybox' && !/^(?:uv|pipx)$/.test(program) && operands.length > 0) {
    const module = words[words.indexOf('-m') + 1];
    if (language === 'python' && words.includes('-m'))
      return isKnownText(module) ? { kind: 'module', interpreter: command, module } : notFound;
    const isInline = words.some((word) => /^-\w*[ce]$/.test(word) && word !== '-e');
    if (isInline) return undefined;
    const path = script && locateScript(host, script, handoff.directory);
    return path ? { kind: 'script', language, interpreter: command, path: host.realPath(path) } : notFound;
  }
  const runtime = !isKnownText(program) && words.some((word) => JVM_OPTION.test(word)) ? 'java' : program;
  if (OTHER_INTERPRETERS.test(runtime) && operands.length > 0)
    return unread('unread-language', `a program for ${runtime}, whose code is not read`);
  if (AWK.test(program) && operands.length > 0) return undefined;
  if (!isKnownText(command)) return words.includes('--') ? undefined : notFound;
  const found = locateCommand(host, command);
  // A wrapper that shadows its program finds the next one on the PATH.
  const path =
    found && !command.includes('/') && host.realPath(found) === realPath
      ? findOtherCommand(host, command, found)
      : found;
  return path ? { kind: 'program', path, name, words } : notFound;
}

/** A relative path starts where the wrapper has changed to, or else where it is run. */
function locateScript(host: Host, script: string, directory: string | undefined): string | undefined {
  if (isAbsolute(script)) return locateCommand(host, script);
  if (directory !== undefined) return locateCommand(host, join(directory, script));
  return isKnownText(script) && /[./]/.test(script) ? host.findRelative(script) : undefined;
}
