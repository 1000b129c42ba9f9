import type { ArgumentKind, OperandSpec, OptionSpec, ValueCount } from '../../../spec/model.js';
import { valuesInSentence } from '../../text/values.js';
import { isRenumbered } from './settings.js';
import { offsetsIn, type Shapes, type Structs } from './shapes.js';

export interface Argument {
  option: OptionSpec;
  /** Subcommands inherit it. */
  isGlobal: boolean;
}

/** `flags` and `options` are the two vectors of clap 2. Later versions have one for all. */
export type ArgumentsKind = 'flags' | 'options' | 'all';

/** Where the fields of clap's `Arg` lie in this program. */
interface Layout {
  short: number | undefined;
  long: number | undefined;
  settings: number | undefined;
  action: number | undefined;
  /** Of clap 4: how many values it takes, as a mark for `Some`, a minimum and a maximum. */
  range: number | undefined;
}

/** A larger number is no count of values, but some other field. */
const MAX_VALUES = 64;
const LONG_NAME = /^[a-z0-9][\w.-]*$/i;
/** Bits of the settings. clap 4 dropped the one for taking a value, and numbered them anew in 4.4. */
const BITS = { required: 1 << 0, global: 1 << 3, hidden: 1 << 4, requireEquals: 1 << 13 };
const RENUMBERED_BITS = { required: 1 << 0, global: 1 << 1, hidden: 1 << 2, requireEquals: 1 << 7 };
const TAKES_VALUE = 1 << 5;
/** `EMPTY_VALS` and `DELIM_NOT_SET`, which clap 2 sets from the start, and the bit after the last that it has. */
const [CLAP_2_DEFAULTS, CLAP_2_BITS_END] = [(1 << 2) | (1 << 10), 1 << 20];
/** `usize::MAX`, which ends an open range such as `1..`. */
const UNLIMITED = -1;
/** Among fewer arguments, their order in the help would pass for a range. */
const MIN_ARGUMENTS_FOR_RANGE = 3;
/** `ArgAction` starts with `Set` and `Append`. `None` follows the last variant, or with recent compilers is -1. */
const [LAST_SETTING_ACTION, OLD_NO_ACTION, MAX_ACTION, MINUS_ONE] = [1, 7, 9, 0xff];
/** In clap 3, `StoreValue` leaves it to the settings, as `None` does. */
const STORE_VALUE = 2;

/** In clap 2 the long name lies within this many bytes before the short one. */
const SWITCH_BYTES = 64;

export interface ClapVersion {
  major: number;
  minor: number;
  patch?: number;
}

/** Reads clap's `Arg` structs. All those of one type are looked at together, to tell which field is which. */
export class ArgumentReader {
  private readonly layout: Layout;
  private readonly textCounts = new Map<string, Set<string | undefined>>();

  constructor(
    private readonly shapes: Shapes,
    private readonly version: ClapVersion,
    private readonly kind: ArgumentsKind,
    private readonly all: Structs,
  ) {
    const characters = shapes.characterFields(all).slice(kind === 'all' ? -2 : 0);
    const small =
      kind === 'all' ? this.smallFields(characters) : { settings: this.settingsOfClap2(), action: undefined };
    // The other character is the delimiter of values, which is no letter.
    const short = this.mostOften(characters, (address) => /^[\w?]$/.test(shapes.letterAt(address) ?? ''));
    this.layout = {
      ...small,
      short,
      long: this.longField(short ?? characters[0] ?? 0),
      range: version.major > 3 ? this.rangeField() : undefined,
    };
    for (const address of all.addresses) {
      for (const text of this.sentences(address)) {
        this.textCounts.set(
          text,
          (this.textCounts.get(text) ?? new Set<string | undefined>()).add(this.names(address).join()),
        );
      }
    }
  }

  /** Undefined for a positional argument. */
  read(address: number): Argument | undefined {
    const names = this.names(address);
    if (names.length === 0) return undefined;
    const settings = this.integerAt(address, this.layout.settings, 4) ?? 0;
    const { bits } = this;
    const argument = this.argumentOf(address, settings);
    const option: OptionSpec = { names, ...(argument && { argument }), source: 'clap' };
    // A text that several options share is the heading that they are listed under.
    const sentences = this.sentences(address).filter((text) => this.textCounts.get(text)?.size === 1);
    const [description] = sentences.sort((a, b) => a.length - b.length);
    if (description) option.description = description;
    if (settings & bits.hidden) option.hidden = true;
    if (argument === 'required' || argument === 'optional') {
      const valueCount = this.rangeOf(address);
      if (valueCount && valueCount.max !== 1) option.valueCount = valueCount;
      if (settings & bits.requireEquals)
        option.traits = { longValue: 'joined', attachedValue: false, optionalFromNextWord: false };
    }
    if (argument === 'required') {
      const argumentName = this.valueName(address);
      const values = valuesInSentence(description ?? '', argumentName ?? 'value');
      Object.assign(option, argumentName && { argumentName }, values && { values });
    }
    return { option, isGlobal: (settings & bits.global) !== 0 };
  }

  /** Undefined for an option. */
  readOperand(address: number): OperandSpec | undefined {
    if (this.names(address).length > 0) return undefined;
    const settings = this.integerAt(address, this.layout.settings, 4) ?? 0;
    const count = this.rangeOf(address) ?? { min: 1, max: 1 };
    return { valueCount: settings & this.bits.required ? count : { ...count, min: 0 } };
  }

  /** What `num_args` was given, if it was called. */
  private rangeOf(address: number): ValueCount | undefined {
    const [isGiven, min = 0, max = 0] =
      this.layout.range === undefined ? [] : this.wordsAt(address + this.layout.range);
    return isGiven !== 1 ? undefined : max === UNLIMITED ? { min } : { min, max };
  }

  private names(address: number): string[] {
    const { short, long } = this.layout;
    const letter = short === undefined ? undefined : this.shapes.letterAt(address + short);
    const word = long === undefined ? undefined : this.shapes.textAt(address + long);
    return [...(letter ? [`-${letter}`] : []), ...(word && LONG_NAME.test(word) ? [`--${word}`] : [])];
  }

  private argumentOf(address: number, settings: number): ArgumentKind | undefined {
    if (this.kind !== 'all') return this.kind === 'flags' ? 'none' : 'required';
    if (this.layout.settings === undefined) return undefined;
    const action = this.integerAt(address, this.layout.action, 1);
    const isUnset =
      action === MINUS_ONE ||
      action === (isRenumbered(this.version) || this.version.major === 3 ? MAX_ACTION : OLD_NO_ACTION);
    if (this.version.major === 3 && (action === undefined || isUnset || action === STORE_VALUE)) {
      return settings & TAKES_VALUE ? 'required' : 'none';
    }
    if (action === undefined) return undefined;
    if (!isUnset && action > LAST_SETTING_ACTION) return 'none';
    const range = this.rangeOf(address);
    return range?.min !== 0 ? 'required' : range.max === 0 ? 'none' : 'optional';
  }

  private get bits(): typeof BITS {
    return isRenumbered(this.version) ? RENUMBERED_BITS : BITS;
  }

  private sentences(address: number): string[] {
    return offsetsIn(this.all.size, 8).flatMap((offset) => this.shapes.sentenceAt(address + offset) ?? []);
  }

  /** Such as `DIR`. Its capitals tell it from the other lists of strings, which name arguments that conflict or are required. */
  private valueName(address: number): string | undefined {
    const lists = offsetsIn(this.all.size, 8).map((offset) => this.shapes.textsAt(address + offset));
    return lists.find((list) => list.length === 1 && /^[A-Z][A-Z_-]*$/.test(list[0] as string))?.[0];
  }

  /**
   * Every argument has an identifier, the first field that always holds a word. Of the other fields, the long name is
   * the one with the most words in lower case, except that clap 2's default values can have more: there it is known
   * to lie just before the short name.
   */
  private longField(short: number): number | undefined {
    const { shapes, all } = this;
    const offsets = offsetsIn(all.size, 8);
    const textsAt = (offset: number): string[] => all.addresses.map((address) => shapes.textAt(address + offset) ?? '');
    const identifier = offsets.find((offset) =>
      textsAt(offset).every((word) => word !== '' && word.split(' ').length <= 2),
    );
    const isNearShort = (offset: number): boolean => offset < short && offset >= short - SWITCH_BYTES;
    const counts = offsets.map((offset) => {
      const words = offset === identifier || (this.kind !== 'all' && !isNearShort(offset)) ? [] : textsAt(offset);
      return words.some((word) => word.includes(' ')) ? 0 : new Set(words.filter((word) => /^[a-z\d]/.test(word))).size;
    });
    const most = Math.max(...counts);
    return most > 0 ? offsets[counts.lastIndexOf(most)] : undefined;
  }

  /** Where `num_args` is kept: three words that read as `None`, or as `Some` with a least and a most, in every argument. */
  private rangeField(): number | undefined {
    const isRange = ([mark, least = 0, most = 0]: number[]): boolean =>
      mark === 0 ||
      (mark === 1 && least >= 0 && least < MAX_VALUES && (most === UNLIMITED || (least <= most && most < MAX_VALUES)));
    const { addresses, size } = this.all;
    const { memory } = this.shapes;
    const isLength = (address: number): boolean =>
      (memory.word(address) === 1) === [8, 16].some((back) => memory.blockAt(memory.word(address - back)));
    // Every argument has a heading that is `Some`, and mostly `Some(None)`.
    const isHeading = (address: number): boolean => memory.word(address) === 1 && memory.word(address + 8) === 0;
    // An argument's place in the help is a `Some` too, and the pointer of a vector may follow it.
    const endsInVector = (address: number): boolean => this.shapes.isVectorPointer(address + 16);
    const holdsEach = (offset: number, test: (address: number) => boolean): boolean =>
      addresses.every((address) => test(address + offset));
    const offsets = offsetsIn(size - 16, 8).filter(
      (offset) =>
        holdsEach(offset, (address) => isRange(this.wordsAt(address))) &&
        !holdsEach(offset, isLength) &&
        !holdsEach(offset, isHeading) &&
        !holdsEach(offset, endsInVector),
    );
    return addresses.length < MIN_ARGUMENTS_FOR_RANGE
      ? undefined
      : this.mostOften(offsets, (address) => this.wordsAt(address)[0] === 1);
  }

  private wordsAt(address: number): number[] {
    return [0, 8, 16].map((offset) => this.shapes.memory.word(address + offset));
  }

  /** Fields are sorted by size, so the settings share twelve bytes with the two characters, and single bytes follow. */
  private smallFields([first, second]: number[]): Pick<Layout, 'settings' | 'action'> {
    if (first === undefined || second !== first + 4) return { settings: undefined, action: undefined };
    const start = first - (first % 8);
    const isAction = (byte: number): boolean => byte <= MAX_ACTION || byte === MINUS_ONE;
    const action = [12, 13, 14]
      .map((offset) => start + offset)
      .filter((offset) => this.all.addresses.every((address) => isAction(this.integerAt(address, offset, 1) ?? 0)));
    // In clap 3 a byte that says who made the argument comes first.
    return { settings: first === start ? start + 8 : start, action: action[this.version.major === 3 ? 1 : 0] };
  }

  /** Where clap 2 keeps an argument's settings: the word with the two default bits, which programs seldom clear. */
  private settingsOfClap2(): number | undefined {
    return this.mostOften(offsetsIn(this.all.size, 8), (address) => {
      const value = this.integerAt(address, 0, 4) ?? 0;
      return value < CLAP_2_BITS_END && (value & CLAP_2_DEFAULTS) === CLAP_2_DEFAULTS;
    });
  }

  /** The offset at which the most structs pass a test, if any does. */
  private mostOften(offsets: readonly number[], test: (address: number) => boolean): number | undefined {
    const counts = offsets.map((offset) => this.all.addresses.filter((address) => test(address + offset)).length);
    const most = Math.max(0, ...counts);
    return most > 0 ? offsets[counts.indexOf(most)] : undefined;
  }

  private integerAt(address: number, offset: number | undefined, size: number): number | undefined {
    return offset === undefined
      ? undefined
      : (this.shapes.memory.integer(address + offset, size) as number | undefined);
  }
}
