// nushell parses a line by the `extern` of its command, and rejects or rewrites what does not fit: `-j4`, `--color=auto`
// for a switch, `~/file` for a string. So a signature holds only the options that come through that unharmed. The
// others, and the operands, are left to a completer for the whole command.
import { isLetterOption } from '../../complete/option-table.js';
import type { Choices } from '../../complete/values.js';
import { banner, type ExportedCommand, type Flag, flatten, identifier, PLAIN_WORD } from '../exported-commands.js';
import { nuString, quoteForNu } from './quote.js';

/** nushell would answer `--help` itself. */
const DECLARABLE_LONG = /^--(?!help$)[A-Za-z]\w*(?:-\w+)*$/;
const DECLARABLE_LETTER = /^-[A-Za-gi-z]$/;
/** nushell does not take these for strings. */
const LITERALS = ['true', 'false', 'null'];
/** It reads such a name as a number, a size or a duration. */
const NUMBER = /^[\d_.]+(?:[kmgtpe]i?b|b|[num]s|sec|min|hr|day|wk)?$/i;
const KEYWORDS =
  'alias break collect const continue def export export-env extern for hide if let loop match module mut overlay return run source source-env try use where while'.split(
    ' ',
  );

const COMPLETE = `[spans: list<string>, known: record] {
  let word = $spans | last
  let before = $spans | skip | drop
  let arguments = {|name| $known.arguments | where name == $name | get 0?.values }
  let joined = $word | parse -r '^(?<name>[^=]+)=' | get 0?.name
  let candidates = if ($before | is-not-empty) and ($before | last) in $known.valued {
    do $arguments ($before | last)
  } else if $joined != null {
    do $arguments $"($joined)=" | default [] | update value {|each| $"($joined)=($each.value)" }
  } else if ($word | str starts-with '-') {
    $known.options
  } else {
    let count = [''] | append $before | zip $before | where {|pair| $pair.0 not-in $known.valued and $pair.1 !~ '^-.' } | length
    $known.operands | skip $count | append [$known.rest] | first
  }
  let matches = $candidates | default [] | where {|each| $each.value | str starts-with $word }
  if ($matches | is-not-empty) { $matches }
}`;

function list(items: readonly string[]): string {
  return `[${items.join(' ')}]`;
}

function candidate(text: string, description: string): string {
  return `{value: ${nuString(quoteForNu(text))}${description ? `, description: ${nuString(description)}` : ''}}`;
}

function candidates({ values }: Choices, more: readonly string[] = []): string {
  return list([...values.map(({ text, description }) => candidate(text, description)), ...more]);
}

function isSwitch({ option }: Flag): boolean {
  return option.argument === 'none';
}

function takesOneListedWord({ option, words, values, kind, live, separator }: Flag): boolean {
  const isListed = values.length > 0 && !kind && live.length === 0 && !separator;
  const isOneWord = option.argument === 'required' && words.min === 1 && words.max === 1;
  return isListed && isOneWord && !values.some(({ text }) => LITERALS.includes(text));
}

/** Each entry is a long name, a letter, or a long name with its letter. */
function declarable({ flags, clusters }: ExportedCommand): Flag[][] {
  const entries = flags
    .filter((flag) => DECLARABLE_LONG.test(flag.name) && (isSwitch(flag) || takesOneListedWord(flag)))
    .map((flag) => [flag]);
  // nushell would take `-name` apart if it knew each letter.
  if (!clusters || flags.some(({ name }) => /^-[^-]./.test(name))) return entries;
  for (const letter of flags.filter((flag) => DECLARABLE_LETTER.test(flag.name) && isSwitch(flag))) {
    const long = entries.find(([first, paired]) => first?.option === letter.option && !paired);
    if (long && !isLetterOption(long[0]?.name ?? '')) long.push(letter);
    else entries.push([letter]);
  }
  return entries;
}

/** What COMPLETE needs to know of a command. */
function known({ flags, keys, places, rest }: ExportedCommand, declared: readonly Flag[]): string {
  const undeclared = flags.filter((flag) => !declared.includes(flag));
  const valued = flags.filter(({ words }) => words.min > 0);
  const argumentsOf = [
    ...undeclared.filter((flag) => valued.includes(flag)),
    ...[...undeclared.filter(({ attaches, name }) => attaches && !isLetterOption(name)), ...keys].map((each) => ({
      ...each,
      name: `${each.name}=`,
    })),
  ].filter(({ values }) => values.length > 0);
  const keyed = keys.map(({ name, description }) => candidate(`${name}=`, description));
  const rows = (items: readonly string[]): string => `[${items.map((item) => `\n    ${item}`).join('')}]`;
  return `{
  options: ${rows(undeclared.map(({ name, description }) => candidate(name, description)))}
  valued: ${list(valued.map(({ name }) => nuString(name)))}
  arguments: ${rows(argumentsOf.map((each) => `{name: ${nuString(each.name)}, values: ${candidates(each)}}`))}
  operands: ${list(places.map((place) => candidates(place, keyed)))}
  rest: ${candidates(rest, keyed)}
}`;
}

/** `names` are the command's own and its aliases, each after the commands that lead to it. */
function externs(command: ExportedCommand, names: readonly string[], helper: string): string[] {
  const completer = `${helper}_${identifier(command.path)}`;
  const entries = declarable(command);
  const definitions: string[] = [];
  const parameters = entries.map(([flag, letter]) => {
    const { name, description } = flag as Flag;
    const values = `${completer}_${identifier(name)}`;
    const takesValue = !isSwitch(flag as Flag);
    if (takesValue) definitions.push(`def ${values} [] { ${candidates(flag as Flag)} }`);
    const parameter = `${name}${letter ? `(${letter.name})` : ''}${takesValue ? `: string@${values}` : ''}`;
    return `  ${parameter}${description && ` # ${description}`}\n`;
  });
  definitions.push(`def ${completer} [spans: list<string>] { ${helper} $spans ${known(command, entries.flat())} }`);
  const comment = command.description && `# ${command.description}\n`;
  return [
    definitions.join('\n'),
    ...names.map(
      (name) => `${comment}@complete ${completer}\nexport extern ${nuString(name)} [\n${parameters.join('')}]`,
    ),
  ];
}

function canBeNamed(name: string): boolean {
  return PLAIN_WORD.test(name.replace(/(?<=.)[:+]/g, ''));
}

export function toNu(top: ExportedCommand): string {
  if (!canBeNamed(top.name) || NUMBER.test(top.name) || KEYWORDS.includes(top.name)) {
    return `${banner(top)}\n# nushell allows no \`extern\` of this name.\n`;
  }
  const helper = `_optenum_${identifier(top.name)}`;
  const nested = flatten(top)
    .filter(({ path }) => path.split(' ').slice(1).every(canBeNamed))
    .flatMap(({ path, subcommands }) =>
      subcommands.flatMap((each) => {
        const names = [each.name, ...each.aliases].filter(canBeNamed).map((name) => `${top.name}${path} ${name}`);
        return names.length > 0 ? externs(each, names, helper) : [];
      }),
    );
  return `${[banner(top), `def ${helper} ${COMPLETE}`, ...externs(top, [top.name], helper), ...nested].join('\n\n')}\n`;
}
