import type { OptionEvidence } from '../../../../spec/evidence.js';
import type { OperandSpec, ParserTraits, ValueKind } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { toList } from '../core/lists.js';
import type { Call } from '../language/frame.js';
import { type Block, Hash, nameOf, RubyModule, RubyObject, textOf } from '../language/objects.js';
import { arityOf } from '../language/parameters.js';

export type Details = Omit<OptionEvidence, 'names' | 'source'>;

/** What a library keeps for each of its objects or classes, made on first use. */
export function stateOf<T>(make: (owner: RubyObject) => T): (owner: RubyObject) => T {
  const states = new WeakMap<RubyObject, T>();
  return (owner) => {
    const state = states.get(owner) ?? make(owner);
    states.set(owner, state);
    return state;
  };
}

/** The draft of a library's object, made on first use. */
export function drafting(source: string, traits: ParserTraits): (owner: RubyObject) => Draft {
  return (owner) => {
    owner.draft ??= new Draft(source, { ...traits });
    return owner.draft;
  };
}

/** A new object of a modelled class. */
export function objectOf(className: string, { run }: Pick<Call, 'run'>): RubyObject {
  return new RubyObject(run.classes.core(className), run.clock);
}

/** Gives the object to a block that takes a parameter, and runs any other block inside it. */
export function configure(object: RubyObject, block: Block | undefined): void {
  if (block) block.invoke([object], arityOf(block) === 0 ? { self: object } : undefined);
}

/** The known members of a list, or the keys of a hash. */
export function choicesIn(value: Value): string[] | undefined {
  const items = value instanceof Hash || Array.isArray(value) ? toList(value) : [];
  const choices = items
    .map((item) => (Array.isArray(item) ? item[0] : item))
    .flatMap((item) => (typeof item === 'number' ? String(item) : nameOf(item) || []));
  return choices.length > 0 ? [...new Set(choices)] : undefined;
}

/** For a type that is given as a class or by its name. */
export function kindOfType(type: Value): ValueKind | undefined {
  const name = type instanceof RubyModule ? type.name : (nameOf(type) ?? '');
  if (/^(?:\w*(?:int(?:eger)?|numeric)|float|double|fixnum)s?$/i.test(name)) return 'number';
  return /^(?:ios?|file|pathname)$/i.test(name) ? 'file' : undefined;
}

/** Adds an option. A name such as `--[no-]color` is two, and the negative one takes no value. */
export function addNegatable(draft: Draft, spellings: readonly Value[], details: Details): OptionEvidence {
  const texts = spellings.map((spelling) => textOf(spelling) ?? HOLE);
  const negations = texts.filter((text) => text.startsWith('--[no-]')).map((text) => text.replace('[no-]', 'no-'));
  const option = draft.add(
    texts.map((text) => text.replace('[no-]', '')),
    details,
  );
  if (negations.length > 0)
    draft.add(negations, { argument: 'none', description: details.description, hidden: details.hidden });
  return option;
}

/** The operand that a word of a usage line stands for: `NAME`, `[NAME]`, `NAME ...`. */
export function operandOf(usage: string, description?: Value): OperandSpec {
  const [min, repeats] = [usage.startsWith('[') ? 0 : 1, usage.includes('...')];
  return {
    name: /[\w-]+/.exec(usage)?.[0],
    description: nameOf(description),
    valueCount: repeats ? { min } : min === 0 ? { min, max: 1 } : undefined,
  };
}
