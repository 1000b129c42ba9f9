import { SHELLS } from '../../src/dialects/names.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { answerCompletion } from './answer.js';

const SAMPLE: CommandSpec = {
  options: [{ names: ['-w', '--width'], argument: 'required', description: 'how wide', source: 'sample' }],
  subcommands: [],
};

/** Answers a made-up TAB for each shell. The first answer takes ten times as long as the next, as V8 has to compile. */
export async function rehearseAnswers(): Promise<void> {
  for (const shell of SHELLS) {
    const fields = new Map(Object.entries({ shell, line: 'sh --w', PATH: '/usr/bin:/bin' }));
    await answerCompletion(fields, async () => SAMPLE);
  }
}
