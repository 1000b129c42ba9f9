import type { CommandSpec } from '../../../spec/model.js';
import { parseHelpText } from '../help-text.js';
import { type Block, isSynopsis } from '../outline.js';
import { type Form, formsIn, OWN_NAME } from '../synopsis.js';
import { bareFormCommand, hasUsageLine } from './help-strings.js';

/** A stretch of help: from a usage line, or from the start of a run of strings, up to the next of either. */
export interface Passage {
  text: string;
  blocks: Block[];
  hasUsage: boolean;
  forms: Form[];
}

/** A passage, with what it says. */
export interface Reading {
  passage: Passage;
  spec: CommandSpec;
}

/** A pair of directives around a title or an option turns a colour on and off. */
function withoutColours(text: string): string {
  return text.replace(/^( {0,12})%s(-[^%\n]{1,80}|[A-Za-z][^%\n]{1,80})%s(?=:?$| {2}|(?<=:%s) )/gm, '$1$2');
}

/** `names` are those of the program, which a synopsis without the word "usage" has to start with. */
export function passagesOf(runs: readonly string[][], names: readonly string[]): Passage[] {
  const pieces: string[][] = [];
  for (const run of runs) {
    run.forEach((raw, index) => {
      let text = raw.includes('%') ? withoutColours(raw.replace(/%\d\$s/g, OWN_NAME)) : raw;
      const command = bareFormCommand(text);
      if (
        command &&
        (command === OWN_NAME || names.includes(command)) &&
        !/usage:\s*$/i.test(run[index - 1]?.slice(-20) ?? '')
      ) {
        text = `Usage: ${text}`;
      }
      if (index === 0 || hasUsageLine(text)) pieces.push([text]);
      // Strings that are printed by `puts` or `echo` have no line end of their own.
      else pieces.at(-1)?.push(run[index - 1]?.endsWith('\n') || text.startsWith('\n') ? text : `\n${text}`);
    });
  }
  return pieces.map((strings) => {
    const text = strings.join('');
    const blocks = parseHelpText(text);
    const forms = formsIn(blocks, [OWN_NAME, ...names]);
    // A usage line with nothing after it is printed in parts, and its command is somewhere else.
    return { text, blocks, hasUsage: blocks.some((each) => isSynopsis(each) && each.children[0]?.text), forms };
  });
}
