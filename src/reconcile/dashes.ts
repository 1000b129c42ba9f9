import type { Account, OptionEvidence } from '../spec/evidence.js';
import { isLongName, withOtherDashes } from '../spec/text.js';
import { isShown, listedNames } from './documentation.js';

/**
 * A program's own style is the other number of dashes if it shows that more often than the reader's, and for more than
 * this share of its names: any large file holds a few of them by chance.
 */
const STYLE_SHARE = 0.25;

/** Where the code leaves open whether a name has one dash or two, it is spelled as the program's texts spell it. */
export function spellAsDocumented(accounts: readonly Account[]): Account[] {
  if (!accounts.some(({ options }) => options.some(({ dashesOpen }) => dashesOpen))) return [...accounts];
  const listed = listedNames(accounts);
  return accounts.map((account) => {
    const shows = (name: string): boolean => isShown(name, listed, account);
    const long = account.options.flatMap(({ names, dashesOpen }) => (dashesOpen ? names.filter(isLongName) : []));
    const [asRead, otherwise] = [long.filter(shows).length, long.map(withOtherDashes).filter(shows).length];
    const hasOtherStyle = otherwise > asRead && otherwise > STYLE_SHARE * long.length;

    const respell = ({ dashesOpen, ...option }: OptionEvidence): OptionEvidence => {
      // A chance mention decides only where both spellings work.
      const says = option.traits?.eitherDashes ? shows : (name: string): boolean => listed.has(name);
      const spell = (name: string): string => {
        const other = withOtherDashes(name);
        const isOther = says(name) === says(other) ? hasOtherStyle && isLongName(name) : says(other);
        return isOther ? other : name;
      };
      return dashesOpen ? { ...option, names: option.names.map(spell) } : option;
    };
    return { ...account, options: account.options.map(respell) };
  });
}
