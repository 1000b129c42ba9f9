import { isCommaList, valuesEnumerated } from '../spec/enumerations.js';
import type { Account, OptionEvidence } from '../spec/evidence.js';

/** An argument that is called so is more than a number, even if the code was only seen to read it as one. */
const NAMED_THING = /sig|user|group|owner|file|dir|path|host|pid|name/i;

/** A parser's table may have no place for values, so that the author lists them in the description. */
export function readDescribedValues(accounts: readonly Account[]): Account[] {
  const withValues = (option: OptionEvidence): OptionEvidence => {
    const { argument, argumentName = 'value', description = '' } = option;
    if (argument === 'none' || option.values || option.valueKind) return option;
    const values = valuesEnumerated(description, argumentName);
    const list = isCommaList(argumentName, description) && { separator: ',' };
    return values ? { ...list, ...option, values, valuesOpen: true } : option;
  };
  return accounts.map((each) => (each.basis === 'code' ? { ...each, options: each.options.map(withValues) } : each));
}

/**
 * A reader that goes by comparisons misses those that the compiler has inlined, and sees only the first letters where
 * the program looks no further. So what is documented comes first, and takes the place of its initials.
 */
export function addDocumentedValues(accounts: readonly Account[]): Account[] {
  if (!accounts.some(({ options }) => options.some(({ valuesOpen }) => valuesOpen))) return [...accounts];
  const documented = new Map<string, string[]>();
  for (const { names, values, valuesOpen } of accounts.flatMap(({ options }) => options)) {
    if (values && !valuesOpen)
      for (const name of names) documented.set(name, [...(documented.get(name) ?? []), ...values]);
  }
  const mayBeNamed = new Set(
    accounts.flatMap(({ options }) =>
      options.flatMap(({ names, argumentName = '' }) => (NAMED_THING.test(argumentName) ? names : [])),
    ),
  );
  const joined = ({ valuesOpen, ...option }: OptionEvidence): OptionEvidence => {
    if (!valuesOpen) return option;
    if (!option.values)
      return option.names.some((name) => mayBeNamed.has(name)) ? { ...option, valueKind: undefined } : option;
    const shown = option.names.flatMap((name) => documented.get(name) ?? []);
    const isShortened = (value: string): boolean =>
      value.length === 1 && shown.some((each) => each.length > 1 && each[0]?.toLowerCase() === value.toLowerCase());
    return { ...option, values: [...shown, ...(option.values ?? []).filter((value) => !isShortened(value))] };
  };
  return accounts.map((account) => ({ ...account, options: account.options.map(joined) }));
}
