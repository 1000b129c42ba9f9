import { basename } from 'node:path';
import { type Account, fromText } from '../../../spec/evidence.js';
import type { Known } from '../../../spec/known.js';
import type { CommandSpec } from '../../../spec/model.js';
import type { ScriptSource } from '../../scripts/model.js';
import type { Target } from '../../target.js';
import { parsePod } from '../pod.js';
import { readOutline } from '../read-outline.js';
import { hasUsageLine } from './help-strings.js';
import { readHelp } from './read-help.js';
import { helpRunsIn, leadingComment } from './script-strings.js';

const MAY_HOLD_HELP = /usage|synopsis|(?:^|["'`]|\\n)(?: +|\t|\\t)--?[a-z]/im;

/** Reads the usage text in a script's strings and here-documents, its POD, and the comment at its top. */
export function readScriptHelp(target: Target, sources: readonly ScriptSource[], known: Known): Account[] {
  const [script] = sources;
  if (!script) return [];
  const { name } = target;
  const speaker = { name, fileName: basename(target.realPath), answersToName: () => false };
  const accounts: Account[] = [];
  const add = (what: string, spec: CommandSpec): void => {
    if (spec.options.length + spec.subcommands.length > 0)
      accounts.push({ ...fromText('help', `${what} in ${script.path}`), ...spec });
  };
  const runs = sources
    .filter(({ text, subcommand }) => !subcommand && MAY_HOLD_HELP.test(text))
    .flatMap(({ text, language }) => helpRunsIn(text, language));
  add('help text', readHelp(runs, speaker, known));
  const subcommands = sources.flatMap(({ text, language, subcommand: name }) => {
    if (!name || !known.subcommands.includes(name)) return [];
    const help = readHelp(helpRunsIn(text, language), speaker, known);
    const own = help.subcommands.filter((each) => each.name === name);
    return { name, options: [help, ...own].flatMap(({ options }) => options), subcommands: [] };
  });
  add('help of subcommands', { options: [], subcommands: subcommands.filter(({ options }) => options.length > 0) });
  if (script.text.includes('\n=head1')) {
    add('POD', readOutline(parsePod(script.text), { names: [name], subcommands: known.subcommands, format: 'pod' }));
  }
  const comment = accounts.some(({ options }) => options.some(({ description }) => description))
    ? ''
    : leadingComment(script.text);
  if (hasUsageLine(comment) || /^\s*options:/im.test(comment)) add('comment', readHelp([[comment]], speaker, known));
  if (accounts.length === 0) target.note('no help text that lists its options');
  return accounts;
}
