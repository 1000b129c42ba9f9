import { type Account, isEmpty, type Question } from '../spec/evidence.js';

/** A script in front of a native program looks at an argument or two. One with more has a parser of its own. */
const MAX_NAMES_OF_A_LAUNCHER = 4;

/** Whether these accounts leave a question open, so that a costly reader which answers it is worth asking. */
export function isOpen(question: Question, accounts: readonly Account[]): boolean {
  switch (question) {
    case 'anything':
      return accounts.every(isEmpty);
    case 'parser':
      return accounts.every(({ options }) => options.every(({ needsDocumenting }) => needsDocumenting === 'option'));
    case 'program':
      return (
        accounts.flatMap(({ options, subcommands }) => [...options, ...subcommands]).length <= MAX_NAMES_OF_A_LAUNCHER
      );
    case 'subcommands':
      return accounts.every(({ subcommands }) => subcommands.length === 0);
  }
}
