import { Budget, isWithin } from '../../../gaps/budget.js';
import type { FlatMemory } from '../../../native/trace/flat-memory.js';
import type { SubcommandEvidence } from '../../../spec/evidence.js';
import type { OperandSpec, OptionSpec, ParserTraits, ValueSpec } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { visibleCharacter } from '../characters.js';
import { COMPILERS, type Compiler } from './field-order.js';
import { addressesIn, Instance, isSlice, textOf } from './instance.js';
import { type OpenLibrary, READ_IN_PART } from './library.js';
import { spelled } from './names.js';
import { BOOL, CHAR, option, pointer, STR, type Struct, Types, tag, USIZE } from './types.js';
import { VTABLE } from './vtable.js';

const TRAITS: ParserTraits = { ...GNU_TRAITS, abbreviations: false, afterSubcommand: false };

/** bpaf 0.9 is younger than all but the newest way to lay out structs. */
const types = new Types(COMPILERS[0] as Compiler);
/** A text, and the styles of its parts. */
const DOC = option(types.wrapper(types.string, types.vector()));

function namedArgument(name: string): Struct {
  const list = types.vector();
  const shorts = types.vector(CHAR.align);
  return types.struct({
    [`${name}Shorts`]: shorts,
    [`${name}Longs`]: list,
    [`${name}Env`]: list,
    [`${name}Text`]: DOC,
  });
}

/** Later releases added fields at its end, where they move no other. */
const INFO = types.struct({
  ...{ version: DOC, description: DOC, header: DOC, footer: DOC, usage: DOC },
  ...{ helpArgument: namedArgument('help'), versionArgument: namedArgument('version') },
});
/** `OptionParser` is an `Info`, with those fields, and then a `Box<dyn Parser>`. */
const PARSER_OFFSETS = [16, 8, 0].map((more) => INFO.bytes + more);
/** Of the trait `Parser`, after `eval`. */
const META_METHOD = 1;
/** A function that holds the result of a large parser has a frame of tens of kilobytes. */
const SEARCHED_STACK_BYTES = 128 * 1024;
const MAX_META_STEPS = 4_000_000;

/** A `Meta` is a tag, and then a vector or boxes. */
const [AND, OR, OPTIONAL, ITEM, MANY, SKIP, STRICT, META_BYTES] = [0, 1, 2, 5, 6, 9, 11, 32];
/** `ShortLong` is a tag of four bytes, a `char` and a `&str`. */
const NAME = { ...tag(3, 4, 20), align: 8 };
const [SHORT_ONLY, LONG_ONLY] = [0, 1];
/** `Item::Argument` is the largest variant. The others have their tag in its first word, and follow that. */
const ARGUMENT = types.struct({
  name: NAME,
  shorts: types.vector(CHAR.align),
  valueName: STR,
  env: option(STR),
  help: DOC,
});
const FLAG = types.struct({ name: NAME, shorts: types.vector(CHAR.align), env: option(STR), help: DOC });
const COMMAND = types.struct({ name: STR, short: option(CHAR), help: DOC, meta: pointer(), info: pointer() });
const POSITIONAL = types.struct({ valueName: STR, help: DOC });
const ANY = types.struct({ valueName: DOC, anywhere: BOOL, help: DOC });
const SMALLER_ITEMS = [ANY, POSITIONAL, COMMAND, FLAG];
/** These end the reading of memory that only looks like a tree. */
const [MAX_DEPTH, MAX_NODES] = [200, 200_000];
/** Bounds the pairs of options that exclude each other. */
const MAX_ALTERNATIVE_OPTIONS = 64;
const EXCLUDING = { doing: 'working out which options conflict', unit: 'options', lacks: 'details' } as const;
const CHOICES = /^<?(\w[\w.-]*(?:\|\w[\w.-]*)+)>?$/;

/** What a part of a parser takes. */
interface Parts {
  options: OptionSpec[];
  operands: OperandSpec[];
  subcommands: SubcommandEvidence[];
}

/** What the combinators around a part say of it. */
interface Context {
  depth: number;
  isOptional: boolean;
  repeats: boolean;
}

/** A parser of bpaf is a nest of types that the program composed. Its method `meta` describes it, so that is traced. */
export const openBpaf: OpenLibrary = () => ({
  traits: TRAITS,
  startsParsing: (memory, callee, words) =>
    words.slice(0, 2).some((word) => memory.blockAt(word)) && newestParser(memory)?.entry === callee,
  recognize(memory) {
    const parser = newestParser(memory);
    if (!parser) return undefined;
    return (tracer) => {
      const { info, inner, entry } = parser;
      const resultPlace = memory.allocate(META_BYTES);
      const returned = tracer.request({ entry, words: [inner], resultPlace, maxSteps: MAX_META_STEPS });
      return returned ? new MetaReader(memory).command(resultPlace, info, 0) : undefined;
    };
  },
});

/**
 * `run` is mostly inlined, so that no call is given the `OptionParser`, and the stack is searched. Those of subcommands
 * can still lie there, but the one that holds them was boxed last.
 */
function newestParser(memory: FlatMemory): { info: Instance; inner: number; entry: number } | undefined {
  let newest: ReturnType<typeof newestParser>;
  for (const box of memory.slotsWithBlocks(SEARCHED_STACK_BYTES)) {
    const inner = memory.word(box);
    if (inner < (newest?.inner ?? 0)) continue;
    const entry = memory.word(memory.word(box + 8) + VTABLE.methods + 8 * META_METHOD);
    if (!memory.process.program.image.isCode(entry)) continue;
    const infos = PARSER_OFFSETS.map((offset) => new Instance(memory, INFO, box - offset));
    const info = infos.find((each) => each.fits() && isSlice(each.read('helpLongs')));
    if (info) newest = { info, inner, entry };
  }
  return newest;
}

class MetaReader {
  private readonly nodes = new Budget(MAX_NODES, { doing: 'reading its parser', unit: 'parts' });
  private misfits = 0;

  constructor(private readonly memory: FlatMemory) {}

  command(meta: number, info: Instance, depth: number): SubcommandEvidence {
    const misfitsBefore = this.misfits;
    const { options, operands, subcommands } = this.partsOf(meta, { depth, isOptional: false, repeats: false });
    const builtIn = (info.isSome('version') ? ['help', 'version'] : ['help']).map((name): OptionSpec => {
      const short = spelled('-', visibleCharacter(info.list(`${name}Shorts`, CHAR)[0]));
      const names = [...short, ...spelled('--', info.texts(`${name}Longs`, STR)[0])];
      return { names, argument: 'none', description: info.text(`${name}Text`), repeats: false, source: 'bpaf' };
    });
    return {
      name: '',
      ...(this.misfits === misfitsBefore ? { coverage: 'whole' } : READ_IN_PART),
      options: [...options, ...builtIn],
      // A hidden operand leaves no trace, so none is ruled out.
      ...(operands.length > 0 && subcommands.length === 0 && { operands }),
      subcommands,
    };
  }

  private partsOf(meta: number, outer: Context): Parts {
    const variant = this.memory.word(meta);
    const context = { ...outer, depth: outer.depth + 1 };
    if (!(variant >= AND && variant <= STRICT) || outer.depth > MAX_DEPTH || !this.nodes.spend()) return this.misfit();
    if (variant === SKIP) return joined([]);
    if (variant === ITEM) return this.itemAt(this.memory.word(meta + 8), context);
    if (variant === AND || variant === OR) {
      context.isOptional ||= variant === OR;
      const children = addressesIn(types.vector().read(this.memory, meta + 8), META_BYTES);
      const parts = children.map((child) => this.partsOf(child, context));
      return variant === AND ? inSequence(parts) : joined(outer.repeats ? parts : asAlternatives(parts));
    }
    context.isOptional ||= variant === OPTIONAL;
    context.repeats ||= variant === MANY;
    return this.partsOf(this.memory.word(meta + 8), context);
  }

  private itemAt(address: number, { depth, isOptional, repeats }: Context): Parts {
    const first = this.memory.integer(address, 8) ?? 0;
    // Tags count up from the lowest integer, or up to -1. Either way their last two bits tell the variant.
    const struct = first < 0 ? SMALLER_ITEMS[Number(BigInt.asUintN(2, BigInt(first)))] : ARGUMENT;
    const item = new Instance(this.memory, struct ?? ANY, first < 0 ? address + USIZE.bytes : address);
    if (!item.fits(1)) return this.misfit();
    const description = item.text('help');
    const parts = joined([]);
    if (struct === COMMAND) {
      const info = new Instance(this.memory, INFO, item.number('info') ?? Number.NaN);
      const command = this.command(item.number('meta') ?? Number.NaN, info, depth);
      const aliases = spelled('', item.letter('short'));
      parts.subcommands.push({ ...command, name: item.text('name') ?? '', aliases, description });
    } else if (struct === POSITIONAL) {
      const valueCount = { min: isOptional ? 0 : 1, ...(!repeats && { max: 1 }) };
      parts.operands.push({ name: item.text('valueName'), description, ...valuesIn(item), valueCount });
    } else if (struct !== ANY) {
      const value = struct === FLAG ? undefined : { argumentName: item.text('valueName'), ...valuesIn(item) };
      const argument = value ? 'required' : 'none';
      // `last` and `count` take an option again without saying so in its description.
      parts.options.push({
        names: this.namesOf(item),
        argument,
        ...value,
        description,
        ...(repeats && { repeats }),
        source: 'bpaf',
      });
    }
    return parts;
  }

  private namesOf(item: Instance): string[] {
    const { memory } = this;
    const [variant, at] = [item.number('name'), item.addressOf('name')];
    return [
      ...(variant === LONG_ONLY ? [] : spelled('-', visibleCharacter(CHAR.read(memory, at + 4)))),
      ...(variant === SHORT_ONLY ? [] : spelled('--', textOf(memory, STR.read(memory, at + 8)))),
    ];
  }

  private misfit(): Parts {
    this.misfits++;
    return joined([]);
  }
}

/** Programs list the choices as the name of the value: `true|false`. */
function valuesIn(item: Instance): ValueSpec {
  const values = CHOICES.exec(item.text('valueName') ?? '')?.[1]?.split('|');
  return values ? { values } : {};
}

function joined(parts: readonly Parts[]): Parts {
  return {
    options: parts.flatMap(({ options }) => options),
    operands: parts.flatMap(({ operands }) => operands),
    subcommands: parts.flatMap(({ subcommands }) => subcommands),
  };
}

/** An option is picked from anywhere on the line, before the subcommand that follows it in the parser gets the rest. */
function inSequence(parts: readonly Parts[]): Parts {
  const place = parts.findIndex(({ subcommands }) => subcommands.length > 0);
  const anywhere = (part: Parts): Parts => ({
    ...part,
    options: part.options.map((each) => ({ ...each, traits: { afterSubcommand: true } })),
  });
  return joined(parts.map((part, index) => (index < place ? anywhere(part) : part)));
}

/** An option that only one alternative has excludes those that only another has. */
function asAlternatives(parts: readonly Parts[]): readonly Parts[] {
  const all = joined(parts).options;
  if (!isWithin(all.length, MAX_ALTERNATIVE_OPTIONS, EXCLUDING)) return parts;
  const isUnique = (one: OptionSpec): boolean =>
    all.every((other) => other === one || other.names.join() !== one.names.join());
  const unique = all.filter(isUnique);
  return parts.map((part) => {
    const others = unique.filter((each) => !part.options.includes(each)).flatMap(({ names }) => names);
    const excluding = (each: OptionSpec): OptionSpec =>
      others.length > 0 && unique.includes(each) ? { ...each, excludes: [...(each.excludes ?? []), ...others] } : each;
    return { ...part, options: part.options.map(excluding) };
  });
}
