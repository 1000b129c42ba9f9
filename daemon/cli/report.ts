import { describeError } from '../../src/host/errors.js';
import { escapeUnprintable } from '../../src/spec/text.js';

/** Runs a command, and turns a failure into one line on stderr and exit status 1. */
export async function runReportingErrors(name: string, run: () => Promise<unknown>): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => process.exit());
  try {
    await run();
  } catch (error) {
    const { path } = error as NodeJS.ErrnoException;
    console.error(`${name}: ${escapeUnprintable(`${path ? `${path}: ` : ''}${describeError(error)}`)}`);
    process.exit(1);
  }
}
