import { isTable } from '../host/documents.js';

// Checks parsed TOML against what is expected. A part that is wrong is reported and left out, and the rest is kept.

/** The keys that lead to a value. A number is a place in a list. */
export type KeyPath = readonly (string | number)[];

export interface Mistake {
  keys: KeyPath;
  message: string;
}

export type Shape<Value> = (value: unknown, keys: KeyPath, mistakes: Mistake[]) => Value | undefined;

export function checked<Value>(wanted: string, test: (value: unknown) => boolean): Shape<Value> {
  return (value, keys, mistakes) => {
    if (test(value)) return value as Value;
    mistakes.push({ keys, message: `${keys.findLast((key) => typeof key === 'string')} has to be ${wanted}` });
    return undefined;
  };
}

export const TEXT = checked<string>('text in quotes', (value) => typeof value === 'string');
export const FLAG = checked<boolean>('true or false', (value) => typeof value === 'boolean');
const TABLE = checked<Record<string, unknown>>('a table', isTable);

export function oneOf<Word extends string>(words: readonly Word[]): Shape<Word> {
  return checked(`one of ${words.join(', ')}`, (value) => words.includes(value as Word));
}

/** A single item stands for a list of one. */
export function listOf<Item>(item: Shape<Item>): Shape<Item[]> {
  return (value, keys, mistakes) => {
    const before = mistakes.length;
    const items = Array.isArray(value)
      ? value.map((each, at) => item(each, [...keys, at], mistakes))
      : [item(value, keys, mistakes)];
    const good = items.filter((each) => each !== undefined);
    return good.length === 0 && mistakes.length > before ? undefined : good;
  };
}

/** A table with these keys, all optional. `endsOptions` would be written `ends-options`. */
export function tableOf<Members>(shapes: { [Key in keyof Members]-?: Shape<Members[Key]> }): Shape<Members> {
  const written = (member: string): string => member.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const members = new Map(Object.keys(shapes).map((member) => [written(member), member as keyof Members]));
  return (value, keys, mistakes) => {
    const table = TABLE(value, keys, mistakes);
    if (!table) return undefined;
    const result: Partial<Members> = {};
    for (const [key, inner] of Object.entries(table)) {
      const member = members.get(key);
      const message = `unknown key ${key}; the keys here are ${[...members.keys()].join(', ')}`;
      if (member === undefined) mistakes.push({ keys: [...keys, key], message });
      const good = member === undefined ? undefined : shapes[member](inner, [...keys, key], mistakes);
      if (member !== undefined && good !== undefined) result[member] = good;
    }
    return result as Members;
  };
}

export type Named<Rule> = Rule & { names: string[] };

/** A table whose keys are names, or several with commas between them. */
export function byNames<Rule>(
  wanted: string,
  isName: (name: string) => boolean,
  rule: Shape<Rule>,
): Shape<Named<Rule>[]> {
  return (value, keys, mistakes) =>
    Object.entries(TABLE(value, keys, mistakes) ?? {}).flatMap(([key, inner]) => {
      const names = key.trim().split(/,?\s+|,(?=.)/);
      if (!names.every(isName)) mistakes.push({ keys: [...keys, key], message: `${key} is not ${wanted}` });
      const good = names.every(isName) ? rule(inner, [...keys, key], mistakes) : undefined;
      return good ? [{ ...good, names }] : [];
    });
}
