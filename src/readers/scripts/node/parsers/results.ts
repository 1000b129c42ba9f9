/** What a parse gives the program. The keys that it reads from that, and what it compares their values with, tell more. */
import type { OptionEvidence } from '../../../../spec/evidence.js';
import { dashed } from '../../../../spec/text.js';
import type { Draft } from '../../draft.js';
import { Finished } from '../../evaluate/budget.js';
import type { Run } from '../../evaluate/run.js';
import { type Dictionary, invoke, Native, Thing, toText, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { isOpen } from '../checks.js';
import type { Modules } from '../modules.js';
import { KEY_READER, unlistedOf } from '../runtime/objects.js';
import { kebabCase, MAX_EARLY_OPTIONS, MINIMIST_TRAITS, STEPS_PER_ROW } from './conventions.js';

/** How a parser that takes any option names its key: `dryRun` is `--dryRun` to minimist, and `--dry-run` to yargs. */
export type Spelling = 'verbatim' | 'kebab';

/** Other code asks any object for some of these. */
const MAY_BE_KEY = /^(?!(?:then|length|default|constructor|toJSON|inspect|argv)$)[a-z][\w-]*$/i;

const modulesOf = (run: Run): Modules => run.dialect as Modules;

/** The value that the user has given to an option, if any. */
export class OptionValue extends Thing {
  private constructor(
    readonly option: OptionEvidence,
    private readonly run: Run,
  ) {
    super();
  }

  /** It is marked as doubted, so that a test of it has no known outcome. */
  static of(option: OptionEvidence, run: Run): Value {
    return isOpen(option) ? run.either(undefined, new OptionValue(option, run)) : undefined;
  }

  override get isVague(): boolean {
    return true;
  }

  compareWith(constants: Value[]): undefined {
    const modules = modulesOf(this.run);
    if (modules.isOwn(this.run.callerPath)) modules.checks.note(this.option, constants);
  }
}

/** The options of a parser by key. With a `spelling`, a key that the program reads and has not declared is an option too. */
export function valuesOf(run: Run, draft: Draft, spelling?: Spelling, members: Record<string, Value> = {}): Dictionary {
  let declared: Map<string, OptionEvidence> | undefined;
  const read = (key: string): Value => {
    if (!declared) {
      const options = draft.liveOptions();
      run.spend(options.length / STEPS_PER_ROW);
      declared = new Map(options.toReversed().flatMap((option) => option.names.map((name) => [name, option])));
    }
    const [verbatim, kebab] = [dashed(key), dashed(key.length > 1 ? kebabCase(key) : key)];
    const known = declared.get(key) ?? declared.get(verbatim) ?? declared.get(kebab);
    if (known) return OptionValue.of(known, run);
    if (!spelling || !MAY_BE_KEY.test(key) || !modulesOf(run).isOwn(run.callerPath)) return undefined;
    const name = spelling === 'kebab' ? kebab : verbatim;
    modulesOf(run).comparisons.note([name], true);
    // Beside a full table, any other key is more likely an internal or obsolete one.
    const needsDocumenting = draft.options.length > MAX_EARLY_OPTIONS ? 'mention' : undefined;
    const option = run.compared.add([name], { traits: MINIMIST_TRAITS, needsDocumenting });
    declared.set(name, option);
    return OptionValue.of(option, run);
  };
  const values: Dictionary = new Map(Object.entries({ ...members, [HOLE]: undefined }));
  unlistedOf(values).set(KEY_READER, new Native(({ positional: [key] }) => read(toText(key))));
  return values;
}

/** Notes the program's last parse. The evaluation ends there, unless what follows may show an option's values. */
export function parseAndGoOn(run: Run, draft: Draft): void {
  try {
    run.parsed(draft);
  } catch (error) {
    if (!(error instanceof Finished && modulesOf(run).checks.goesOnAfter(draft))) throw error;
  }
}

/** Notes the program's last parse, where what follows may show more names or a help text. */
export function parseWithoutEnding(run: Run, draft: Draft): void {
  const { length } = run.parses;
  run.parsed(draft, false);
  const parse = run.parses[length];
  if (parse) parse.final = true;
}

/** Keeps a call of the program's code that the library would make with a command's values. */
export function addHandler(run: Run, draft: Draft, call: () => unknown): void {
  modulesOf(run).checks.addHandler(draft, call);
}

/** The same for a function that is given each operand, and then the options. */
export function addAction(run: Run, draft: Draft, action: Value): void {
  addHandler(run, draft, () => invoke(action, ...draft.operands.map(() => undefined), valuesOf(run, draft)));
}
