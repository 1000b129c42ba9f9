import { type Account, FOR_RECONCILE, isWhole, type SubcommandEvidence } from '../spec/evidence.js';
import type { CommandSpec, Coverage, OperandSpec, SubcommandSpec } from '../spec/model.js';
import { isSubcommandName } from '../spec/text.js';
import { cleanWord, fillInDescription, fillInRest, fillInValues } from './details.js';
import { standingGaps, withCoverageDerived } from './gaps.js';
import { mergeAssignments, mergeOptions } from './merge-options.js';

type Settle = (accounts: readonly Account[]) => CommandSpec;

/** A subcommand as one account of its parent has it. */
interface Sighting {
  subcommand: SubcommandEvidence;
  parent: Account;
}

/** The members that merging deals with itself, or that are evidence alone. Any other is passed on as it is. */
const OWN_MEMBERS: ReadonlySet<string> = new Set([
  ...'name aliases description options coverage gaps operands assignments subcommands traits origin'.split(' '),
  ...FOR_RECONCILE,
]);

/** Joins the accounts of one command, which come most trusted first. `settle` decides each subcommand. */
export function mergeCommand(accounts: readonly Account[], settle: Settle): CommandSpec {
  const coverage = coverageOf(accounts);
  const operands = operandsOf(accounts)?.map(cleanOperand);
  const assignments = mergeAssignments(accounts);
  const gaps = standingGaps(accounts);
  const command: CommandSpec = {
    options: mergeOptions(accounts),
    ...(coverage !== 'partial' && { coverage }),
    ...(gaps.length > 0 && { gaps }),
    ...(operands && { operands }),
    ...(assignments.length > 0 && { assignments }),
    subcommands: [...sightingsByName(accounts)].map(([name, sightings]) => mergeSubcommand(name, sightings, settle)),
  };
  for (const account of accounts) fillInRest(command, account, OWN_MEMBERS);
  return command;
}

/** A text that shows no subcommands or keys, where another account has some, has taken their place for a plain operand. */
function operandsOf(accounts: readonly Account[]): OperandSpec[] | undefined {
  const hasKeywords = accounts.some(({ subcommands, assignments }) => subcommands.length > 0 || assignments);
  const [first, next] = accounts.flatMap(({ operands, basis }) =>
    operands && (basis === 'code' || !hasKeywords) ? [operands] : [],
  );
  // A reader that knows only that options end at the first operand leaves the rest to the next account.
  const knowsOnlyEnd = first?.length === 1 && first[0]?.endsOptions && !first[0].name && !first[0].values;
  return knowsOnlyEnd && next?.[0] ? next.with(0, { ...next[0], endsOptions: true }) : first;
}

function coverageOf(accounts: readonly Account[]): Coverage {
  if (accounts.some(({ coverage }) => coverage === 'unread')) return 'unread';
  // A parser that seems to have been given nothing has more likely been misread, if a text lists options.
  const isKnown = accounts.some((each) => isWhole(each) && each.options.length > 0);
  return isKnown || (accounts.some(isWhole) && accounts.every(({ options }) => options.length === 0))
    ? 'whole'
    : 'partial';
}

/** After a whole account that has subcommands, a partial one only tells more of those. An alias counts as its name. */
function sightingsByName(accounts: readonly Account[]): Map<string, Sighting[]> {
  const byName = new Map<string, Sighting[]>();
  const byAlias = new Map<string, Sighting[]>();
  let isClosed = false;
  for (const parent of accounts) {
    for (const subcommand of parent.subcommands) {
      const { name, aliases = [] } = subcommand;
      let sightings = byName.get(name) ?? byAlias.get(name);
      if (!sightings && isSubcommandName(name) && (isWhole(parent) || !isClosed)) {
        sightings = [];
        byName.set(name, sightings);
      }
      if (!sightings) continue;
      sightings.push({ subcommand, parent });
      for (const alias of aliases) byAlias.set(alias, sightings);
    }
    isClosed ||= isWhole(parent) && byName.size > 0;
  }
  return byName;
}

function mergeSubcommand(name: string, sightings: readonly Sighting[], settle: Settle): SubcommandSpec {
  const heading: Pick<SubcommandSpec, 'name' | 'aliases' | 'description'> = { name };
  const aliases = new Set(sightings.flatMap(({ subcommand }) => subcommand.aliases ?? []).filter(isSubcommandName));
  aliases.delete(name);
  if (aliases.size > 0) heading.aliases = [...aliases];
  for (const { subcommand } of sightings) fillInDescription(heading, subcommand);
  return { ...heading, ...settle(sightings.map(accountOf)) };
}

function accountOf({ subcommand, parent }: Sighting): Account {
  const { basis, origin, mentions } = parent;
  const coverage = subcommand.coverage ?? (isWhole(parent) && subcommand.options.length > 0 ? 'whole' : 'partial');
  const traits = subcommand.traits ? { ...parent.traits, ...subcommand.traits } : parent.traits;
  return withCoverageDerived({ ...subcommand, basis, origin, mentions, coverage, traits });
}

function cleanOperand(operand: OperandSpec): OperandSpec {
  const name = cleanWord(operand.name ?? '');
  const clean: OperandSpec = name ? { name } : {};
  fillInValues(clean, operand);
  fillInDescription(clean, operand);
  fillInRest(clean, operand, OWN_MEMBERS);
  return clean;
}
