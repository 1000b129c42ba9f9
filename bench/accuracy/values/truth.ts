import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ClassicTruth } from '../classic/truth.js';
import { without } from '../help-names.js';
import { mapInTurns } from '../sandbox.js';
import { listsOfFish, listsOfZsh, type ValueList, zshFunctions } from './completion-files.js';
import { probe } from './probe.js';

export interface ValueTruth extends ValueList {
  file: string;
  /** What goes before a value on the line: `--sort=`, `-type `. */
  start: string;
}

/** The fixed lists in zsh's and fish's own files, without the options and values that the installed program lacks. */
export async function recordValues(root: string, programs: readonly ClassicTruth[]): Promise<ValueTruth[]> {
  const completers = zshFunctions(root);
  const truths = await mapInTurns(programs, async ({ file, must, may }) => {
    const command = basename(file);
    const completer = completers.get(command);
    const lists = [
      ...(existsSync(join(root, `usr/share/fish/completions/${command}.fish`)) ? await listsOfFish(root, command) : []),
      ...(completer ? await listsOfZsh(root, command, completer) : []),
    ];
    const takesValue = (name: string): boolean => (name in must ? must[name] !== 'none' : may.includes(name));
    const found: ValueTruth[] = [];
    for (const list of joined(lists.map(({ names, values }) => ({ names: names.filter(takesValue), values })))) {
      const name = list.names.find((each) => each.startsWith('--')) ?? (list.names[0] as string);
      const start = name + (name.startsWith('--') ? '=' : must[name] === 'optional' ? '' : ' ');
      const answers = await probe(root, file, start, list.values);
      const values = list.values.filter((value) => answers.get(value) !== 'refused');
      if (values.length > 0) found.push({ file, names: list.names, start, values });
    }
    return found;
  });
  return truths.flat();
}

/** One list for each option. zsh has a line for each spelling, and those of one option have the same values. */
function joined(lists: readonly ValueList[]): ValueList[] {
  const options: ValueList[] = [];
  for (const { names, values } of lists.filter((list) => list.names.length > 0 && list.values.length > 0)) {
    const last = options.at(-1);
    const isOtherSpelling = last?.names.length === 1 && (last.names[0]?.length === 2) !== (names[0]?.length === 2);
    const known =
      options.find((option) => option.names.some((name) => names.includes(name))) ??
      (isOtherSpelling && String(last.values) === String(without(values)) ? last : undefined);
    const option = {
      names: without([...names, ...(known?.names ?? [])]),
      values: without([...values, ...(known?.values ?? [])]),
    };
    if (known) Object.assign(known, option);
    else options.push(option);
  }
  return options;
}
