import type { ShellKind } from '../../complete/argument-kind.js';
import { takesArgument } from '../../complete/option-forms.js';
import { isLetterOption } from '../../complete/option-table.js';
import type { Choices } from '../../complete/values.js';
import {
  banner,
  type ExportedCommand,
  type Flag,
  flatten,
  identifier,
  type Key,
  type LiveActions,
  liveAction,
  type Place,
  routes,
  valuedFlags,
} from '../exported-commands.js';
import { quoteForFish } from './quote.js';

const TYPED_VALUE = "(commandline -ct | string replace -r -- '^-[^=]*=' '')";

const KIND_ACTIONS: Record<ShellKind, string | undefined> = {
  file: undefined,
  directory: `(__fish_complete_directories ${TYPED_VALUE})`,
  user: '(__fish_complete_users)',
  group: '(__fish_complete_groups)',
  host: '(__fish_print_hostnames)',
  pid: '(__fish_complete_pids)',
  signal: "(__fish_make_completion_signals; string replace -r '^\\d+ ' '' $__kill_signals)",
};

const LIVE_ACTIONS: LiveActions = {
  variables: '(set --names --export)',
  commands: '(__fish_complete_command)',
  'network-interfaces': '(__fish_print_interfaces)',
};

/** For a command that it does not know, fish lists the files. */
function filesAction({ extensions }: Choices): string | undefined {
  const endings = ['/', ...extensions.map((each) => `.${each}`.replaceAll('.', '[.]'))].join('|');
  const files = `complete -C "__optenum_no_command "${TYPED_VALUE}`;
  return extensions.length > 0 ? `(${files} | string match -r -- '.*(?:${endings})$')` : undefined;
}

/** fish expands the argument of `-a` and runs that of `-n`, so what is in them is quoted twice. */
function quoteAll(words: readonly string[]): string {
  return words.map(quoteForFish).join(' ');
}

/** One `complete` command. */
interface Rule {
  switches: string[];
  conditions: (string | undefined)[];
}

const WORD_HAS_NO_EQUALS = "not string match -q -- '-*=*' (commandline -ct)";

/** fish joins the letters of `-s` to each other and to their values, and leaves those of `-o` alone. */
function nameSwitches({ name, option, clusters, attaches }: Flag): string[] {
  if (name.startsWith('--')) return ['-l', name.slice(2)];
  return [isLetterOption(name) && clusters && (attaches || !takesArgument(option)) ? '-s' : '-o', name.slice(1)];
}

function startsWith(start: string): string {
  return `string match -q -- ${quoteForFish(`${start}*`)} (commandline -ct)`;
}

/** The switches that offer the choices, each after `stem`. `helper` starts the names of the file's functions. */
function offering(choices: Choices, helper: string, stem = ''): string[] {
  const { values, kind, separator } = choices;
  const items = values.map(({ text, description }) => (description ? `${text}\t${description}` : text));
  if (items.length === 0) {
    const ofKind = kind && kind !== 'none' ? KIND_ACTIONS[kind] : undefined;
    const action = stem ? undefined : (liveAction(choices, LIVE_ACTIONS) ?? filesAction(choices) ?? ofKind);
    return action ? ['-f', '-a', action] : kind === 'none' ? ['-f'] : [];
  }
  const listed = separator
    ? `(${quoteAll([`${helper}_list`, separator, stem, ...items])})`
    : quoteAll(items.map((item) => stem + item));
  return [...(kind === 'file' ? [] : ['-f']), '-a', listed];
}

/** For `--name=` where that is the only form, and for `KEY=`. fish puts no space after an operand that ends so. */
function joinedRules(joined: string, choices: Key | Flag, helper: string, condition?: string): Rule[] {
  const described = choices.description ? ['-d', choices.description] : [];
  const values = offering(choices, helper, joined);
  return [
    { switches: ['-a', quoteAll([joined]), ...described], conditions: [condition, `not ${startsWith(joined)}`] },
    ...(values.length > 0 ? [{ switches: values, conditions: [startsWith(joined)] }] : []),
  ];
}

function flagRules(flag: Flag, helper: string): Rule[] {
  const { name, description, option, words, attaches } = flag;
  const offered = offering(flag, helper);
  const described = description ? ['-d', description] : [];
  if (option.argument !== 'required')
    return [{ switches: [...nameSwitches(flag), ...(attaches ? offered : []), ...described], conditions: [] }];
  if (words.max === 0) return joinedRules(option.joiner ? name : `${name}=`, flag, helper, startsWith('-'));
  const first = {
    switches: [...nameSwitches(flag), '-r', ...offered, ...described],
    conditions: offered.length > 0 && !attaches && !isLetterOption(name) ? [WORD_HAS_NO_EQUALS] : [],
  };
  if (offered.length === 0 || words.min < 2) return [first];
  const condition = `contains -- ${quoteForFish(name)} (commandline -opc | tail -n ${words.min})`;
  return [first, { switches: offered, conditions: [condition] }];
}

function placeRules(command: ExportedCommand, place: Place, helper: string): Rule[] {
  const subcommands = place.takesSubcommand ? command.subcommands : [];
  const named = subcommands.map(({ name, description }) => ['-a', quoteAll([name]), '-d', description]);
  const rules = [...named, offering(place, helper)]
    .filter((switches) => switches.length > 0)
    .map((switches) => ({ switches, conditions: [] }));
  if (subcommands.length === 0) return rules;
  // Files are barred only while a subcommand matches.
  const startsName = `string match -q -- (commandline -ct)'*' ${quoteAll(subcommands.map(({ name }) => name))}`;
  return [...rules, { switches: ['-f'], conditions: [startsName] }];
}

function onlyIf(condition: string | undefined, rules: readonly Rule[]): Rule[] {
  return rules.map((rule) => ({ ...rule, conditions: [condition, ...rule.conditions] }));
}

function commandRules(command: ExportedCommand, helper: string, hasPaths: boolean): Rule[] {
  const { path, flags, keys, places, rest, optionsUpTo } = command;
  const isAt = (...counts: (number | '')[]): string => quoteAll([`${helper}_is_at`, path, ...counts.map(String)]);
  const isHere = hasPaths ? isAt() : '';
  return [
    ...[...places, rest].flatMap((place, count) =>
      onlyIf(place === rest ? isAt(count) : isAt(count, count), placeRules(command, place, helper)),
    ),
    ...keys.flatMap((key) => onlyIf(isHere, joinedRules(`${key.name}=`, key, helper))),
    ...onlyIf(
      optionsUpTo === undefined ? isHere : isAt('', optionsUpTo),
      flags.flatMap((flag) =>
        onlyIf(flag.rivals[0] && quoteAll([`${helper}_lacks`, ...flag.rivals]), flagRules(flag, helper)),
      ),
    ),
  ];
}

/** By the end of their names. */
function helperFunctions(commands: readonly ExportedCommand[]): Record<string, string> {
  const valued = valuedFlags(commands).filter(({ words }) => words.min > 0);
  const skips = [...new Set(valued.map(({ words }) => words.min))].map((count) => {
    const paths = valued.filter(({ words }) => words.min === count).map(({ path }) => path);
    return `
        else if contains -- "$path $word" ${quoteAll(paths)}
            set skip ${count}`;
  });
  const steps = routes(commands);
  const dashed = commands.some(({ negativeOperands }) => negativeOperands) ? '^-[^0-9]' : '^-.';
  return {
    is_at: `--argument-names wanted least most
    set -l paths ${quoteAll(steps.map(({ path }) => path))}
    set -l path ''
    set -l skip 0
    set -l count 0
    for word in (commandline -opc)[2..-1]
        if test $skip -gt 0
            set skip (math $skip - 1)${skips.join('')}
        else if set -l at (contains -i -- "$path $word" ${quoteAll(steps.map(({ typed }) => typed))})
            set path $paths[$at]
            set count 0
        else if not string match -qr -- '${dashed}|=' $word
            set count (math $count + 1)
        end
    end
    test "$path" = "$wanted"; or return 1
    test -z "$most"; or test $count -le $most; or return 1
    test -z "$least"; or test $skip = 0 -a $count -ge $least`,
    lacks: `
    ${startsWith('-')}; or return 0
    for word in (commandline -opc | string replace -r -- '=.*' '')
        contains -- $word $argv; and return 1
    end
    return 0`,
    list: `--argument-names separator stem
    set -l given (commandline -ct | string replace -r -- '^[^=]*=' '' | string split -- $separator)
    set -e given[-1]
    for value in $argv[3..-1]
        contains -- (string split -- \\t $value)[1] $given
        or printf '%s\\n' $stem(string join -- $separator $given $value)
    end`,
  };
}

export function toFish(top: ExportedCommand): string {
  const commands = flatten(top);
  const helper = `__optenum_for_${identifier(top.name)}`;
  const rules = commands
    .flatMap((command) => commandRules(command, helper, commands.length > 1))
    .map(({ switches, conditions }) => {
      const condition = conditions.filter(Boolean).join('; and ');
      return quoteAll(['complete', '-c', top.name, ...(condition ? ['-n', condition] : []), ...switches]);
    });
  const functions = Object.entries(helperFunctions(commands))
    .filter(([name]) => rules.some((rule) => rule.includes(`${helper}_${name}`)))
    .map(([name, body]) => `function ${helper}_${name} ${body}\nend\n`);
  return `${[banner(top), ...functions, ...rules].join('\n')}\n`;
}
