import type { Account } from '../../../spec/evidence.js';
import { type Draft, largest } from '../draft.js';
import type { Run } from './run.js';
import { ARGV, listOf, toText, type Value } from './values.js';

export function accountsOf(run: Run, path: string): Account[] {
  const decisive = largest(run.parses.filter(({ certain, final }) => certain && final).map(({ draft }) => draft));
  const used = run.parses.map(({ draft }) => draft);
  const chosen = decisive ?? largest(used.length > 0 ? used : run.built);
  // An earlier, partial parse takes its options off the command line, so the program has those too.
  const partial = run.parses.filter(({ draft, final }) => !final && draft !== chosen).map(({ draft }) => draft);
  chosen?.included.push(...partial);
  const isOnlyParse =
    run.parses.some(({ final }) => final) && used.every((draft) => draft === chosen || partial.includes(draft));
  const declared = chosen?.byName();
  const isExact = isOnlyParse && run.compared.options.every(({ names }) => names.every((name) => declared?.has(name)));
  for (const draft of [run.compared, ...run.comparedInBranches]) joinComparisons(draft);
  return [...(chosen?.toAccounts(path, isExact) ?? []), ...run.compared.toAccounts(path, false)];
}

/** A comparison with `--level=` shows that the option of an earlier one with `--level` takes a value. */
function joinComparisons(draft: Draft): void {
  const first = draft.byName();
  for (const { names, argument } of draft.options.filter((option) => option.argument)) {
    const option = first.get(names[0] ?? '');
    if (option) option.argument = argument;
  }
}

/** Notes a command that the program starts, if it passes its own arguments on. */
export function noteHandoff(run: Run, command: Value): undefined {
  const words = listOf(command);
  const end = words.indexOf(ARGV);
  if (end > 0) run.handoff = { words: words.slice(0, end).map(toText) };
}
