import { startingWith } from '../../host/lookups.js';
import type { OptionSpec, ParserTraits } from '../../spec/model.js';
import type { Draft } from './draft.js';
import type { Mentions } from './mentions.js';
import { ANYTHING } from './patterns.js';

const SPELLING = /^(-\?|--?[A-Za-z0-9](?:[\w.+-]*[A-Za-z0-9+])?)(?:=(.*)|(\ue001))?$/s;

/** As in `-h|-?|--help|--usage`. */
const MAX_SPELLINGS_OF_ONE_OPTION = 4;

/** One branch of a hand-written parser: the spellings that lead to it, and what its code does. */
export interface Branch {
  spellings: string[];
  /** Whether it takes the next word too. Undefined where the branch's code was not seen. */
  takesNext: boolean | undefined;
  /** Whether the parser cut the word at `=` before comparing it. */
  splitsAtEquals?: boolean;
  /** Whether its code keeps the word, so that two long names may do different things. */
  tellsApart?: boolean;
}

interface Uses {
  alone: boolean;
  next: boolean;
  attached: boolean;
  /** Some branch for it has an unknown use. */
  unknown: boolean;
  values: string[];
}

/** Gathers the branches of a hand-written parser. Several may serve one option, as `--file` and `--file=*` do. */
export class Branches {
  private readonly uses = new Map<string, Uses>();
  private readonly toldApart = new Set<string>();
  private readonly groups: string[][] = [];

  constructor(private readonly mentions: Mentions) {}

  /** Returns the names of the options that the branch is for. */
  add({ spellings, takesNext, splitsAtEquals, tellsApart }: Branch): string[] {
    const parsed = spellings.flatMap((spelling) => this.parse(spelling));
    const names = withoutAbbreviations([...new Set(parsed.map(({ name }) => name))]);
    const kept = new Set(names);
    for (const { name, tail } of parsed.filter((each) => kept.has(each.name))) {
      const uses = this.uses.get(name) ?? { alone: false, next: false, attached: false, unknown: false, values: [] };
      this.uses.set(name, uses);
      if (tail !== undefined) uses.attached = true;
      else uses[takesNext === undefined ? 'unknown' : takesNext ? 'next' : 'alone'] = true;
      if (tail && !tail.includes(ANYTHING)) uses.values.push(tail);
      if (splitsAtEquals && takesNext) uses.attached = true;
    }
    const long = names.filter((name) => name.startsWith('--'));
    if (tellsApart && long.length > 1) for (const name of long) this.toldApart.add(name);
    const mayDiffer = long.length > 1 && long.some((name) => this.toldApart.has(name));
    this.groups.push(...(isOneOption(names) && !mayDiffer ? [names] : names.map((name) => [name])));
    return names;
  }

  /** Adds what the draft lacks, and joins the spellings that it has in separate entries. Returns the names added. */
  writeTo(draft: Draft): string[] {
    const added: string[] = [];
    const byName = draft.byName();
    for (const group of this.groups) {
      let previous: OptionSpec | undefined;
      const known = group.flatMap((name) => byName.get(name) ?? []);
      for (const name of group) {
        // Beside `-T*`, `-Tascii` is that option with its argument.
        if (/^-[^-]./.test(name) && this.uses.get(name.slice(0, 2))?.attached && this.mentions.count(name) < 2)
          continue;
        let option = byName.get(name);
        if (!option) {
          const uses = this.uses.get(name) as Uses;
          option = draft.add([name], { ...detailsOf(name, uses), traits: traitsOf(name, uses) });
          byName.set(name, option);
          added.push(name);
        }
        previous ??= known[0] ?? option;
        if (previous === option || !canShareEntry(previous, option)) continue;
        for (const each of option.names) byName.set(each, previous);
        previous.names.push(...option.names.splice(0));
        previous.separate ??= option.separate;
        previous.values ??= option.values;
        if (option.traits) previous.traits = sharedTraits(previous.traits, option.traits);
      }
    }
    for (const option of draft.options) option.needsDocumenting = 'spellings';
    return added;
  }

  /** `tail` is the text of an argument in the same word. */
  private parse(spelling: string): { name: string; tail?: string }[] {
    if (/^--[\w-]+\ue001$/.test(spelling)) return this.completed(spelling.slice(0, -1));
    const [, name, value, open] = SPELLING.exec(spelling) ?? [];
    return name ? [{ name, tail: value ?? open }] : [];
  }

  private completed(start: string): { name: string; tail?: string }[] {
    const whole = start.endsWith('-') ? undefined : this.mentions.complete(start);
    return whole ? [{ name: whole.name, tail: whole.takesEquals ? ANYTHING : undefined }] : [];
  }
}

/** `--verbose|--verbos|--verbo` is one name. */
function withoutAbbreviations(names: string[]): string[] {
  const sorted = names.toSorted();
  const restsOf = (name: string): string[] =>
    name.length > 2 ? startingWith(sorted, name).flatMap((other) => other.slice(name.length) || []) : [];
  const cutMidWord = names.filter((name) => restsOf(name).some((rest) => /^[a-z]/.test(rest)));
  const spellsOut =
    cutMidWord.some((name) => /^--..?$/.test(name) && !names.includes(name.slice(1))) ||
    new Set(cutMidWord.map(withoutDashes)).size > 1;
  return spellsOut ? names.filter((name) => restsOf(name).length === 0) : names;
}

/** A few spellings are one option. A longer list is of options that are handled alike. */
function isOneOption(names: string[]): boolean {
  const words = [...new Set(names.map(withoutDashes))];
  const letters = words.filter((word) => word.length === 1 && word !== '?');
  return (
    words.length <= MAX_SPELLINGS_OF_ONE_OPTION &&
    new Set(letters.map((letter) => letter.toLowerCase())).size <= 1 &&
    words.length - letters.length <= (letters.length > 0 ? 3 : 2)
  );
}

function withoutDashes(name: string): string {
  return name.replace(/^--?/, '');
}

/** A letter and a long name state different traits, so that neither overrides the other's when they share an entry. */
function traitsOf(name: string, { next, attached, unknown }: Uses): ParserTraits {
  if (name.length === 2) return { clusters: false, attachedValue: attached };
  if (unknown || !(next || attached)) return { abbreviations: false };
  return { abbreviations: false, longValue: next && attached ? 'either' : next ? 'separate' : 'joined' };
}

function canShareEntry(first: OptionSpec, second: OptionSpec): boolean {
  const forms = [first, second].map(({ traits }) => traits?.longValue);
  return first.argument === second.argument && !(forms.includes('joined') && forms.includes('separate'));
}

/** The forms that both spellings take. */
function sharedTraits(first: ParserTraits | undefined, second: ParserTraits): ParserTraits {
  const longValue = first?.longValue === 'either' ? second.longValue : undefined;
  return { ...second, ...first, ...(longValue && { longValue }) };
}

function detailsOf(name: string, { alone, next, attached, unknown, values }: Uses): Partial<OptionSpec> {
  const choices = values.length > 0 ? { values: [...new Set(values)] } : {};
  if (next) return { argument: 'required', ...choices, ...(name.length > 2 && !attached ? { separate: true } : {}) };
  // A letter whose argument has to be in the same word behaves as one with an optional argument does.
  if (attached) return { argument: alone || unknown || name.length === 2 ? 'optional' : 'required', ...choices };
  return alone ? { argument: 'none' } : {};
}
