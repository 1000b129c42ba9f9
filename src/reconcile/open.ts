import { type Account, isEmpty, type Question } from '../spec/evidence.js';

/** Whether these accounts leave a question open, so that a costly reader which answers it is worth asking. */
export function isOpen(question: Question, accounts: readonly Account[]): boolean {
  switch (question) {
    case 'anything':
      return accounts.every(isEmpty);
    case 'parser':
      return accounts.every(({ options }) => options.every(({ needsDocumenting }) => needsDocumenting === 'option'));
    case 'subcommands':
      return accounts.every(({ subcommands }) => subcommands.length === 0);
  }
}
