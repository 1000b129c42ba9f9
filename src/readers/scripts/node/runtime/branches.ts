/** Follows the code that runs for one word of the command line, and keeps what it finds apart from the program's. */
import { byEffort, isThorough } from '../../../../gaps/effort.js';
import { collectingGaps } from '../../../../gaps/notice.js';
import { isCommandWord, isCourtesyWord } from '../../../../spec/text.js';
import { Draft, type DraftBranch } from '../../draft.js';
import type { Run } from '../../evaluate/run.js';
import type { Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';

/** Enough to load a subcommand's module and reach its parser. One without a parser spends them all on its real work. */
const STEPS_PER_COMMAND = { quick: 60_000, thorough: 240_000 };

export function stepsPerCommand(): number {
  return byEffort(STEPS_PER_COMMAND.quick, STEPS_PER_COMMAND.thorough);
}

/** Whether there are some, and each may name a subcommand. */
export function areWords(values: Value[]): values is string[] {
  return values.length > 0 && values.every((value) => isKnownText(value) && isCommandWord(value));
}

/** Runs a branch, and gives its parser. The words that it looks for in turn are that parser's branches. */
function apart<T>(words: string[], run: Run, branch: () => T): { result: T | 'finished'; draft?: Draft } {
  const { compared } = run;
  const [outer, inner] = [compared.branches, new Map<string, DraftBranch>()];
  compared.branches = inner;
  try {
    let { result, draft } = run.parsingApart(() => run.perhaps(branch));
    for (const [word, found] of inner) {
      // A test for one of the same words is of the same argument, and `help` looks up the program's own commands.
      if (words.includes(word) || words.some(isCourtesyWord)) continue;
      draft ??= Object.assign(new Draft('comparisons'), { whole: false });
      draft.branches.set(word, found);
      inner.delete(word);
    }
    return { result, draft: draft?.size ? draft : undefined };
  } finally {
    compared.branches = outer;
    for (const [word, found] of inner) if (!outer.has(word)) outer.set(word, found);
  }
}

/** Follows what the program does if an argument is one of these words. A parser that this leads to is theirs alone. */
export function followWords<T>(words: Value[], run: Run, branch: () => T): T | 'finished' {
  if (!areWords(words)) return run.perhapsParsing(branch);
  const { branches } = run.compared;
  const fresh = words.filter((word) => !branches.has(word));
  const { result, draft } = apart(words, run, branch);
  const isNarrowed = (word: string): boolean => fresh.includes(word) && branches.has(word);
  for (const word of words) if (draft && !isNarrowed(word)) branches.set(word, { draft, code: words.join() });
  return result;
}

/**
 * Follows a step of the subcommand that a table has for this word, and adds what it finds to what earlier steps found.
 * Unless `choosesCode`, the word only becomes a branch if it leads to a parser.
 */
export function followCommand(word: string, choosesCode: boolean, run: Run, step: () => Value): Value {
  const { compared, branchWord } = run;
  const own = new Draft('comparisons');
  const before = compared.options.length;
  run.branchWord = branchWord ? `${branchWord} ${word}` : word;
  let outcome: { result: Value; draft?: Draft };
  try {
    outcome = collectingGaps(own.gaps, () =>
      apart([word], run, () => run.aside(stepsPerCommand(), () => [step()], false)),
    );
  } finally {
    run.branchWord = branchWord;
  }
  const { result, draft } = outcome;
  own.options = compared.options.splice(before);
  if (!result && !draft && !isThorough())
    own.gaps.push({ cause: 'cut-short', text: 'its code was followed only for a short way', lacks: 'details' });
  const earlier = compared.branches.get(word);
  if (choosesCode || draft || earlier) {
    run.comparedInBranches.push(own);
    const main = draft ?? earlier?.draft ?? own;
    main.included.push(...[own, earlier?.draft ?? own].filter((each) => each !== main));
    if (earlier && main !== earlier.draft) {
      const { description, hidden, aliases } = earlier.draft;
      Object.assign(main, { description: main.description ?? description, hidden });
      main.aliases.push(...aliases);
    }
    compared.branches.set(word, { ...earlier, draft: main, choosesCode: true });
  }
  return Array.isArray(result) ? result[0] : undefined;
}

/** A branch that only leads back to the program's own table, as `tool run build` does, has no subcommands of its own. */
export function dropRepeatedBranches({ branches }: Draft): void {
  for (const { draft } of branches.values()) {
    if ([...draft.branches.keys()].every((word) => branches.has(word))) draft.branches = new Map();
  }
}
