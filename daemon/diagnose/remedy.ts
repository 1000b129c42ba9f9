import { quoteForSh } from '../../src/dialects/quote.js';
import type { CommandSpec, ValueSpec } from '../../src/spec/model.js';
import { gapsIn } from '../../src/spec/warning.js';
import { reportLineToPaste } from './verdict.js';

const GENERATOR = /^-{0,2}(?:(?:gen|generate|print|show)[-_])?(?:shell[-_])?completions?(?:[-_]script)?$/;

/** The words that make a program print its own completion for a shell, if it was seen to have such a command. */
export function generatorOf({ options, subcommands }: CommandSpec, shell: string): string[] | undefined {
  const allows = ({ values }: ValueSpec): boolean => values?.includes(shell) ?? true;
  const command = subcommands.find(({ name }) => GENERATOR.test(name));
  const shellOption = command?.options.find(({ names }) => names.includes('--shell'));
  if (command && shellOption) return allows(shellOption) ? [command.name, '--shell', shell] : undefined;
  if (command?.subcommands.length)
    return command.subcommands.some(({ name }) => name === shell) ? [command.name, shell] : undefined;
  // A parser that is known to take no operand finds out the shell by itself, if it supports it.
  if (command && (command.operands?.every(allows) ?? command.coverage !== 'whole')) return [command.name, shell];
  const option = options.find(
    (each) => each.argument === 'required' && each.names.some((name) => GENERATOR.test(name)),
  );
  return option && allows(option) ? [option.names.find((name) => GENERATOR.test(name)) as string, shell] : undefined;
}

/** The best way to get what was not read: the tool's own completion, or else its help. */
export function reportRemedy(command: string, spec: CommandSpec, shell: string): void {
  const generator = generatorOf(spec, shell);
  if (generator) {
    const line = [command, ...generator].map(quoteForSh).join(' ');
    const purpose = `It writes a completion of its own. To use that, add to the startup file of ${shell}`;
    reportLineToPaste(purpose, shell === 'fish' ? `${line} | source` : `source <(${line})`);
    return;
  }
  const [gap] = gapsIn(spec).filter(({ lacks }) => lacks !== 'details');
  reportTeaching('To teach optenum from its help, run', [command, ...(gap?.path ?? [])]);
}

export function reportTeaching(purpose: string, words: readonly string[]): void {
  const quoted = words.map(quoteForSh).join(' ');
  reportLineToPaste(purpose, `${quoted} --help | optenumctl teach ${quoted}`);
}
