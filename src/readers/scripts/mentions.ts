import { startingWith } from '../../host/lookups.js';
import { once } from './text.js';

const DASHED = /(?<![\w-])(--?)(\[no-?\]-?)?(\w[\w-]*|\?(?=[\s,|\]>]))(?![\w*(-]|\[\w)(=?)/g;
const PAIRED = /(?<![\w-])-(\w)>?(?:,| or| ?\|)? ?(?:B<)?--(\1[\w-]+)/g;

/** The way options are written in a script's text. Apart from its parser, that is its documentation. */
export class Mentions {
  private readonly index = once(() => {
    const words = new Map<string, { count: number; takesEquals: boolean }>();
    for (const [, dashes, negation, name, equals] of this.text.matchAll(DASHED)) {
      const negated = negation ? [`${dashes}${negation.replace(/[[\]]/g, '')}${name}`] : [];
      for (const word of [`${dashes}${name}`, ...negated]) {
        const known = words.get(word);
        words.set(word, { count: (known?.count ?? 0) + 1, takesEquals: Boolean(known?.takesEquals || equals) });
      }
    }
    return words;
  });
  private readonly sorted = once(() => [...this.index().keys(), '--help', '--version'].sort());
  private readonly paired = once(() => new Set([...this.text.matchAll(PAIRED)].map(([, , word]) => word)));

  constructor(private readonly text: string) {}

  count(spelling: string): number {
    return this.index().get(spelling)?.count ?? 0;
  }

  /** Whether a long option is shown beside its first letter, as in `-v, --verbose`. */
  showsInitial(word: string): boolean {
    return this.paired().has(word);
  }

  /** The shortest option that starts in this way. */
  complete(start: string): { name: string; takesEquals: boolean } | undefined {
    const written = startingWith(this.sorted(), start);
    const [name] = written.sort((a, b) => a.length - b.length);
    return name === undefined ? undefined : { name, takesEquals: this.index().get(name)?.takesEquals ?? false };
  }

  /** The spellings that are written more often than the parser itself writes each of them. */
  beyond(timesInParser: number): Set<string> {
    // A parser has to escape or quote the question mark, so it is not counted there.
    const words = [...this.index()].filter(([word, { count }]) => count > timesInParser || word === '-?');
    return new Set(words.map(([word]) => word));
  }
}
