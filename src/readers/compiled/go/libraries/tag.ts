const PAIR = /([\w-]+):"((?:[^"\\]|\\.)*)"/g;

/** The `key:"value"` pairs after a field of a struct. A key can be repeated. */
export class Tag {
  constructor(private readonly pairs: readonly (readonly [key: string, value: string])[]) {}

  static of(text: string): Tag {
    const plain = (value: string): string => value.replace(/\\[nt]/g, ' ').replace(/\\(.)/g, '$1');
    return new Tag([...text.matchAll(PAIR)].map(([, key = '', value = '']) => [key, plain(value)]));
  }

  /** With the pairs of another, which give way to these. */
  over(other: Tag): Tag {
    return new Tag([...this.pairs, ...other.pairs]);
  }

  has(key: string): boolean {
    return this.pairs.some((pair) => pair[0] === key);
  }

  all(key: string): string[] {
    return this.pairs.filter((pair) => pair[0] === key).map((pair) => pair[1]);
  }

  get(key: string): string {
    return this.all(key)[0] ?? '';
  }

  /** The members of a list with commas. */
  list(key: string): string[] {
    return this.all(key).flatMap((value) =>
      value
        .split(',')
        .map((each) => each.trim())
        .filter(Boolean),
    );
  }
}
