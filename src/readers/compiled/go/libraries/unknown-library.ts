import { Budget, SIDE_LOOK } from '../../../../gaps/budget.js';
import { type Account, fromCode } from '../../../../spec/evidence.js';
import type { OptionSpec } from '../../../../spec/model.js';
import { GNU_LIKE_TRAITS } from '../conventions.js';
import type { GoFunction } from '../function-table.js';
import { isStandard } from '../reach.js';
import type { StartUp } from '../start-up.js';
import type { Observer } from '../trace/guide.js';
import type { Word } from '../trace/word.js';

const source = 'go-calls';
/** Such a parser is set up at the very start of `main`, so nothing is lost by stopping here. */
const MAX_SEARCH_STEPS = 2_000_000;
/** Fewer calls, or fewer with a letter, could have this shape by chance. */
const [MIN_OPTIONS, MIN_LETTERS] = [3, 2];
const MAX_NAME_BYTES = 64;
const METHOD = /^\(\*\w+\)\.(\w+)$/;
const PARSES = /^(?:Must)?Parse(?:Args)?$/;
const LETTER = /^[A-Za-z\d]?$/;
const NAME = /^[a-z][a-z\d]*(?:[-_.][a-z\d]+)*$/;
/** What a method's name says of the argument, where no variable does. */
const [DECLARES_SWITCH, DECLARES_VALUE] = [/Bool|^Flag$|Count/, /String|Int|Uint|Float|Duration|File|List/];

/** The calls that a program makes to the methods of an object, up to the one that has it parse. */
class Declarations implements Observer {
  account: Account | undefined;
  /** By the package of the methods, and the object. */
  private readonly byObject = new Map<string, OptionSpec[]>();

  constructor(private readonly startUp: StartUp) {}

  onBranch(): void {}

  onCall(callee: GoFunction): void {
    const { tracer, module } = this.startUp;
    const method = METHOD.exec(callee.localName)?.[1];
    if (!method || isStandard(callee)) return;
    const [object, ...args] = tracer.words.slice(0, callee.argumentBytes / 8);
    if (typeof object !== 'number' || object === 0) return;
    const key = `${callee.packagePath} ${object}`;
    const options = this.byObject.get(key) ?? [];
    if (PARSES.test(method) && areOptions(options)) {
      const origin = `calls to ${callee.packagePath} before ${module.describe(callee.start)}`;
      this.account = { ...fromCode(origin, false), traits: GNU_LIKE_TRAITS, options, subcommands: [] };
      tracer.stop();
    }
    // A library hands the same names on to its own helpers.
    if (this.account || tracer.activation?.callee.packagePath === callee.packagePath) return;
    const option = this.optionIn(method, args);
    if (!option) return;
    options.push(option);
    this.byObject.set(key, options);
  }

  /** A letter, which may be empty, and a name, in either order. The description is a later sentence. */
  private optionIn(method: string, args: readonly Word[]): OptionSpec | undefined {
    const { memory } = this.startUp.tracer;
    const wordAt = (at: number): string | undefined => {
      const [pointer, length] = [args[at], args[at + 1]];
      if (length === 0) return pointer === 0 ? '' : undefined;
      return typeof length === 'number' && length <= MAX_NAME_BYTES ? memory.string(pointer, length) : undefined;
    };
    for (let at = 0; at + 4 <= args.length; at++) {
      const pair = [wordAt(at), wordAt(at + 2)];
      const letter = pair.find((each) => each !== undefined && LETTER.test(each));
      const name = pair.find((each) => each !== undefined && each.length > 1 && NAME.test(each));
      if (letter === undefined || !name) continue;
      const later = args.slice(at + 4).map((word, index, rest) => memory.roughString(word, rest[index + 1]));
      return {
        names: [...(letter ? [`-${letter}`] : []), `--${name}`],
        argument: this.argumentOf(method, args.slice(0, at)),
        description: later.find((text) => text?.includes(' ') && !text.includes('\0')),
        source,
      };
    }
    return undefined;
  }

  /** A variable that is passed as an interface comes with its type. One with methods may read the value its own way. */
  private argumentOf(method: string, [first]: readonly Word[]): OptionSpec['argument'] {
    const { types, table } = this.startUp;
    if (typeof first === 'number' && first >= table.types.start && first < table.types.end) {
      const type = types.at(first);
      if (type.kind !== 'pointer' || type.methods.size > 0) return undefined;
      return type.pointee.kind === 'bool' ? 'none' : 'required';
    }
    return DECLARES_SWITCH.test(method) ? 'none' : DECLARES_VALUE.test(method) ? 'required' : undefined;
  }
}

/** No parser takes a name twice. */
function areOptions(options: readonly OptionSpec[]): boolean {
  const names = options.flatMap((option) => option.names);
  const letters = names.length - options.length;
  return options.length >= MIN_OPTIONS && letters >= MIN_LETTERS && new Set(names).size === names.length;
}

/** Reads a library that is not known by the shape of its use: an object is given letters and names, and then parses. */
export function readUnknownLibrary(startUp: StartUp): Account[] {
  const { tracer, table } = startUp;
  if (startUp.budget.isOverdrawn || table.containing('Parse\0', 'ParseArgs\0').every(isStandard)) return [];
  const declarations = new Declarations(startUp);
  tracer.observer = declarations;
  tracer.memory.tentatively(() => startUp.runMain(new Budget(MAX_SEARCH_STEPS, SIDE_LOOK)));
  tracer.observer = undefined;
  return declarations.account ? [declarations.account] : [];
}
