import type { ShellKind } from '../../complete/argument-kind.js';
import { isLetterOption } from '../../complete/option-table.js';
import { banner, type Flag, flatten, identifier, type Outline, pathsOfValuedFlags } from '../exported-commands.js';
import { quoteForFish } from '../quote.js';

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

function flagSwitches({ name, description, option, values, kind }: Flag): string[] {
  const style = name.startsWith('--') ? '-l' : isLetterOption(name) ? '-s' : '-o';
  const offered = values.length > 0 ? quoteAll(values) : kind && KIND_ACTIONS[kind];
  return [
    ...[style, name.slice(style === '-l' ? 2 : 1)],
    ...(option.argument === 'required' ? ['-r'] : []),
    ...(offered && option.argument !== 'none' ? ['-f', '-a', offered] : []),
    ...(description ? ['-d', description] : []),
  ];
}

function pathTest(name: string, commands: readonly Outline[]): string {
  return `function ${name} --argument-names wanted
    set -l path ''
    set -l skip
    for word in (commandline -opc)[2..-1]
        if set -q skip[1]
            set skip
        else if contains -- "$path $word" ${quoteAll(pathsOfValuedFlags(commands))}
            set skip 1
        else if contains -- "$path $word" ${quoteAll(commands.slice(1).map(({ path }) => path))}
            set path "$path $word"
        end
    end
    test "$path" = "$wanted"
end
`;
}

export function toFish(top: Outline): string {
  const commands = flatten(top);
  const isAt = commands.length > 1 ? `__optenum_for_${identifier(top.name)}_is_at` : undefined;
  const rules = commands.flatMap(({ path, flags, subcommands }) => {
    const start = ['complete', '-c', top.name, ...(isAt ? ['-n', quoteAll([isAt, path])] : [])];
    const named = subcommands.map(({ name, description }) => ['-f', '-a', quoteAll([name]), '-d', description]);
    return [...named, ...flags.map(flagSwitches)].map((switches) => quoteAll([...start, ...switches]));
  });
  return `${[banner(top), ...(isAt ? [pathTest(isAt, commands)] : []), ...rules].join('\n')}\n`;
}
