import type { ShellKind } from '../../complete/argument-kind.js';
import { takesArgument } from '../../complete/option-forms.js';
import { isLetterOption } from '../../complete/option-table.js';
import { banner, type ExportedCommand, type Flag, flatten, identifier, valuedFlags } from '../exported-commands.js';
import { quoteForFish } from './quote.js';

const KIND_ACTIONS: Record<ShellKind, string | undefined> = {
  file: undefined,
  directory: "(__fish_complete_directories (commandline -ct | string replace -r -- '^-[^=]*=' ''))",
  user: '(__fish_complete_users)',
  group: '(__fish_complete_groups)',
  host: '(__fish_print_hostnames)',
  pid: '(__fish_complete_pids)',
  signal: "(__fish_make_completion_signals; string replace -r '^\\d+ ' '' $__kill_signals)",
};

/** fish expands the argument of `-a` and runs that of `-n`, so what is in them is quoted twice. */
function quoteAll(words: readonly string[]): string {
  return words.map(quoteForFish).join(' ');
}

/** One `complete` command. */
interface Rule {
  switches: string[];
  condition?: string;
}

const WORD_HAS_NO_EQUALS = "not string match -q -- '-*=*' (commandline -ct)";

/** fish joins the letters of `-s` to each other and to their values, and leaves those of `-o` alone. */
function nameSwitches({ name, option, clusters, attaches }: Flag): string[] {
  if (name.startsWith('--')) return ['-l', name.slice(2)];
  return [isLetterOption(name) && clusters && (attaches || !takesArgument(option)) ? '-s' : '-o', name.slice(1)];
}

function flagRules(flag: Flag): Rule[] {
  const { name, description, option, values, kind, words, attaches } = flag;
  const offered = values.length > 0 ? quoteAll(values) : kind && KIND_ACTIONS[kind];
  const offering = offered ? ['-f', '-a', offered] : [];
  const described = description ? ['-d', description] : [];
  if (option.argument !== 'required')
    return [{ switches: [...nameSwitches(flag), ...(attaches ? offering : []), ...described] }];
  if (words.max === 0) {
    // fish puts a space after an option's name, but not after an operand that ends in `=`.
    const joined = `${name}=`;
    const startsWith = (start: string): string => `string match -q -- ${quoteForFish(`${start}*`)} (commandline -ct)`;
    const whole = quoteAll(values.map((value) => joined + value));
    return [
      {
        switches: ['-a', quoteAll([joined]), ...described],
        condition: `${startsWith('-')}; and ${WORD_HAS_NO_EQUALS}`,
      },
      ...(whole ? [{ switches: ['-f', '-a', whole], condition: startsWith(joined) }] : []),
    ];
  }
  const first = {
    switches: [...nameSwitches(flag), '-r', ...offering, ...described],
    condition: offered && !attaches && !isLetterOption(name) ? WORD_HAS_NO_EQUALS : undefined,
  };
  if (!offered || words.min < 2) return [first];
  const condition = `contains -- ${quoteForFish(name)} (commandline -opc | tail -n ${words.min})`;
  return [first, { switches: offering, condition }];
}

function pathTest(name: string, commands: readonly ExportedCommand[]): string {
  const valued = valuedFlags(commands).filter(({ words }) => words.min > 0);
  const skips = [...new Set(valued.map(({ words }) => words.min))].map((count) => {
    const paths = valued.filter(({ words }) => words.min === count).map(({ path }) => path);
    return `
        else if contains -- "$path $word" ${quoteAll(paths)}
            set skip ${count}`;
  });
  return `function ${name} --argument-names wanted
    set -l path ''
    set -l skip 0
    for word in (commandline -opc)[2..-1]
        if test $skip -gt 0
            set skip (math $skip - 1)${skips.join('')}
        else if contains -- "$path $word" ${quoteAll(commands.slice(1).map(({ path }) => path))}
            set path "$path $word"
        end
    end
    test "$path" = "$wanted"
end
`;
}

export function toFish(top: ExportedCommand): string {
  const commands = flatten(top);
  const isAt = commands.length > 1 ? `__optenum_for_${identifier(top.name)}_is_at` : undefined;
  const rules = commands.flatMap(({ path, flags, subcommands }) => {
    const named = subcommands.map(
      ({ name, description }): Rule => ({ switches: ['-f', '-a', quoteAll([name]), '-d', description] }),
    );
    return [...named, ...flags.flatMap(flagRules)].map(({ switches, condition }) => {
      const conditions = [isAt && quoteAll([isAt, path]), condition].filter(Boolean).join('; and ');
      return quoteAll(['complete', '-c', top.name, ...(conditions ? ['-n', conditions] : []), ...switches]);
    });
  });
  return `${[banner(top), ...(isAt ? [pathTest(isAt, commands)] : []), ...rules].join('\n')}\n`;
}
