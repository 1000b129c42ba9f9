import { join } from 'node:path';
import type { Assignment, Command } from 'unbash';
import { atMost, isWithin } from '../../../gaps/budget.js';
import { directoriesIn, locateCommand } from '../files.js';
import { withoutPrefixes } from '../prefixes.js';
import { HOLE, isKnownText } from '../text.js';
import { readOwnText } from '../users-files.js';
import { enterSubcommand, followCondition, isTest } from './branching.js';
import { expandFields, expandWord } from './expand.js';
import { ANY_MARK, type Mark, mark, markOf, REST_MARK, shifted } from './marks.js';
import { isGetopt, printedBy } from './output.js';
import { parseScript } from './parse.js';
import { followGetopts, followZparseopts } from './parsers.js';
import type { Shell } from './state.js';
import { walk } from './walk.js';

/** Parsing is charged to the budget of steps, so that a script cannot have text parsed without end. */
const PARSED_CHARACTERS_PER_STEP = 100;

/** Stops a script that keeps doubling a list, as `set -- "$@" "$@"` does. */
const MAX_WORDS = 1000;
/** Each is parsed whole, and is one more file to check whenever the cached result is used. */
const MAX_SOURCED_FILES = 32;
/** A function this short is followed at each call whose output is kept, as it may work out a path. */
const MAX_PRINTING_FUNCTION = 200;
const HOLDS_OPERANDS = /posit|operand|file|path|target|input|dirs?$/i;
/** A word at the start of a command, and the first sign of its arguments. */
const CALL =
  /(?:^|[;&|{()!`]|\b(?:if|while|then|do|else)\b|\btrap +["']?)[ \t]*(?!(?:if|while|then|do|else|trap)\b)([\w:-]+)(?![\w:=-]|[ \t]*\(\))[ \t]*([^\s;&|#})]?)/gm;
const DECLARES = /^(?:local|declare|typeset|readonly|export)$/;
/** These treat their arguments as text, or are the shell's own. */
const TAKES_NO_OPTIONS =
  /^(?::|echo|printf|print|expr|true|false|return|exit|unset|trap|wait|type|hash|let|logger|which|getopts)$/;

export function followCommand(node: Command, shell: Shell): void {
  if (isTest(node.name?.value)) {
    followCondition([node], undefined, shell);
    return;
  }
  if (shell.latest) {
    const keepsStatus = /^exit\b|^return\b|\$\?/.test(shell.text.slice(node.pos, node.end));
    shell.latest.isLast = keepsStatus;
    shell.latest = undefined;
  }
  const declares = DECLARES.test(node.name?.value ?? '');
  for (const part of declares ? node.args : node.prefix) if (part.type === 'Assignment') assign(part, shell);
  if (!node.name || declares) return;
  const words = [node.name, ...node.args].flatMap((word) =>
    word.type === 'Word' ? expandFields(word, shell) : [HOLE],
  );
  const input = node.redirects.find((redirect) => redirect.type === 'HereString')?.target;
  if (input) shell.output &&= expandWord(input, shell);
  run(shortened(words), shell);
}

/** A long list is most often data. Cutting it loses something only if the script's arguments are in its tail. */
function shortened(words: string[]): string[] {
  const mayLoseOptions = words.slice(MAX_WORDS).some((word) => ANY_MARK.test(word));
  return mayLoseOptions
    ? atMost(words, MAX_WORDS, { doing: 'reading a list', unit: 'words' })
    : words.slice(0, MAX_WORDS);
}

function assign({ name, value, append, index }: Assignment, shell: Shell): void {
  let words =
    value.type === 'Word' ? [expandWord(value, shell)] : value.elements.flatMap((word) => expandFields(word, shell));
  const before = shell.variables.get(name) ?? [];
  const kept = markOf(words[0]);
  if (
    shell.branch &&
    kept &&
    kept.kind !== 'value' &&
    kept.number === shell.branch.position &&
    !append &&
    value.type === 'Word'
  )
    shell.branch.tellsApart = true;
  if (kept?.kind === 'value' && words.length === 1) {
    const branch = shell.branches[kept.number];
    if (branch && branch === shell.branch) branch.variable ??= name;
  }
  const collects = append || index || value.type !== 'Word' || words[0]?.includes(' ');
  const selfReferring =
    append || value.type !== 'Word' || value.text.includes(`$${name}`) || value.text.includes(`{${name}}`);
  if (collects && selfReferring && shell.isAfterOptionCase && words.some((word) => /[\ue100-\ue1ff]/.test(word))) {
    // Every option is collected for another command. The loop only looks at those of that command that concern it.
    for (const branch of shell.command.branches) branch.isPassedOn = true;
  }
  // What the script does not know, it collects to pass on.
  if (shell.inCatchAll && collects && !HOLDS_OPERANDS.test(name)) {
    words = words.map((word) => word.replace(/[\ue100-\ue1ff]/, (each) => mark('rest', markOf(each)?.number)));
  }
  if (append && value.type === 'Word' && !index) words = [before.join(' ') + words.join('')];
  else if (append || index) words = [...before, ...words];
  shell.set(name, shortened(words));
}

function run(words: string[], shell: Shell): void {
  const [name = '', ...args] = words;
  const printed = printedBy(name, args, shell);
  shell.output &&= printed;
  if (shell.functions.has(name)) callFunction(name, args, shell);
  else if (/^[\w:.-]+[\ue100-\ue1ff]$/.test(name)) dispatch(name, args, shell);
  else if (markOf(name)) callByArgument(name, args, shell);
  else if (name === 'shift') shell.positional = shifted(shell.positional, args.length === 0 ? 1 : Number(args[0]) || 0);
  else if (name === 'set') setPositional(args, shell);
  else if (name === 'eval') followText(args.join(' '), shell.path, shell);
  else if (name === '.' || name === 'source') source(args, shell);
  else if (name === 'getopts') followGetopts(args, shell);
  else if (name === 'zparseopts') followZparseopts(args, shell);
  else if (name === 'cd' || name === 'pushd') shell.directory = args.find((word) => !word.startsWith('-'));
  else if (name === 'read')
    for (const variable of args.filter((word) => /^\w+$/.test(word))) shell.set(variable, [HOLE]);
  else if (!isGetopt(name)) noteCandidate(words, shell);
}

function callFunction(name: string, args: string[], shell: Shell): void {
  const definition = shell.functions.get(name);
  const marked = args
    .map((word) => (ANY_MARK.test(word) ? word : ''))
    .join(' ')
    .trimEnd();
  // In the branch for an option, only what is passed to a function can tell more about that option.
  if (!definition || (shell.branch && marked === '')) return;
  const key = `${name} ${marked} ${marked && shell.command.id} ${shell.branch ? shell.branches.length : ''}`;
  const { node, text, path } = definition;
  const printsPath =
    shell.output !== undefined && node.end - node.pos < MAX_PRINTING_FUNCTION && !shell.visited.has(name);
  if (shell.visited.has(key) && !printsPath) return;
  shell.visited.add(key).add(name);

  shell.within({ positional: args, text, path }, () => walk(node.body, shell));
  shell.visited.delete(name);
  if (shell.output && !ANY_MARK.test(shell.output) && !(printsPath && shell.output.startsWith('/')))
    shell.output = HOLE;
}

/** `cmd_$1 "$@"`: each function with that prefix is a subcommand. */
function dispatch(name: string, args: string[], shell: Shell): void {
  const prefix = name.slice(0, -1);
  if (shell.branch || markOf(name.at(-1))?.number !== shell.command.operandPosition) return;
  const candidates = [...shell.functions.keys()].filter((each) => each.startsWith(prefix));
  followAsSubcommands(candidates, prefix, args, shell);
}

/** `"$@"` as a command: each function is a subcommand, but for the helpers that the script itself calls with arguments. */
function callByArgument(word: string, args: string[], shell: Shell): void {
  const { kind, number } = markOf(word) as Mark;
  if (shell.branch || number !== shell.command.operandPosition || (kind !== 'rest' && kind !== 'argument')) return;
  const own = [...shell.functions].filter(([name, { path }]) => path === shell.script && !name.startsWith('_'));
  const called = new Map<string, boolean>();
  for (const [, name = '', after] of (own[0]?.[1].text ?? '').matchAll(CALL))
    called.set(name, called.get(name) || Boolean(after));
  const names = own.map(([name]) => name).filter((name) => !called.get(name) && !shell.visited.has(name));
  // Functions that nothing else calls are the sign. Beside options, a single one may be only dead code.
  const hasOptions = shell.command.table !== undefined || shell.command.branches.length > 1;
  const uncalled = names.filter((name) => !called.has(name));
  if (uncalled.length < (hasOptions ? 2 : 1)) noteCandidate([word, ...args], shell);
  else followAsSubcommands(names, '', kind === 'rest' ? shifted([word], 1) : args, shell);
}

function followAsSubcommands(functions: readonly string[], prefix: string, args: string[], shell: Shell): void {
  for (const candidate of functions) {
    shell.perhaps(() => {
      enterSubcommand([candidate.slice(prefix.length)], { source: '' }, shell);
      callFunction(candidate, args, shell);
    });
  }
}

function setPositional(args: string[], shell: Shell): void {
  const start = args.findIndex((word) => word === '--' || word === '-');
  if (start < 0 && (args.length === 0 || /^[-+]/.test(args[0] ?? ''))) return;
  const words = args.slice(start + 1);
  // Unknown words before the arguments are taken to be more of the same.
  shell.positional = words.some((word) => REST_MARK.test(word)) ? words.filter((word) => word !== HOLE) : words;
}

function followText(text: string, path: string, shell: Shell): void {
  if (!shell.budget.spend(text.length / PARSED_CHARACTERS_PER_STEP)) return;
  shell.within({ text, path }, () => walk(parseScript(text), shell));
}

function source([word = '', ...args]: string[], shell: Shell): void {
  const path = isKnownText(word) ? locateCommand(shell.host, word) : undefined;
  if (!path || shell.visited.has(path)) return;
  if (!isWithin(shell.sourced.length + 1, MAX_SOURCED_FILES, { doing: 'following the script', unit: 'sourced files' }))
    return;
  shell.visited.add(path);
  const text = readOwnText(shell.host, shell.script, path) ?? '';
  shell.sourced.push({ path, text, language: 'sh' });
  shell.within(args.length > 0 ? { positional: args } : {}, () => followText(text, path, shell));
}

function noteCandidate(words: string[], shell: Shell): void {
  const end = words.findIndex((word) => REST_MARK.test(word));
  if (end < 1 || shell.branch || shell.command.operandPosition > 1 || shell.output !== undefined) return;
  const {
    words: [command = '', ...args],
    name,
  } = withoutPrefixes(words.slice(0, end).map((word) => (ANY_MARK.test(word) ? HOLE : word)));
  if (command === '' || TAKES_NO_OPTIONS.test(command)) return;
  // The script may have put directories of its own on the PATH, or changed to one.
  const directories = command.includes('/') ? [] : directoriesIn(shell.variables.get('PATH')?.join('').split(HOLE)[0]);
  const relative = /^[^/\ue000].*\//.test(command) && shell.directory ? [shell.directory] : [];
  const found = [...directories, ...relative]
    .map((directory) => join(directory, command))
    .find((path) => locateCommand(shell.host, path));
  shell.latest = {
    words: [found ?? command, ...args],
    name,
    directory: shell.directory,
    isExec: words[0] === 'exec',
    isCertain: shell.isCertain,
    isLast: true,
  };
  shell.candidates.push(shell.latest);
}
