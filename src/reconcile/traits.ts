import type { Account, OptionEvidence } from '../spec/evidence.js';
import type { ParserTraits } from '../spec/model.js';

/** Puts the parser's traits on each option. Where the code shows one parser, it also takes what only a text lists. */
export function giveTraits(accounts: readonly Account[]): Account[] {
  const parsers = new Set(
    accounts.filter(({ basis, options }) => basis === 'code' && options.length > 0).map(({ traits }) => traits),
  );
  const [onlyParser] = parsers.size === 1 ? parsers : [];
  return accounts.map((account) => {
    const traits = account.traits ?? (account.basis === 'code' ? undefined : onlyParser);
    return traits ? { ...account, options: account.options.map((option) => withTraits(option, traits)) } : account;
  });
}

function withTraits(option: OptionEvidence, traits: ParserTraits): OptionEvidence {
  return { ...option, traits: option.traits ? { ...traits, ...option.traits } : traits };
}
