import type { Draft } from '../draft.js';
import type { Run } from '../evaluate/run.js';
import { ARGUMENT, ARGV, given, Thing, type Value } from '../evaluate/values.js';

/** The first argument, if the program is being followed with a given one. */
export function givenWord(run: Run): string | undefined {
  const argv = run.library['=sys.argv']?.(given(), run);
  const word = Array.isArray(argv) ? argv[1] : undefined;
  return typeof word === 'string' ? word : undefined;
}

/** The words that a parser leaves to the program. The first may name a subcommand. */
export function leftovers(run: Run): Value {
  const word = givenWord(run);
  return word === undefined ? ARGV : [word, ARGV];
}

/**
 * For a parser that refuses unknown options but stops at its first operand, so that another may follow. `isLikely`
 * says that stopping there was the program's choice, and gives it longer to show a subcommand.
 */
export function parsedUpToOperand(run: Run, draft: Draft, isLikely = true): void {
  const [position, certain] = [run.parses.length, run.isCertain];
  // A final parse ends only the branch that it is in.
  if (isLikely || givenWord(run) !== undefined) run.parsed(draft, false);
  else run.perhaps(() => run.parsed(draft));
  const parse = run.parses[position];
  if (parse) Object.assign(parse, { certain, final: true });
}

/** The result of a parse. Only the attributes that hold the first operand, and the words after it, are known. */
export class ParsedOperands extends Thing {
  constructor(
    private readonly first: Value,
    private readonly rest: Value,
    private readonly run: Run,
  ) {
    super();
  }

  override get(name: string): Value {
    if (name === this.rest) return this.first === undefined ? leftovers(this.run) : ARGV;
    return name === this.first ? (givenWord(this.run) ?? ARGUMENT) : undefined;
  }
}
