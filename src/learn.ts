/** Turns help text that a user has handed over into the tables of a command file. */
import { decodeText } from './host/decode-text.js';
import { parseHelpText } from './readers/text/help-text.js';
import { readOutline } from './readers/text/read-outline.js';
import { formsIn, OWN_NAME } from './readers/text/synopsis.js';
import { reconcile } from './reconcile/reconcile.js';
import { fromText } from './spec/evidence.js';
import type { CommandSpec, OptionSpec } from './spec/model.js';
import { withoutStyling } from './spec/text.js';

export type Table = Record<string, unknown>;

/** What the text says of `tool`, or of its subcommand at `path`. Empty if it is no help. */
export function learnFromHelp(bytes: Buffer, tool: string, path: readonly string[]): CommandSpec {
  const text = withoutStyling(decodeText(bytes));
  const blocks = text.includes('\0') ? [] : parseHelpText(withoutGroupTitles(text));
  // The user says whose help this is, whatever its usage line calls the program.
  const names = [tool, OWN_NAME, ...formsIn(blocks, [tool]).map(({ command }) => command)];
  const read = readOutline(blocks, { names, path: path.length > 0 ? path : undefined, format: 'help' });
  return reconcile([{ ...fromText('help', 'the text that was taught'), ...read }]);
}

/**
 * Libraries sort a command's long lists under titles of the author's choice. Elsewhere "Cache options" would be those of
 * the subcommand `cache`, and an indented "Lifecycle:" would end the list of commands.
 */
function withoutGroupTitles(text: string): string {
  return text
    .replace(/^(?!options for\b)\S[^\n:]{0,60} options:(?=\r?$)/gim, 'Options:')
    .replace(/^commands:\r?\n(?:(?:[ \t].*)?\r?\n)*/gim, (list) => list.replace(/^[ \t]+\w[\w &/-]{0,60}:\r?\n/gm, ''));
}

/** As docs/commands.md has it. */
export function asTable({ options, subcommands }: CommandSpec): Table {
  const optionTables = options.map((option) => [option.names.join(', '), optionTable(option)]);
  const commandTables = subcommands.map((each) => {
    const { name, description, aliases } = each;
    return [name, withoutUnset({ description, aliases, ...asTable(each) })];
  });
  return {
    ...(options.length > 0 && { options: Object.fromEntries(optionTables) }),
    ...(subcommands.length > 0 && { subcommands: Object.fromEntries(commandTables) }),
  };
}

function optionTable({ description, argument, argumentName, separate, values, separator }: OptionSpec): Table {
  return withoutUnset({ description, argument, 'argument-name': argumentName, separate, values, separator });
}

function withoutUnset(table: Table): Table {
  return Object.fromEntries(Object.entries(table).filter(([, value]) => value !== undefined));
}
