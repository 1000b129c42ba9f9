import { underNames } from '../../evaluate/externals.js';
import { charged } from '../../evaluate/operators.js';
import { withRegExp } from '../../evaluate/regex.js';
import type { Library, Run } from '../../evaluate/run.js';
import { type Arguments, argument, invoke, Native, Thing, toText, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { PartialCall } from '../objects/functions.js';
import { Namespace } from '../objects/python-object.js';

/** The bits of Python's flags, with JavaScript's letters for them. A pattern with another flag is unknown. */
const FLAGS = [
  { bit: 2, letter: 'i', names: ['I', 'IGNORECASE'] },
  { bit: 8, letter: 'm', names: ['M', 'MULTILINE'] },
  { bit: 16, letter: 's', names: ['S', 'DOTALL'] },
];

const TRANSLATIONS = new Map([
  ['(?P<', '(?<'],
  ['\\A', '(?<![^])'],
  ['\\Z', '(?![^])'],
]);

function matchOf(found: RegExpExecArray | null): Value {
  if (!found) return null;
  const group = new Native(
    ({ positional: [key = 0] }) => (typeof key === 'number' ? found[key] : found.groups?.[toText(key)]) ?? null,
  );
  const groups = new Native(() => found.slice(1).map((part) => part ?? null));
  return Namespace.of({ group, __getitem__: group, groups });
}

function substitute(regExp: RegExp, text: string, replacement: Value, run: Run): string {
  let [result, end] = ['', 0];
  for (const found of text.matchAll(regExp)) {
    const written = replacement instanceof Thing ? toText(invoke(replacement, matchOf(found))) : undefined;
    const expanded = toText(replacement).replace(/\\(?:(\d)|g<(\w+)>|(.))/g, (_, digit, name, other) =>
      other ? (other === 'n' ? '\n' : other) : charged(found[Number(digit ?? name)] ?? found.groups?.[name] ?? '', run),
    );
    result += text.slice(end, found.index) + charged(written ?? expanded, run);
    end = found.index + found[0].length;
  }
  return result + text.slice(end);
}

interface Operation {
  /** Where the text is among the arguments of the module's function. The flags are `flagsAt`. */
  textAt: number;
  flagsAt: number;
  wrap?: (source: string) => string;
  flag?: 'g' | 'y';
  apply(regExp: RegExp, text: string, args: Arguments, run: Run): Value;
}

const search: Operation = { textAt: 1, flagsAt: 2, apply: (regExp, text) => matchOf(regExp.exec(text)) };
const OPERATIONS: Record<string, Operation> = {
  search,
  match: { ...search, flag: 'y' },
  fullmatch: { ...search, flag: 'y', wrap: (source) => `(?:${source})(?![^])` },
  findall: {
    ...search,
    flag: 'g',
    apply: (regExp, text) =>
      [...text.matchAll(regExp)].map((found) => (found.length > 2 ? found.slice(1) : (found.at(-1) ?? ''))),
  },
  split: {
    textAt: 1,
    flagsAt: 3,
    apply: (regExp, text, args) => (argument(args, 2, 'maxsplit') === null ? text.split(regExp) : undefined),
  },
  sub: {
    textAt: 2,
    flagsAt: 4,
    flag: 'g',
    apply: (regExp, text, args, run) =>
      argument(args, 3, 'count') === null ? substitute(regExp, text, argument(args, 1, 'repl'), run) : HOLE,
  },
};

class Pattern extends Thing {
  constructor(
    readonly source: Value,
    readonly flags: Value,
    private readonly run: Run,
  ) {
    super();
  }

  override get(name: string): Value {
    if (!Object.hasOwn(OPERATIONS, name)) return undefined;
    const operation = new Native((args) => perform(OPERATIONS[name] as Operation, args, this.run));
    return new PartialCall(operation, { positional: [this], named: new Map() });
  }
}

function perform({ textAt, flagsAt, wrap, flag, apply }: Operation, args: Arguments, run: Run): Value {
  const [written, text] = [argument(args, 0, 'pattern'), argument(args, textAt, 'string')];
  const { source, flags } =
    written instanceof Pattern ? written : { source: written, flags: argument(args, flagsAt, 'flags') };
  const bits = flags === null ? 0 : flags;
  if (!isKnownText(source) || !isKnownText(text) || typeof bits !== 'number') return undefined;
  const letters = FLAGS.filter(({ bit }) => bits & bit).map(({ letter }) => letter);
  const translated = source.replace(/\(\?P<|\\./gs, (token) => TRANSLATIONS.get(token) ?? token);
  return withRegExp(wrap?.(translated) ?? translated, letters.join('') + (flag ?? ''), run, (regExp) =>
    apply(regExp, text, args, run),
  );
}

/** The module `re`, which programs use to turn the name of a class or a setting into that of a command or option. */
export const PATTERNS: Library = {
  ...underNames<Library[string]>(['re'], {
    ...Object.fromEntries(
      Object.entries(OPERATIONS).map(([name, operation]) => [
        name,
        (args: Arguments, run: Run) => perform(operation, args, run),
      ]),
    ),
    compile: (args, run) => new Pattern(argument(args, 0, 'pattern'), argument(args, 1, 'flags'), run),
  }),
  ...Object.fromEntries(FLAGS.flatMap(({ bit, names }) => names.map((name) => [`=re.${name}`, () => bit]))),
};
