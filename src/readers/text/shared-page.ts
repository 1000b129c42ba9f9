import { type Entry, namesIn } from './entries.js';
import { withoutMarks } from './outline.js';
import { type Form, isOpenEnded, optionsInSynopsis } from './synopsis.js';

/** The names of a command, and of the others that its page documents. */
interface Sharers {
  names: readonly string[];
  others?: readonly string[];
}

const RESTRICTION =
  /\(([^()]{1,80}) only\.?\)|\(only (?:for |in |with )?([^()]{1,80})\)|^[([]([^()[\]]{1,60})[)\]]|^(?:For )?([\w ,.-]{1,60}) only\b|\b[Oo]nly (?:\w+ )?(?:for|by|in|with) ([\w.-]+(?:(?:,| and| or) [\w.-]+)*)/;

/** True if a title or a remark names other commands of the page, and not ours. */
export function concernsOthers(phrase: string, { names, others = [] }: Sharers): boolean {
  if (others.length === 0) return false;
  const words: string[] = phrase.toLowerCase().match(/\w(?:[\w.+-]*[\w+])?/g) ?? [];
  const mentions = (name: string): boolean => words.includes(name.toLowerCase());
  return others.some(mentions) && !names.some(mentions);
}

/** Leaves out what a page gives to its other commands: in so many words, or by showing it in their synopsis alone. */
export function withoutOthersOptions(
  entries: Entry[],
  own: readonly Form[],
  others: readonly Form[],
  sharers: Sharers,
): Entry[] {
  if (!sharers.others?.length) return entries;
  const listed = namesIn(entries);
  const shownIn = (forms: readonly Form[]): Set<string> =>
    namesIn(forms.flatMap(({ text }) => optionsInSynopsis(text, listed)));
  const ours = shownIn(own);
  const isExhaustive = own.length > 0 && !own.some(isOpenEnded);
  const theirs = shownIn(isExhaustive ? others : []);
  return entries.filter(({ spellings, body }) => {
    if (spellings.some(({ name }) => ours.has(name))) return true;
    const remark = RESTRICTION.exec(withoutMarks(body[0]?.text ?? ''))
      ?.slice(1)
      .find(Boolean);
    return !spellings.some(({ name }) => theirs.has(name)) && !(remark && concernsOthers(remark, sharers));
  });
}
