import { basename } from 'node:path';
import type { Host } from '../../../host/host.js';
import { locateCommand } from '../files.js';
import type { CodeReading, Handoff, ScriptSource } from '../model.js';
import { isKnownText } from '../text.js';
import { readArgc } from './argc.js';
import { Command } from './command.js';
import { mark } from './marks.js';
import { parseScript } from './parse.js';
import { type Candidate, Shell } from './state.js';
import { walk } from './walk.js';

/** `invokedAs` is the script's `$0`. */
export function readSh(host: Host, { path, text }: ScriptSource, invokedAs: string): CodeReading {
  const tagged = readArgc(path, text);
  if (tagged.length > 0) return { accounts: tagged, modules: [] };
  const command = new Command(1);
  const shell = new Shell(host, invokedAs, path, text, command);
  shell.positional = [mark('rest', 1)];
  walk(parseScript(text), shell);
  const name = invokedAs.replace(/.*\//, '');
  const handoff = command.isStrict ? undefined : chooseHandoff(host, shell.candidates, command.branches.length > 0);
  return {
    accounts: command.toAccounts(path, text, handoff !== undefined),
    modules: shell.sourced.filter((file) => /\busage\b/i.test(file.text) && file.path.includes(name)),
    handoff,
  };
}

/** The command that the script ends in, if it gives its arguments to just one. */
function chooseHandoff(host: Host, candidates: Candidate[], hasOptions: boolean): Handoff | undefined {
  const certain = candidates.find(({ isExec, isCertain }) => isExec && isCertain);
  if (certain) return certain;
  const present = candidates.filter(({ words: [command] }) => isKnownText(command) && locateCommand(host, command));
  // A script that only ever ends in a command which is not found is its wrapper all the same.
  if (present.length === 0)
    return candidates.findLast(({ isCertain, isLast, isExec }) => (isCertain && isLast) || (isExec && !hasOptions));
  const executed = present.filter(({ isExec }) => isExec);
  // A script with options of its own is no wrapper of a command that it only sometimes calls.
  const choices =
    executed.length > 0 ? executed : present.filter(({ isCertain, isLast }) => isLast && (isCertain || !hasOptions));
  // `"$here/node"` and `node` are two ways to one command.
  return new Set(choices.map(({ words: [command = ''] }) => basename(command))).size === 1 ? choices.at(-1) : undefined;
}
