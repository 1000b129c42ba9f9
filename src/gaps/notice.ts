import { AsyncLocalStorage } from 'node:async_hooks';
import { type Gap, withoutRepeats } from './gap.js';

/** Where the reading that is running collects its gaps. It is ambient, so that no layer in between can drop one. */
const collected = new AsyncLocalStorage<Gap[]>();

/** Reports a gap in the command that is being read. */
export function noteGap(gap: Gap): void {
  const gaps = collected.getStore();
  if (gaps && !gaps.some(({ cause, text }) => cause === gap.cause && text === gap.text)) gaps.push(gap);
}

/** Puts the gaps that `work` reports into `gaps`, also after an `await`. The reading around it does not get them. */
export function collectingGaps<T>(gaps: Gap[], work: () => T): T {
  return collected.run(gaps, work);
}

/** Reads one subcommand, which then carries its own gaps in place of its parent. */
export function withOwnGaps<Command extends { gaps?: Gap[] }>(read: () => Command): Command {
  const gaps: Gap[] = [];
  const command = collectingGaps(gaps, read);
  return gaps.length > 0 ? { ...command, gaps: withoutRepeats([...(command.gaps ?? []), ...gaps]) } : command;
}
