import { basename } from 'node:path';
import type { CommandSpec, Finding, OptionSpec } from '../../spec/model.js';
import { findOtherCommand, locateCommand } from '../scripts/files.js';
import type { Handoff, Language } from '../scripts/model.js';
import { withoutPrefixes } from '../scripts/prefixes.js';
import { languageOf } from '../scripts/shebang.js';
import { HOLE, isKnownText } from '../scripts/text.js';
import type { Target } from '../target.js';

/** Given an application's name, these start it from a store or an image that cannot be looked into. */
const LAUNCHERS = /^(?:snap|flatpak|flatpak-spawn|docker|podman|distrobox(?:-enter)?|toolbox|npx|uvx|mise|nix|steam)$/;
const LAUNCHES = /^(?:run|exec|enter|x)$/;
/** The arguments after their own go to the program that they interpret. */
const OTHER_INTERPRETERS =
  /^(?:java|mono|dotnet|ruby|php|lua(?:jit)?|tclsh|wish|guile|[gm]?awk|Rscript|erl|wine|electron|deno)[\d.]*$/;
const INTERPRETER_OPTION_WITH_ARGUMENT = /^(?:-[WXr]|--require|--import|--loader)$/;

export type Destination =
  | { kind: 'program'; path: string; name: string | undefined; words: string[] }
  | { kind: 'script'; language: Language; interpreter: string; path: string }
  | { kind: 'module'; interpreter: string; module: string }
  | { kind: 'launcher'; name: string };

/** Where a script's arguments end up. */
export function destinationOf({ host, realPath }: Target, handoff: Handoff): Destination | undefined {
  const {
    words: [command = HOLE, ...words],
    name = handoff.name,
  } = withoutPrefixes(handoff.words);
  const program = basename(command);
  const operands = words.filter(
    (word, at) => !word.startsWith('-') && !INTERPRETER_OPTION_WITH_ARGUMENT.test(words[at - 1] ?? ''),
  );
  const launches =
    operands.length > (LAUNCHES.test(operands[0] ?? '') ? 1 : /x$|-/.test(program) ? 0 : Number.POSITIVE_INFINITY);
  if (LAUNCHERS.test(program) && launches) return { kind: 'launcher', name: program };
  const language = languageOf(command);
  const [script] = operands.filter((word) => word !== HOLE);
  if (language !== 'other' && program !== 'busybox' && !/^(?:uv|pipx)$/.test(program) && operands.length > 0) {
    const module = words[words.indexOf('-m') + 1];
    if (language === 'python' && words.includes('-m'))
      return isKnownText(module) ? { kind: 'module', interpreter: command, module } : undefined;
    const path =
      script?.includes('/') && !words.some((word) => /^-\w*[ce]$/.test(word) && word !== '-e')
        ? locateCommand(host, script)
        : undefined;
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

/** What a program offers after the words that a wrapper puts first. */
export async function wrappedFindings(
  target: Target,
  { path, name, words }: Extract<Destination, { kind: 'program' }>,
): Promise<Finding[]> {
  let spec: CommandSpec | undefined = words.includes('--') ? undefined : await target.analyzeOther(path, name);
  for (let at = 0; spec && at < words.length; at++) {
    const word = words[at] as string;
    if (word.startsWith('-')) {
      const named = (wanted: string) => spec?.options.find(({ names }) => names.includes(wanted));
      const option = named(word) ?? (/^-[A-Za-z]+$/.test(word) ? named(`-${word.at(-1)}`) : undefined);
      if (option?.argument !== 'required') continue;
      // The last word's argument is the first of the user's.
      if (++at === words.length) return [];
    } else if (word !== HOLE && word !== '') {
      // After any other operand, there is no telling whose the arguments are.
      spec = spec.subcommands.find((subcommand) => subcommand.name === word);
    }
  }
  return spec
    ? [
        {
          options: withUndocumentedHidden(spec.options),
          subcommands: spec.subcommands,
          rank: 'code',
          origin: `${path}, which is given the arguments`,
        },
      ]
    : [];
}

/** A wrapper stands for its program's documented interface, and often fixes a mode in which the rest means nothing. */
function withUndocumentedHidden(options: OptionSpec[]): OptionSpec[] {
  const offered = options.filter(({ hidden }) => !hidden);
  const isDocumented = offered.filter(({ description }) => description).length > offered.length / 2;
  return options.map((option) => (isDocumented && !option.description ? { ...option, hidden: true } : option));
}
