import type { Condition } from '../../native/arch/ir.js';
import { type Comparison, decide } from '../../native/flow/arithmetic.js';
import { C_LIBRARY, type Model } from '../../native/flow/c-library.js';
import type { Call } from '../../native/flow/call.js';
import type { Engine } from '../../native/flow/engine.js';
import { nameValue } from '../../native/flow/memory-model.js';
import type { ProgramName } from '../../native/flow/program-name.js';
import type { State } from '../../native/flow/state.js';
import { atomsOf, hasSymbol, Origin, Symbolic, type Value } from '../../native/flow/value.js';

/** Where C libraries keep argv[0], and the function that BSD's gives it by. */
const NAME_VARIABLES = [
  '__progname',
  '__progname_full',
  'program_invocation_name',
  'program_invocation_short_name',
  'getprogname',
];
const STRING_COMPARISONS = new Set(['strcmp', 'strncmp', 'strcasecmp', 'strncasecmp', 'g_strcmp0', 'g_str_equal']);
/** Wider than the rule for a subcommand's name: what lies behind any such word is not the program's own parser. */
const PLAIN_WORD = /^[a-z][\w-]*$/i;

/** `own`: the vector that main was given. `shifted`: the rest of it, as a subcommand gets. */
export type ArgvRelation = 'own' | 'shifted' | 'unknown';

const MAX_HELPER_BYTES = 1024;
const MAX_INLINED_DEPTH = 4;

/** Small enough, and near enough to the top, to be evaluated in place. */
export function isHelper(call: Call): boolean {
  const { process } = call.frame.memory;
  const entry = call.callee && call.inlinedDepth < MAX_INLINED_DEPTH ? process.codeOf(call.callee) : undefined;
  const range = entry === undefined ? undefined : process.moduleAt(entry).functionAt(entry);
  return range !== undefined && range.end - range.start <= MAX_HELPER_BYTES;
}

/** The command line that a program is evaluated with: its name is known, and the other words are symbols. */
export class CommandLine {
  readonly argv = new Origin('input');
  /** The subcommands that arguments have been compared with so far. */
  readonly comparedWith = new Set<string>();
  private readonly argc = new Origin('input');
  private readonly nameText: Symbolic;
  private readonly isInVector = ({ origin }: Symbolic): boolean => origin === this.argv;
  private readonly isInWord = ({ origin }: Symbolic): boolean => origin.from?.origin === this.argv;

  /** `subcommand` is the one word that an argument is taken to be equal to. */
  constructor(
    readonly name: ProgramName,
    private readonly subcommand?: string,
  ) {
    this.nameText = nameValue(name);
  }

  /** The state at the entry of `main`, or of any function that takes `argc` and `argv`. */
  start(engine: Engine, before?: State): State {
    const state = engine.start([this.argc.at(0), this.argv.at(0)], before);
    engine.memory.store(state, this.argv.at(0), 0, 8, this.nameText);
    for (const variable of NAME_VARIABLES) {
      engine.memory.store(state, engine.process.program.addressOf(variable), 0, 8, this.nameText);
    }
    return state;
  }

  relationTo(value: Value): ArgvRelation {
    if (!hasSymbol(value, this.isInVector)) return 'unknown';
    return atomsOf(value).includes(this.argv.at(0)) ? 'own' : 'shifted';
  }

  isCount(value: Value): boolean {
    return atomsOf(value).includes(this.argc.at(0));
  }

  /** A pointer to the word at a position, the name being at 0. */
  word(position: number): Symbolic {
    return this.argv.at(8 * position).content(8) as Symbolic;
  }

  /** The places in words after the name that a value may point to. */
  wordsIn(value: Value): Symbolic[] {
    if (!hasSymbol(value, this.isInWord)) return [];
    return atomsOf(value).filter((atom): atom is Symbolic => atom instanceof Symbolic && this.isInWord(atom));
  }

  isWordPassedBy(call: Call): boolean {
    return [0, 1, 2].some((index) => hasSymbol(call.value(index), this.isInWord));
  }

  /** Equal for calls that are given the same static data and the same parts of the command line. */
  describeArguments(call: Call): string {
    const describe = (value: Value): unknown =>
      call.datum(value).address ?? this.wordsIn(value)[0]?.offset ?? this.relationTo(value);
    return call.frame.convention.arguments.map((_, index) => describe(call.value(index))).join();
  }

  /** Whether a call is given argv, or the address of a variable that holds it. */
  isPassedBy(call: Call): boolean {
    return call.someArgument(
      (value) =>
        this.relationTo(value) !== 'unknown' ||
        (!this.isName(value) && this.relationTo(call.frame.memory.load(call.state, value, 0, 8)) !== 'unknown'),
    );
  }

  /** Whether a call is to a helper of the program's own that looks at its name. Those are worth inlining. */
  isNameHelper(call: Call): boolean {
    const isGivenName = this.isName(call.value(0)) || this.isName(call.value(1));
    return isGivenName && call.callee?.imported === false && isHelper(call);
  }

  private isName(value: Value): boolean {
    return value instanceof Symbolic && value.origin === this.nameText.origin;
  }

  /** The subcommand that a call compares an argument with. */
  subcommandComparedBy(call: Call): string | undefined {
    if (!STRING_COMPARISONS.has(call.callee?.name ?? '')) return undefined;
    const side = [0, 1].find((index) => this.wordsIn(call.value(index)).some(({ offset }) => offset === 0));
    const word =
      side === undefined || call.argument(1 - side).pointers.length !== 1 ? undefined : call.argument(1 - side).text;
    return word !== undefined && PLAIN_WORD.test(word) ? word : undefined;
  }

  /** Decides the checks that no real command line fails: that there is a count, and a vector. */
  presumes(condition: Condition, comparison: Comparison): boolean | undefined {
    const { left, right } = comparison;
    if ((left !== this.argc.at(0) && left !== this.argv.at(0)) || (right !== 0 && right !== 1)) return undefined;
    const [ifOne, ifMore] = [1, 2].map((count) => decide(condition, { ...comparison, left: count }));
    return ifOne === ifMore ? ifOne : undefined;
  }

  /** Decides comparisons with subcommands, so that what lies behind one does not count as the program's own. */
  model(call: Call): Model | undefined {
    // A helper may let a variable override the name. Without one set, the name counts.
    if (call.frame.isInlined && /^(?:secure_)?getenv$/.test(call.callee?.name ?? '')) return () => 0;
    const word = this.subcommandComparedBy(call);
    if (word === undefined) return undefined;
    this.comparedWith.add(word);
    const isEqual = word === this.subcommand;
    return () => Number(C_LIBRARY.has(call.callee?.name ?? '') ? !isEqual : isEqual);
  }
}
