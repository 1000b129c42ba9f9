import { noteGap } from '../../gaps/notice.js';
import { type Account, isWhole } from '../../spec/evidence.js';
import type { CodeReading } from './model.js';

const COURTESY_OPTION = /^--?(?:h|help|version|usage)$/;

/** Whether a reading has found no more than `--help` and `--version`, with nothing to show that there is no more. */
export function isNextToNothing({ accounts, handoff }: Omit<CodeReading, 'modules'>): boolean {
  const saysSomething = (account: Account): boolean =>
    isWhole(account) ||
    account.subcommands.length > 0 ||
    account.branches !== undefined ||
    account.options.some(({ names }) => !names.some((name) => COURTESY_OPTION.test(name)));
  return !handoff && !accounts.some(saysSomething);
}

/** Reports a gap if one of the texts imports a parser library. The first group of `imports` is that library's name. */
export function noteImportedParser(texts: readonly { text: string }[], imports: RegExp): boolean {
  const library = texts.map(({ text }) => imports.exec(text)?.[1]).find(Boolean);
  if (library)
    noteGap({ cause: 'parser-not-followed', text: `it uses ${library}, but its options could not be followed` });
  return library !== undefined;
}
