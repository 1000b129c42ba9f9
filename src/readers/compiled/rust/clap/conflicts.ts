import { Budget } from '../../../../gaps/budget.js';
import type { OptionSpec } from '../../../../spec/model.js';
import type { Argument } from './arguments.js';

/** One of clap's `ArgGroup`s. Arguments can also join it by naming it. */
export interface Group {
  id: string;
  members: string[];
  conflicts: string[];
  allowsSeveral: boolean;
}

/** Bounds the pairs that one command's conflicts make. */
const MAX_PAIRS = 20_000;

/** A command's options, each with the names of those that it cannot be given with. */
export function withConflicts(all: readonly Argument[], declared: readonly Group[]): OptionSpec[] {
  const byId = new Map(all.map((argument) => [argument.id, argument]));
  const groups = new Map(declared.map((group) => [group.id, { ...group, members: [...group.members] }]));
  for (const { id, groups: joined } of all) {
    for (const name of joined) {
      const group = groups.get(name) ?? { id: name, members: [], conflicts: [], allowsSeveral: false };
      group.members.push(id);
      groups.set(name, group);
    }
  }
  const named = (ids: readonly string[]): Argument[] =>
    ids.flatMap((id) => groups.get(id)?.members ?? id).flatMap((id) => byId.get(id) ?? []);

  const excluded = new Map<Argument, Set<Argument>>(all.map((argument) => [argument, new Set()]));
  const pairs = new Budget(MAX_PAIRS, { doing: 'working out which options conflict', unit: 'pairs', lacks: 'details' });
  const exclude = (some: readonly Argument[], others: readonly Argument[]): void => {
    for (const one of pairs.spend(some.length * others.length) ? some : []) {
      for (const other of others) {
        // One that overrides another takes its place, which is no error.
        if (one === other || one.overrides.includes(other.id) || other.overrides.includes(one.id)) continue;
        excluded.get(one)?.add(other);
        excluded.get(other)?.add(one);
      }
    }
  };
  for (const argument of all) exclude([argument], argument.isExclusive ? all : named(argument.conflicts));
  for (const { members, conflicts, allowsSeveral } of groups.values())
    exclude(named(members), named(allowsSeveral ? conflicts : [...conflicts, ...members]));

  return all.flatMap((argument) => {
    const excludes = [...(excluded.get(argument) ?? [])].flatMap(({ options }) =>
      options.flatMap(({ names }) => names),
    );
    return argument.options.map((option) => (excludes.length > 0 ? { ...option, excludes } : option));
  });
}
