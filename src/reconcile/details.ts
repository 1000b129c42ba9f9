import type { ValueSpec } from '../spec/model.js';
import { cleanLine, summarize } from '../spec/text.js';

const MAX_WORD_LENGTH = 100;
const EXTENSION = /^\w[\w.+-]{0,19}$/;
const VALUE_MEMBERS: ReadonlySet<string> = new Set<keyof ValueSpec>([
  'values',
  'valueDescriptions',
  'valueKind',
  'valueCount',
  'separator',
  'live',
  'extensions',
]);

/** Empty for what is too long to be one word. */
export function cleanWord(text: string): string {
  return text.length > MAX_WORD_LENGTH ? '' : cleanLine(text);
}

export function fillInDescription(known: { description?: string }, account: { description?: string }): void {
  const description = known.description ?? summarize(account.description ?? '');
  if (description) known.description = description;
}

export function fillInValues(known: ValueSpec, account: ValueSpec): void {
  const given = [...new Set(account.values?.map(cleanWord))].filter(Boolean);
  // Help that is short of room writes `a|n` for what the manual calls `always|never`.
  const areInitials = String(known.values) === String(given.map((value) => value[0]));
  const values = areInitials ? given : (known.values ?? given);
  if (values.length > 0) known.values = values;
  if (account.valueDescriptions) {
    const described = Object.entries({ ...account.valueDescriptions, ...known.valueDescriptions })
      .map(([value, description]) => [value, summarize(description)] as const)
      .filter(([value, description]) => description && values.includes(value));
    if (described.length > 0) known.valueDescriptions = Object.fromEntries(described);
  }
  if (account.valueKind) known.valueKind ??= account.valueKind;
  if (account.valueCount) known.valueCount ??= account.valueCount;
  if (account.separator) known.separator ??= account.separator;
  if (account.live) known.live ??= account.live;
  const extensions = account.extensions
    ?.map((each) => each.replace(/^\*?\./, ''))
    .filter((each) => EXTENSION.test(each));
  if (extensions?.length) known.extensions ??= [...new Set(extensions)];
}

/** Passes on each member that has no rule of its own, so that a new one in the model needs no change here. */
export function fillInRest(known: object, account: object, handled: ReadonlySet<string>): void {
  for (const [member, value] of Object.entries(account)) {
    if (value === undefined || handled.has(member) || VALUE_MEMBERS.has(member)) continue;
    (known as Record<string, unknown>)[member] ??= value;
  }
}
