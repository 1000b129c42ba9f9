import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runConfined } from '../sandbox.js';

/** The spellings of an option, with the fixed values that a completion file gives it. */
export interface ValueList {
  names: string[];
  values: string[];
}

const SECONDS = 20;
const ZSH_FUNCTIONS = 'usr/share/zsh/functions/Completion';
/** Runs a command's completion function, which picks the variant that is installed, up to its first `_arguments`. */
const ZSH_SPECS = `
  autoload -U $^fpath/_*(N.:t)
  setopt extendedglob nullglob rcexpandparam
  _arguments() { print -rN -- '' "$@"; exit }
  service=$1 words=($1 -) CURRENT=2 PREFIX=- curcontext=:complete:$1:
  $2 2>/dev/null`;
/** An option, its description, the argument's message, and the action. */
const ZSH_SPEC = /^(?:\([^)]*\))?\*?(--?[\w#?@][\w.-]*?)(?:=?-?|\+)(?:\[(?:\\.|[^\]])*\])?::?(?:\\.|[^:])*:(.*)$/s;
const FISH_SPECS = 'complete --do-complete "$argv[1] --zz" >/dev/null 2>&1; complete --command $argv[1]';
const PLAIN_VALUE = /^[\w+][\w.+-]*$/;

/** Which of zsh's functions completes which command. */
export function zshFunctions(root: string): Map<string, string> {
  const files = readdirSync(join(root, ZSH_FUNCTIONS), { recursive: true, withFileTypes: true });
  return new Map(
    files
      .filter((entry) => entry.isFile() && entry.name.startsWith('_'))
      .flatMap(({ parentPath, name }) => {
        const commands = /^#compdef (.*)/.exec(readFileSync(join(parentPath, name), 'utf8'))?.[1]?.split(' ') ?? [];
        return commands.filter((command) => !command.includes('=')).map((command) => [command, name] as const);
      }),
  );
}

export async function listsOfZsh(root: string, command: string, completer: string): Promise<ValueList[]> {
  const printed = await runConfined({ root, seconds: SECONDS }, ['zsh', '-fc', ZSH_SPECS, 'zsh', command, completer]);
  return printed.split('\0').flatMap((spec) => {
    const [, name, action] = ZSH_SPEC.exec(spec) ?? [];
    return name && action ? { names: [name], values: valuesOfAction(action) } : [];
  });
}

/** `(a b)`, `((a\:first b\:second))`, `_sequence compadd - a b` or `_values -s , message a 'b[second]'`. */
function valuesOfAction(action: string): string[] {
  const [, inner] = /^\(\(?(.*?)\)?\)$/s.exec(action) ?? /^ ?_sequence .*?compadd.*? --? (.*)$/s.exec(action) ?? [];
  const items = inner
    ? wordsOf(inner)
    : wordsOf(/^ ?_values(?: -[sS] \S+| -w)* (.*)$/s.exec(action)?.[1] ?? '').slice(1);
  if (/\$[({\w]/.test(action)) return [];
  return items.map((item) => item.replace(/^\(.*?\)|[:[].*/gs, '')).filter((value) => PLAIN_VALUE.test(value));
}

export async function listsOfFish(root: string, command: string): Promise<ValueList[]> {
  const printed = await runConfined({ root, seconds: SECONDS }, ['fish', '-c', FISH_SPECS, command]);
  return printed.split('\n').flatMap((line) => {
    // A list that is laid out over several lines comes back with those escaped.
    const words = wordsOf(line.replace(/(?<!\\)\\n(?:\\t)*/g, '\\ '));
    const after = (flag: string): string[] => words.filter((_, at) => words[at - 1] === flag);
    const [listed] = after('-a');
    // A condition mostly names a subcommand, and brackets run a command.
    if (!listed || words.includes('-n') || /[($]/.test(listed.replace(/\\t(?:"[^"]*"|'[^']*')/g, ''))) return [];
    const names = [
      ...[...after('-s'), ...after('-o')].map((name) => `-${name}`),
      ...after('-l').map((name) => `--${name}`),
    ];
    const values = wordsOf(listed.replaceAll('\\t', ':')).flatMap((word) => {
      const [, alternatives] = /^\{(.*?)\}(?:$|:)/.exec(word) ?? [];
      return (alternatives?.split(',') ?? [word]).map((each) => each.replace(/:.*/s, ''));
    });
    return { names, values: values.filter((value) => PLAIN_VALUE.test(value)) };
  });
}

/** Splits at spaces and takes off one level of quoting, as far as the two shells agree. */
function wordsOf(text: string): string[] {
  const unquoted = (whole: string, single?: string, double?: string): string =>
    (single ?? double)?.replace(/\\(['"\\])/g, '$1') ?? whole.slice(1);
  const words = text.match(/(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs) ?? [];
  return words.map((word) => word.replace(/'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|\\./gs, unquoted));
}
