import { existsSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { stringify } from 'smol-toml';
import { isTable } from '../../src/host/documents.js';
import { findCommand } from '../../src/host/lookups.js';
import { asTable, learnFromHelp, type Table } from '../../src/learn.js';
import { COMMAND_FILE } from '../../src/overlay/format.js';
import { isEmpty } from '../../src/spec/evidence.js';
import { escapeUnprintable, isSubcommandName } from '../../src/spec/text.js';
import { writeThrough } from '../files.js';
import { columns, count, specRows } from '../format.js';
import { shellEnvironment } from '../shell-environment.js';
import { readTaught, taughtFile, versionMark } from './taught-file.js';

/** Several times the longest help of one command. */
const MAX_HELP_BYTES = 2 * 2 ** 20;
const HEADING = '# Written by `optenumctl teach`, which replaces it. Put changes of your own in a command file.\n';

export async function teach(tool: string, subcommands: string[]): Promise<void> {
  const [name, program] = [basename(tool), findCommand(tool, shellEnvironment())];
  const words = [name, ...subcommands].join(' ');
  const example = `${words} --help | optenumctl teach ${words}`;
  const odd = subcommands.find((each) => !isSubcommandName(each));
  if (odd !== undefined) throw new Error(`'${odd}' cannot be the name of a subcommand`);
  if (program === undefined) throw new Error(`${tool}: command not found`);
  if (process.stdin.isTTY) throw new Error(`the help text comes from standard input: ${example}`);
  const text = await standardInput();
  if (text.length === 0)
    throw new Error('the input is empty; if the help goes to standard error, add 2>&1 before the |');
  const learnt = learnFromHelp(text, name, subcommands);
  if (isEmpty(learnt)) throw new Error('the input is no help text: it lists neither options nor subcommands');

  const table = withLesson(readTaught(name), subcommands, asTable(learnt));
  table['taught-from'] = { ...tableAt(table, 'taught-from'), [words]: versionMark(program) };
  const content = Buffer.from(HEADING + stringify(table));
  if (content.length > COMMAND_FILE.maxBytes) throw new Error(`with this, what ${name} was taught would be over 1 MiB`);
  writeThrough(taughtFile(name), content);
  const found = `${count(learnt.options.length, 'option')} and ${count(learnt.subcommands.length, 'subcommand')}`;
  console.log([escapeUnprintable(`Learned ${found} of ${words}:`), ...columns(specRows(learnt, '  '))].join('\n'));
  console.log(escapeUnprintable(`They are kept in ${taughtFile(name)}. \`optenumctl forget ${name}\` undoes this.`));
}

export function forget(tool: string): void {
  const path = taughtFile(tool);
  if (!existsSync(path)) throw new Error(`nothing has been taught of ${basename(tool)}`);
  rmSync(path);
  console.log(escapeUnprintable(`Forgot what was taught of ${basename(tool)}.`));
}

async function standardInput(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > MAX_HELP_BYTES)
      throw new Error(`the input is over ${MAX_HELP_BYTES / 2 ** 20} MiB, which no help text is`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A lesson replaces the earlier one for its command, and keeps those for subcommands. */
function withLesson(known: Table, [next, ...rest]: readonly string[], lesson: Table): Table {
  const below = tableAt(known, 'subcommands');
  if (next !== undefined)
    return { ...known, subcommands: { ...below, [next]: withLesson(tableAt(below, next), rest, lesson) } };
  const { options: _replaced, ...kept } = known;
  const listed = tableAt(lesson, 'subcommands');
  const hasLesson = (name: string): boolean => ['options', 'subcommands'].some((key) => key in tableAt(below, name));
  const names = new Set([...Object.keys(listed), ...Object.keys(below).filter(hasLesson)]);
  const subcommands = [...names].map((name) => [name, { ...tableAt(below, name), ...tableAt(listed, name) }]);
  return { ...kept, ...lesson, subcommands: Object.fromEntries(subcommands) };
}

function tableAt(table: Table, key: string): Table {
  const inner = Object.hasOwn(table, key) ? table[key] : undefined;
  return isTable(inner) ? inner : {};
}
