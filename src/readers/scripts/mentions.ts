import type { Draft } from './draft.js';
import { once } from './text.js';

const DASHED = /(?<![\w-])(--?)(\[no-?\]-?)?(\w[\w-]*|\?(?=[\s,|\]>]))(?![\w*(-]|\[\w)(=?)/g;
const PAIRED = /(?<![\w-])-(\w)>?(?:,| or| ?\|)? ?(?:B<)?--(\1[\w-]+)/g;

/** The way options are written in a script's text. Apart from its parser, that is its documentation. */
export class Manual {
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
    const written = [...this.index().keys(), '--help', '--version'].filter((word) => word.startsWith(start));
    const [name] = written.sort((a, b) => a.length - b.length);
    return name === undefined ? undefined : { name, takesEquals: this.index().get(name)?.takesEquals ?? false };
  }

  /** Hides second spellings that are accepted but never shown: `-?` for `--help`, `--by_file` for `--by-file`. */
  hideStraySpellings(draft: Draft): void {
    const folded = (name: string) => name.toLowerCase().replaceAll('_', '-');
    for (const option of [...draft.options]) {
      const { names } = option;
      const isVariant = (name: string) =>
        name === '-?' || (name.length > 2 && name !== folded(name) && names.includes(folded(name)));
      const stray = names.filter(
        (name) => names.length > 1 && isVariant(name) && this.count(name) < (name === '-?' ? 1 : 2),
      );
      if (stray.length === 0) continue;
      option.names = names.filter((name) => !stray.includes(name));
      draft.add(stray, { argument: option.argument, hidden: true });
    }
  }
}
