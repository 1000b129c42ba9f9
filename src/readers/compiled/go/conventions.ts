import type { CommandSpec, OptionSpec } from '../../../spec/model.js';

/** The first word in back quotes is the argument's name. */
export function unquoteUsage(usage: string): { description: string; argumentName: string | undefined } {
  return { description: usage.replace(/`([^`]*)`/, '$1'), argumentName: /`([^`]+)`/.exec(usage)?.[1] };
}

/** What a library adds unless the program has one of that name. It gets its first letter too, if that is free. */
export function addSwitch(options: OptionSpec[], name: string, description: string, source: string): void {
  const isFree = (spelling: string): boolean => !options.some(({ names }) => names.includes(spelling));
  if (!isFree(`--${name}`)) return;
  options.push({ names: [`-${name[0]}`, `--${name}`].filter(isFree), argument: 'none', description, source });
}

/** For a library where a command takes the options of those above it too. */
export function withInherited<Spec extends CommandSpec>(spec: Spec, inherited: readonly OptionSpec[] = []): Spec {
  const options = [...spec.options, ...inherited];
  return { ...spec, options, subcommands: spec.subcommands.map((each) => withInherited(each, options)) };
}
