const MATCHINGS = ['prefix', 'case', 'case-map', 'substring', 'loose', 'any'] as const;

/**
 * Which candidates a client wants for what was typed:
 * - `prefix`: those that start with it.
 * - `case`: the same, in either case. With `case-map`, `-` and `_` are alike too. These are readline's settings.
 * - `loose`: all that a shell which does its own matching is likely to take.
 * - `substring`: the same, but an option has to hold the word in one piece. fish would take `-na` for `--signal`.
 * - `any`: all, for a shell that corrects mistakes.
 */
export type Matching = (typeof MATCHINGS)[number];

export function matchingNamed(name: string | undefined): Matching {
  return MATCHINGS.find((each) => each === name) ?? 'prefix';
}

/** A word that the user means as a file's name or pattern, whatever the program expects. */
export function isPathLike(word: string): boolean {
  return /^[.~]|[/*]/.test(word);
}

function fold(text: string): string {
  return text.toLowerCase().replaceAll('_', '-');
}

/** `--n-b` for `--night-bus`. */
function startsEachPart(text: string, typedParts: readonly string[]): boolean {
  const parts = text.split('-');
  return typedParts.every((typed, at) =>
    typed === '' && at < typedParts.length - 1 ? parts[at] === '' : parts[at]?.startsWith(typed),
  );
}

function dashesOf(text: string): string {
  return /^-{0,2}/.exec(text)?.[0] ?? '';
}

function holdsInOrder(text: string, characters: readonly string[]): boolean {
  let from = 0;
  return characters.every((character) => {
    from = text.indexOf(character, from) + 1;
    return from > 0;
  });
}

export function matches<Item>(
  items: readonly Item[],
  textOf: (item: Item) => string,
  typed: string,
  matching: Matching,
): Item[] {
  const where = (test: (text: string) => boolean): Item[] => items.filter((item) => test(textOf(item)));
  const folded = fold(typed);
  switch (matching) {
    case 'prefix':
      return where((text) => text.startsWith(typed));
    case 'case':
      return where((text) => text.toLowerCase().startsWith(typed.toLowerCase()));
    case 'case-map':
      return where((text) => fold(text).startsWith(folded));
    case 'any':
      return [...items];
    case 'substring':
    case 'loose': {
      // A shell turns to substrings only when nothing starts with the word, and is slow to sift many candidates.
      const parts = folded.split('-');
      if (items.some((item) => textOf(item).startsWith(typed)))
        return where((text) => text.startsWith(typed) || startsEachPart(fold(text), parts));
      const dashes = dashesOf(typed);
      if (matching === 'substring' && dashes !== '')
        return where((text) => dashesOf(text) === dashes && fold(text).includes(folded.slice(dashes.length)));
      const characters = folded.match(/[a-z\d]/g) ?? [];
      return isPathLike(typed) ? [] : where((text) => holdsInOrder(fold(text), characters));
    }
  }
}
