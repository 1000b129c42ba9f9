import { Thing, type Value } from '../evaluate/values.js';
import { HOLE, isKnownText } from '../text.js';
import { each } from './core/lists.js';
import { Pattern } from './core/patterns.js';
import type { Call } from './language/frame.js';
import { type Builtins, builtins, Range, RubyObject, textOf } from './language/objects.js';
import type { RubyRun } from './ruby-run.js';

/** Stands in a string for the first operand, as in `"cmd_#{name}"`. */
export const OPERAND = `${HOLE}\ue004`;

const NAMES_FILE = /file|path|script|dir|ur[il]|input|source|template/i;
const REMOVES = /^(?:delete|reject|partition|-$)/;

/** ARGV, or a copy of it: some known words, and then any others. */
export class Argv extends RubyObject {
  constructor(
    private readonly run: RubyRun,
    readonly known: string[],
  ) {
    super(run.classes.core('ARGV'), run.clock);
  }

  /** A word that may have been taken off does not count, since that is mostly an option. */
  private get hasLostOperand(): boolean {
    return this.variables.get('shifted') === true;
  }

  copy(from = 0): Argv {
    const copy = new Argv(this.run, this.known.slice(from));
    copy.singleton = this.singleton;
    copy.variables.set('shifted', this.hasLostOperand || from > this.known.length);
    return copy;
  }

  at(position: Value): Value {
    if (typeof position === 'number' && position < this.known.length && position >= 0) return this.known[position];
    const isNext = position === this.known.length;
    const value = isNext ? undefined : this.run.byHand.readAhead();
    return value ?? new Argument({ isFirstOperand: isNext && !this.hasLostOperand, how: isNext ? 'seen' : 'listed' });
  }

  shift(): Value {
    if (this.known.length > 0) return this.known.shift();
    const value = this.run.byHand.takeWord();
    if (value) return value;
    const argument = new Argument({ isFirstOperand: !this.hasLostOperand, how: 'taken' });
    this.run.store(this, 'shifted', true);
    return argument;
  }

  /** As `*ARGV` spreads it. */
  spread(): Value[] {
    return [...this.known, new Rest(this.copy(this.known.length))];
  }
}

/** In a list, the unknown words of the command line. */
export class Rest extends Thing {
  constructor(readonly argv: Argv) {
    super();
  }
}

/** One unknown word of the command line. What it is compared with shows what the program takes. */
export class Argument extends Thing {
  constructor(
    readonly facts: {
      /** `taken` off the line, `seen` at its start, or `listed` in a loop over it. */
      how: 'taken' | 'seen' | 'listed';
      isFirstOperand?: boolean;
      /** It is taken off the line if the comparison holds, as by `ARGV.delete`. */
      isRemoved?: boolean;
      /** It was cut at its `=`. */
      isName?: boolean;
      /** It is the value of an option, and this gathers what it is compared with. */
      choices?: string[];
    },
  ) {
    super();
  }
}

/** The first operand is no subcommand if it is kept in a variable such as `file`, whatever it is then compared with. */
export function asNamed(value: Value, variable: string): Value {
  const isFile = value instanceof Argument && value.facts.isFirstOperand && NAMES_FILE.test(variable);
  return isFile ? new Argument({ ...value.facts, isFirstOperand: false }) : value;
}

/** The command line that a value is, or that a list has been made from. */
export function argvIn(run: RubyRun, value: Value): Argv | undefined {
  if (!Array.isArray(value)) return value instanceof Argv ? value : undefined;
  const end = value.findIndex((item) => item instanceof Rest);
  if (end < 0) return undefined;
  // What a program puts before the user's words is mostly options, from a file or a variable.
  const kept = value.slice(0, end).filter((word): word is string => run.words.includes(word as string));
  const argv = (value[end] as Rest).argv.copy();
  argv.known.unshift(...kept);
  return argv;
}

/** A list that ends in the user's words becomes ARGV, unless the program has put words of its own before them. */
export function asCommandLine(run: RubyRun, list: Value[]): Value {
  if (list.length > 1) {
    run.spend(list.length / 4);
    const isOwn = (item: Value) => item !== undefined && !(item instanceof Rest) && !run.words.includes(item as string);
    if (list.some(isOwn)) return list;
    list.splice(0, list.length, new Rest(argvIn(run, list) as Argv));
  }
  return (list[0] as Rest).argv;
}

function slice(self: Argv, [from, count]: Value[]): Value {
  const start = from instanceof Range ? from.first : from;
  if (!(from instanceof Range) && count === undefined) return self.at(from);
  return self.copy(typeof start === 'number' && start >= 0 ? start : 0);
}

/** Shows a block, or compares with a value, each word. */
function search(self: Argv, [wanted]: Value[], call: Call): undefined {
  const { run, block, name } = call;
  const word = new Argument({ how: 'listed', isRemoved: REMOVES.test(name) });
  if (!block) return void run.byHand.compare(word, [wanted]);
  // Those such as `each_with_index` pass on a second value.
  const visit = (item: Value) => block.invoke(name.includes('with_') ? [item, undefined] : [item]);
  each(call, self.known, visit);
  run.maybe(() => visit(word));
}

function whenKnown(self: Argv, value: Value): Value {
  return self.known.length > 0 ? value : undefined;
}

export const argvMethods = (): Builtins<Argv> =>
  builtins<Argv>({
    'dup clone compact flatten uniq +': (self) => self.copy(),
    'to_a to_ary freeze concat push << append compact! flatten! replace': (self) => self,
    'unshift prepend': (self, words, { run }) => {
      // A word that is put back was not the program's to take after all.
      if (words.some((word) => word instanceof Argument)) run.store(self, 'shifted', false);
      for (const word of words) if (isKnownText(word) && word.startsWith('--')) run.ownOptions.add(word);
      self.known.unshift(...words.filter((word): word is string => run.words.includes(word as string)));
      return self;
    },
    shift: (self, [count = null]) =>
      count === null ? self.shift() : Array.from({ length: count === 2 ? 2 : 1 }, () => self.shift()),
    'delete_at slice!': (self, [position]) => (position === 0 ? self.shift() : slice(self, [position])),
    first: (self, args) => (args.length > 0 ? self.copy() : self.at(0)),
    'last pop': () => new Argument({ how: 'listed' }),
    '[] slice at': slice,
    fetch: (self, [position]) => self.at(position),
    drop: (self, [count]) => self.copy(typeof count === 'number' ? count : 0),
    clear: (self, _, { run }) => {
      // Whatever parses ARGV after this, such as IRB, does not see the user's words.
      if (self === run.argv && run.isCertain) run.classes.object.constants.set('ARGV', []);
      return [];
    },
    'empty?': (self) => whenKnown(self, false),
    'include? member? index find_index rindex delete count grep all? none?': search,
    'any?': (self, args, call) => (args.length > 0 || call.block ? search(self, args, call) : whenKnown(self, true)),
    'find detect': (self, args, call) => search(self, args, call) ?? self.at(0),
    [`each each_with_index each_with_object map map! collect collect! flat_map select select! filter reject reject!
      delete_if keep_if take_while drop_while`]: (self, args, call) => search(self, args, call) ?? self,
    partition: (self, args, call) => search(self, args, call) ?? [self.copy(), self.copy()],
    '- & == != intersect? intersection': (self, [words], { run, name }) => {
      if (Array.isArray(words)) run.byHand.compare(new Argument({ how: 'listed', isRemoved: name === '-' }), words);
      return name === '-' ? self.copy() : undefined;
    },
    'join shelljoin': () => ALL_WORDS,
    'size length': () => undefined,
  });

/** Stands in a string for the whole command line, as in `"git #{ARGV.join(' ')}"`. */
export const ALL_WORDS = `${HOLE}\ue005`;

function match(self: Argument, [pattern]: Value[], { run }: Call): Value {
  return pattern instanceof Pattern ? run.byHand.compare(self, [pattern]) : undefined;
}

export const argumentMethods = (): Builtins<Argument> =>
  builtins<Argument>({
    'to_s to_str to_sym intern dup clone freeze strip chomp downcase capitalize b encode force_encoding scrub': (
      self,
    ) => self,
    // As in `name.tr('-', '_')`, which turns a subcommand into the name of a method.
    'tr gsub': (self, [from]) => (from === '-' || from === '_' ? self : HOLE),
    '=~ match match?': match,
    'start_with?': (self, prefixes, { run }) => {
      const assignments = prefixes.filter((prefix) => textOf(prefix)?.endsWith('='));
      return assignments.length > 0 ? run.byHand.compare(self, assignments) : undefined;
    },
    'split partition': (self, [separator], { name }) => {
      if (separator !== '=' && !(separator instanceof Pattern && separator.source === '=')) return undefined;
      const option = new Argument({ ...self.facts, isName: true });
      return name === 'split' ? [option, undefined] : [option, undefined, undefined];
    },
  });
