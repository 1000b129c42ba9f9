import { type Account, type Handover, isWhole, type OptionEvidence } from '../spec/evidence.js';
import { subcommandNamed } from '../spec/known.js';
import type { CommandSpec, OptionSpec } from '../spec/model.js';

/** What an inner program adds to the one in front of it. Each of its commands stays as whole as it was. */
export function accountOfInner(handover: Handover, inner: CommandSpec): Account | undefined {
  const { origin } = handover;
  if (handover.role === 'subcommand') {
    const subcommands = [{ ...withCoverageStated(inner), name: handover.name }];
    return { basis: 'code', coverage: 'partial', origin, options: [], subcommands };
  }
  const command = handover.role === 'wrapped' ? commandAfter(handover.words, inner) : inner;
  if (!command) return undefined;
  const { options, operands, assignments, subcommands, coverage, gaps } = withCoverageStated(command);
  // A wrapper stands for its program's documented interface, and often fixes a mode in which the rest means nothing.
  const asWrapped = (option: OptionSpec): OptionEvidence => ({ ...option, needsDocumenting: 'option' });
  const offered = handover.role === 'wrapped' ? options.map(asWrapped) : options;
  return { basis: 'code', coverage, gaps, origin, options: offered, operands, assignments, subcommands };
}

/** A wrapper and its program each take a part of the line. Unless both parts are whole, neither rules a name out. */
export function sharingTheLine(accounts: readonly Account[]): Account[] {
  const hasGap = accounts.some((each) => each.basis === 'code' && each.options.length > 0 && !isWhole(each));
  return accounts.map((each) => (hasGap && isWhole(each) ? { ...each, coverage: 'partial' } : each));
}

/** Keeps a subcommand from taking on its parent's coverage, as it would in a reader's evidence. */
function withCoverageStated<Spec extends CommandSpec>(spec: Spec): Spec & Pick<Account, 'coverage'> {
  return { ...spec, coverage: spec.coverage ?? 'partial', subcommands: spec.subcommands.map(withCoverageStated) };
}

/** The command that takes the user's arguments after these words. Undefined if they are no options of any. */
function commandAfter(words: readonly string[], program: CommandSpec): CommandSpec | undefined {
  let command: CommandSpec | undefined = program;
  for (let at = 0; command && at < words.length; at++) {
    const word = words[at] as string;
    if (word.startsWith('-')) {
      // The last word's argument is the first of the user's.
      if (takesNextWord(command, word) && ++at === words.length) return undefined;
    } else if (word !== '') command = subcommandNamed(command, word);
  }
  return command;
}

function takesNextWord({ options }: CommandSpec, word: string): boolean {
  const named = (wanted: string): OptionSpec | undefined => options.find(({ names }) => names.includes(wanted));
  const lastOfCluster = /^-[A-Za-z]+$/.test(word) ? named(`-${word.at(-1)}`) : undefined;
  return (named(word) ?? lastOfCluster)?.argument === 'required';
}
