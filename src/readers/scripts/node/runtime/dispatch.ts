import { collectingGaps } from '../../../../gaps/notice.js';
import { isCommandWord } from '../../../../spec/text.js';
import { Draft } from '../../draft.js';
import { escapeAll, modelOf } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import { type Arguments, given, invoke, Native, Thing, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { kebabCase } from '../parsers/conventions.js';
import { callWith } from './calls.js';
import { getProperty } from './properties.js';

/** Enough to load a subcommand's module and reach its parser. */
const STEPS_PER_COMMAND = 60_000;
/** What the method is called that starts a subcommand. */
const STARTS_COMMAND = /^(?:run|exec|execute|handler|action|main|default)$/;

/** Whether there are some, and each may name a subcommand. */
export function areWords(values: Value[]): values is string[] {
  return values.length > 0 && values.every((value) => isKnownText(value) && isCommandWord(value));
}

/** Follows what the program does if an argument is one of these words. A parser that this leads to is theirs alone. */
export function followWords<T>(words: Value[], run: Run, branch: () => T): T | 'finished' {
  if (!areWords(words)) return run.perhaps(branch);
  const { result, draft } = run.parsingApart(() => run.perhaps(branch));
  if (draft?.size) for (const word of words) run.compared.branches.set(word, { draft, code: words.join() });
  return result;
}

/** What `commands[argument]` gives: any of the table's values. Starting it shows that the keys are subcommands. */
export class Dispatch extends Thing {
  private constructor(
    private readonly names: string[],
    private readonly commandNamed: (name: string) => Value,
    private readonly run: Run,
    private readonly method?: string,
  ) {
    super();
  }

  static among(keys: Value[], commandNamed: (name: string) => Value, run: Run): Value {
    const words = new Set(keys.filter(isKnownText).filter(isCommandWord));
    // Beside `dry-run`, the key `dryRun` is only what the program's code calls it.
    const names = [...words].filter((word) => kebabCase(word) === word || !words.has(kebabCase(word)));
    return names.length === 0 ? undefined : run.either(undefined, new Dispatch(names, commandNamed, run));
  }

  override get(name: string): Value {
    const { names, run } = this;
    if (!STARTS_COMMAND.test(name)) return run.either(undefined, new Native((args) => this.declare(name, args)));
    return run.either(undefined, new Dispatch(names, (each) => this.selected(each), run, name));
  }

  override call(args: Arguments): Value {
    const { run } = this;
    // Each would add its options to the one parser, as if they were the program's.
    const safe = given(...args.positional.map((value) => (modelOf(value) ? undefined : value)));
    for (const name of this.names.filter((each) => !run.compared.branches.has(each))) {
      const draft = new Draft('comparisons');
      run.compared.branches.set(name, { draft, choosesCode: true });
      run.comparedInBranches.push(draft);
      const compared = run.compared.options.length;
      const start = () => callWith(this.selected(name), this.commandNamed(name), safe, run);
      const { branchWord } = run;
      run.branchWord = name;
      collectingGaps(draft.gaps, () => followWords([name], run, () => run.aside(STEPS_PER_COMMAND, start, false)));
      run.branchWord = branchWord;
      draft.options = run.compared.options.splice(compared);
      const parser = run.compared.branches.get(name)?.draft ?? draft;
      parser.included.push(draft);
      run.compared.branches.set(name, { draft: parser, choosesCode: true });
    }
    return undefined;
  }

  /** In `commands[word].addOptions(parser)`, what each adds is its own, so each is given a subcommand's parser. */
  private declare(method: string, args: Arguments): undefined {
    const { run } = this;
    const [parser] = args.positional;
    const branch = parser instanceof Thing ? parser.get('%subcommand') : undefined;
    if (!(branch instanceof Native)) return void escapeAll(args);
    for (const name of this.names) {
      const own = invoke(branch, name);
      if (own === parser || !modelOf(own)) return void escapeAll(args);
      const command = this.selected(name);
      run.aside(STEPS_PER_COMMAND, () => callWith(getProperty(command, method, run), command, given(own), run));
    }
  }

  private selected(name: string): Value {
    const owner = this.commandNamed(name);
    return this.method ? getProperty(owner, this.method, this.run) : owner;
  }
}
