import type { Branch, CommandEvidence, SubcommandEvidence } from '../spec/evidence.js';
import { optionNames } from '../spec/known.js';
import { isCommandWord, isCourtesyWord } from '../spec/text.js';

/** A longer beginning of a word is as often a word of its own. */
const MAX_BEGINNING = 3;

/** Turns what hand-written dispatch was seen to do into subcommands and aliases, at every depth. */
export function withBranchesAsSubcommands<Command extends CommandEvidence>(command: Command): Command {
  if (!hasBranches(command)) return command;
  const { branches = [], ...rest } = command;
  const words = branches.filter(({ word }) => isCommandWord(word)).map(withBranchesAsSubcommands);
  const dispatched = isDispatch(words, command) ? withAliasesJoined(words) : [];
  return { ...rest, subcommands: [...command.subcommands.map(withBranchesAsSubcommands), ...dispatched] } as Command;
}

function hasBranches({ branches, subcommands }: CommandEvidence): boolean {
  return branches !== undefined || subcommands.some(hasBranches);
}

/**
 * An operand is compared with plain values too, such as `on` and `off`. The words are subcommands if one of them leads
 * to options or subcommands of its own, or if several were seen to choose what runs.
 */
function isDispatch(branches: readonly Branch[], parent: CommandEvidence): boolean {
  const shared = optionNames([parent]);
  const hasOwn = (branch: Branch): boolean =>
    branch.subcommands.length > 0 || [...optionNames([branch])].some((name) => !shared.has(name));
  const real = branches.filter(({ word }) => !isCourtesyWord(word));
  return real.some(hasOwn) || (real.length > 0 && branches.filter(({ choosesCode }) => choosesCode).length > 1);
}

function withAliasesJoined(branches: readonly Branch[]): SubcommandEvidence[] {
  const byCode = new Map<Branch['code'], Branch[]>();
  for (const branch of branches) byCode.set(branch.code, [...(byCode.get(branch.code) ?? []), branch]);
  const fullOf = (branch: Branch): Branch => {
    const alike = branch.code === undefined ? [] : (byCode.get(branch.code) ?? []);
    const fuller = alike.filter((other) => isAliasOf(branch, other));
    // Of `i`, `ins` and `install`, both others stand for the last.
    const [fullest, ...rivals] = fuller.filter((each) => !fuller.some((other) => isAliasOf(each, other)));
    return fullest && rivals.length === 0 ? fullest : branch;
  };
  const aliases = new Map(branches.map((branch) => [branch, [] as string[]]));
  for (const branch of branches) {
    const full = fullOf(branch);
    if (full === branch || fullOf(full) !== full) continue;
    aliases.get(full)?.push(branch.word);
    aliases.delete(branch);
  }
  return [...aliases].map(([{ word, code: _code, ownName: _ownName, choosesCode: _chooses, ...command }, others]) => ({
    ...command,
    name: word,
    aliases: [...(command.aliases ?? []), ...others],
  }));
}

/**
 * Two words that run the same code may still differ in ways that were not followed, as `start` and `stop` do. One is the
 * other's alias if the code calls itself by the other, if only the other is described, or if it is the other cut short.
 */
function isAliasOf(alias: Branch, full: Branch): boolean {
  if (alias.word === full.word) return false;
  if (alias.ownName === full.word || full.ownName === alias.word) return alias.ownName === full.word;
  if (alias.description !== full.description) return !alias.description;
  return isShortFor(alias.word, full.word);
}

/** `rm` for `remove`, but not `add` for `add-all`, nor `list` for `listen`. */
function isShortFor(short: string, full: string): boolean {
  if (short.length > MAX_BEGINNING && full.startsWith(short)) return false;
  let matched = 0;
  for (const letter of full) if (letter === short[matched]) matched++;
  return short[0] === full[0] && matched === short.length && !full.split(/[-_:]/).includes(short);
}
