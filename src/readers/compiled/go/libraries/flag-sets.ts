import { noteGap } from '../../../../gaps/notice.js';
import type { OptionSpec, ParserTraits } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import { FLAG_TRAITS, GNU_LIKE_TRAITS } from '../conventions.js';
import type { GoFunction } from '../function-table.js';
import type { GoType } from '../go-type.js';
import { GoValue, type Heap } from '../go-value.js';
import { Reach } from '../reach.js';
import type { Model } from '../trace/guide.js';
import type { Word } from '../trace/word.js';
import type { Words } from '../words.js';
import { type Details, FlagReader } from './flag.js';
import type { Linked } from './library.js';

/** However they are inlined, all ways to declare a flag end in one of these. */
const DECLARES = ['Var', 'VarP', 'VarPF', 'AddFlag'].map((name) => `(*FlagSet).${name}`);
/** This one takes a flag that is made already. The others take a value and then a name. */
const ADDS = '(*FlagSet).AddFlag';
/** Between `StringP` and `VarPF` lie `StringVarP` and `VarP`. */
const MAX_WRAPPERS = 4;
const PARSES = ['Parse', 'ParseAll'].map((name) => `(*FlagSet).${name}`);
/** They print, or turn a default value into text, which takes many steps and changes no flag. */
const IS_IDLE = /^\(\*\w+Value\)\.String$|(?:Usages?\w*|usage|PrintDefaults)$/;
/** A set is the first argument of a method, or follows the receiver. */
const SET_POSITIONS = 2;

/** A package with a `FlagSet`: the standard one, pflag, or a fork of either. */
export interface Dialect {
  source: string;
  set: GoType;
  traits: Readonly<ParserTraits>;
  spell(name: string): string;
  /** Its flags have letters of their own. Elsewhere a program registers one variable under both names. */
  hasLetters?: true;
  /** `Parse` takes a switch before the words. */
  parsesAfterSwitch?: true;
}

/** A set as it was when the program parsed it. */
export interface Parse {
  dialect: Dialect;
  site: number;
  name: string | undefined;
  options: OptionSpec[];
  /** Where the open word is among the words that it was given. Undefined if those are not known. */
  openIndex: number | undefined;
  /** It was given the user's words as they stand, and reads no flag after the first operand. */
  endsAtOperand: boolean;
}

/** The sets of flags in a program. Their own code builds them, and they are read when they are parsed. */
export class FlagSets {
  readonly landmarks: GoFunction[];
  /** Told of each set that is given the program's arguments, or words that are not known. */
  onParse: (parse: Parse) => void = () => {};
  /** Some flag's name or set was not known. */
  hasGaps = false;
  private readonly dialects = new Map<string, Dialect | undefined>();
  private readonly declaring: Reach;
  private readonly reader: FlagReader;
  private readonly known = new Map<string, OptionSpec[]>();
  private readonly types: Set<number | undefined>;
  private readonly made = new Set<Word>();
  private readonly sets = new Set<Word>();

  constructor(
    private readonly heap: Pick<Linked, keyof Heap | 'table' | 'census' | 'pieces' | 'values'>,
    private readonly words: Words,
  ) {
    const names = [...DECLARES, ...PARSES];
    const found = heap.table.containing('.(*FlagSet).').filter(({ localName }) => names.includes(localName));
    for (const { packagePath } of found)
      if (!this.dialects.has(packagePath)) this.dialects.set(packagePath, this.dialectOf(packagePath));
    this.landmarks = found.filter(({ packagePath }) => this.dialects.get(packagePath));
    this.types = new Set([...this.dialects.values()].map((each) => each?.set.address));
    const goals = new Set(this.landmarks.filter(({ localName }) => /Var/.test(localName)).map(({ start }) => start));
    this.declaring = new Reach(heap.tracer.code.module, heap.table, (at) => goals.has(at), 0);
    this.reader = new FlagReader(heap);
  }

  modelOf({ packagePath, localName, start }: GoFunction): Model | undefined {
    const dialect = this.dialects.get(packagePath);
    if (!dialect) return undefined;
    if (PARSES.includes(localName)) return (args) => this.parse(dialect, args, start);
    if (IS_IDLE.test(localName)) return () => [];
    if (!DECLARES.includes(localName)) return undefined;
    return ([set, , , pointer, length]) => {
      if (localName !== ADDS) this.heap.census.noteMade(this.heap.tracer.memory.string(pointer, length));
      this.hasGaps ||= (typeof set !== 'number' || set === 0) && !this.heap.pieces.isEvaluating;
      this.sets.add(set);
      return 'trace';
    };
  }

  /** Whether a call to this address declares a flag. */
  declares(address: number): boolean {
    const callee = this.heap.table.at(address);
    if (callee?.start !== address || !this.dialects.get(callee.packagePath)) return false;
    return this.declaring.leads(callee, MAX_WRAPPERS);
  }

  noteIfUnknown(): void {
    if (this.hasGaps)
      noteGap({ cause: 'parser-not-followed', text: 'some of its options or commands could not be followed' });
  }

  noteNew(type: number, address: Word): void {
    if (address && this.types.has(type)) this.made.add(address);
  }

  /** Also one that has no flags yet. */
  isSet(pointer: Word): boolean {
    return this.made.has(pointer);
  }

  hasFlags(set: Word): boolean {
    return Boolean(set) && this.sets.has(set);
  }

  /** Code that is not known may add to a set that it is handed. */
  noteUnknownCall(args: readonly Word[]): void {
    this.hasGaps ||= args.slice(0, SET_POSITIONS).some((each) => this.hasFlags(each));
  }

  /** By name. */
  flagsOf(set: GoValue | undefined): Map<string, GoValue> {
    const flags = new Map<string, GoValue>();
    for (const [, pointer] of set?.get('formal')?.entries ?? []) {
      const flag = pointer.target;
      const name = flag?.get('Name')?.text;
      if (flag && name) flags.set(name, flag);
      else this.hasGaps = true;
    }
    for (const name of flags.keys()) this.heap.census.noteKept(name);
    return flags;
  }

  /** A flag gives a second option if its letter is deprecated. */
  optionsOf(flag: GoValue, name: string, source: string, more: Details = {}): OptionSpec[] {
    const option = { ...this.reader.details(flag), ...more, source };
    const letter = flag.get('Shorthand')?.text;
    if (!letter) return [{ ...option, names: [name] }];
    if (!flag.get('ShorthandDeprecated')?.hasText) return [{ ...option, names: [`-${letter}`, name] }];
    return [
      { ...option, names: [name] },
      { ...option, names: [`-${letter}`], hidden: true },
    ];
  }

  private dialectOf(packagePath: string): Dialect | undefined {
    const set = this.heap.types.struct(packagePath, 'FlagSet');
    const flag = set?.fields.get('formal')?.type.innermost().fields;
    if (!set || !flag?.has('Name')) return undefined;
    if (flag.has('Shorthand')) {
      // The first pflag takes a long option's value only after `=`.
      const traits: ParserTraits = { ...GNU_LIKE_TRAITS, ...(!flag.has('NoOptDefVal') && { longValue: 'joined' }) };
      return { source: 'pflag', set, traits, spell: (name) => `--${name}`, hasLetters: true };
    }
    if (set.fields.has('allowIntersperse'))
      return { source: 'gnuflag', set, traits: GNU_LIKE_TRAITS, spell: dashed, parsesAfterSwitch: true };
    return { source: 'go-flag', set, traits: FLAG_TRAITS, spell: (name) => `-${name}` };
  }

  /** Every word is left over as an operand, and the error is nil. */
  private parse(dialect: Dialect, [pointer, ...rest]: readonly Word[], site: number): Word[] {
    const { memory } = this.heap.tracer;
    const set = GoValue.at(this.heap, dialect.set, pointer);
    const given = rest.slice(dialect.parsesAfterSwitch ? 1 : 0).slice(0, 3);
    memory.setWords(set.get('args')?.address, given);
    memory.store(set.get('parsed')?.address ?? 0, 1, 1);
    const openIndex = this.words.indexIn(given[0]);
    // Parsing an empty list is a known way to quieten a logging library.
    if (openIndex === undefined && given[1] === 0) return [0, 0];
    // Each trace for a subcommand parses the sets of the commands above it again.
    const flags = this.flagsOf(set);
    const signature = [...flags].map(([name, flag]) => `${name} ${flag.get('Usage')?.word(8)}`).join();
    const options = this.known.get(signature) ?? this.read(flags, dialect);
    this.known.set(signature, options);
    const isInOrder = dialect.traits === FLAG_TRAITS || set.get('interspersed')?.integer === 0;
    const endsAtOperand = isInOrder && given[0] === this.words.arguments;
    this.onParse({ dialect, site, name: set.get('name')?.text, options, openIndex, endsAtOperand });
    return [0, 0];
  }

  private read(flags: ReadonlyMap<string, GoValue>, { source, spell, hasLetters }: Dialect): OptionSpec[] {
    const options: OptionSpec[] = [];
    const byVariable = new Map<Word, OptionSpec>();
    for (const [name, flag] of flags) {
      const [option, ...others] = this.optionsOf(flag, spell(name), source) as [OptionSpec, ...OptionSpec[]];
      const variable = hasLetters ? undefined : flag.get('Value')?.word(8);
      const twin = variable ? byVariable.get(variable) : undefined;
      if (twin && isShort(twin) !== isShort(option) && twin.argument === option.argument) {
        const [short, long] = isShort(twin) ? [twin, option] : [option, twin];
        const description = long.description || short.description;
        Object.assign(twin, { ...short, ...long, description, names: [...short.names, ...long.names] });
        byVariable.delete(variable);
      } else {
        byVariable.set(variable, option);
        options.push(option, ...others);
      }
    }
    return options;
  }
}

function isShort({ names }: OptionSpec): boolean {
  return names.every((name) => /^-\w\w?$/.test(name));
}
