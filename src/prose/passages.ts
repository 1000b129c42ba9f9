import { bareFormCommand, hasUsageLine } from './help-strings.js';
import { parseHelpText } from './help-text.js';
import { type Block, isSynopsis } from './outline.js';
import { type Form, formsOf, OWN_NAME } from './synopsis.js';

/** A stretch of help: from a usage line, or from the start of a run of strings, up to the next of either. */
export interface Passage {
  text: string;
  blocks: Block[];
  /** Those of its usage line, if it has one. */
  forms: Form[];
}

/** `names` are those of the program, which a synopsis without the word "usage" has to start with. */
export function passagesOf(runs: readonly string[][], names: readonly string[]): Passage[] {
  const texts: string[] = [];
  for (const run of runs) {
    run.forEach((raw, index) => {
      let text = raw.replace(/%\d\$s/g, OWN_NAME);
      const command = bareFormCommand(text);
      if (command && (command === OWN_NAME || names.includes(command)) && !/usage:\s*$/i.test(texts.at(-1) ?? '')) {
        text = `Usage: ${text}`;
      }
      if (index === 0 || hasUsageLine(text)) texts.push(text);
      else texts.push(joined(texts.pop() as string, text));
    });
  }
  return texts.map((text) => {
    const blocks = parseHelpText(text);
    return { text, blocks, forms: blocks.filter(isSynopsis).flatMap((each) => formsOf(each, [OWN_NAME, ...names])) };
  });
}

/** Strings that are printed by `puts` or `echo` have no line end of their own. */
function joined(before: string, after: string): string {
  return before.endsWith('\n') || after.startsWith('\n') ? before + after : `${before}\n${after}`;
}
