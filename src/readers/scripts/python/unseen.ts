import { noteGap } from '../../../gaps/notice.js';
import type { Account } from '../../../spec/evidence.js';
import type { Draft } from '../draft.js';
import type { Value } from '../evaluate/values.js';
import type { CodeReading } from '../model.js';
import { isNextToNothing, noteImportedParser } from '../unfollowed.js';
import type { Modules } from './modules.js';
import { reachableLines } from './reachable.js';

/** The libraries that have no model come first, as some of them are built on those that have one. */
const PARSER_IMPORTS = [
  'argh|cappa|cement|clize|cliff|defopt|jsonargparse|plac|simple_parsing',
  'cyclopts|knack|tyro|plumbum(?=\\.cli\\b| import .*\\bcli\\b)|twisted(?=\\.python(?:\\.| import .*)usage\\b)|oslo_config|invoke(?= import .*Program)',
  'argparse|configargparse|optparse|getopt|click|rich_click|cloup|typer|cleo|docopt|fire',
].map((names) => new RegExp(`^[ \\t]*(?:import|from) +(${names})\\b`, 'm'));

/** What an installer writes for a package's command: `from tool.cli import main`, and then `sys.exit(main())`. */
const STARTS_ENTRY = /^from ([\w.]+) import (\w+)$[\s\S]*\bsys\.exit\(\2\b/m;
/** All of the arguments, and not just one or their number. */
const TAKES_ARGUMENTS = /(?<!len\()\bsys\.argv(?:\[1:\]|\b(?!\[))/;
const USES_PARSER_OBJECT = /^[^#\n]*\.(?:parse_\w*args|add_argument|add_option)/m;
const SPELLS_OPTION = /["']--(?!help|version)[a-z]/;

/** Reports the signs that a program has more than was found. */
export function noteUnseen(reading: Omit<CodeReading, 'modules'>, modules: Modules, unused: Set<Value>): void {
  if (isNextToNothing(reading)) noteLostParser(modules, unused);
  else if (reading.accounts.some(lacksItsSubcommands))
    noteGap({ cause: 'parser-not-followed', text: 'its subcommands could not be followed', lacks: 'subcommands' });
  const known = new Set(reading.accounts.flatMap(namesIn));
  const [plugin] = [...modules.unreadCommands].filter((name) => !known.has(name));
  if (plugin)
    noteGap({
      cause: 'run-time',
      text: `it has commands in plugins that were not read, such as '${plugin}'`,
      lacks: 'subcommands',
    });
}

/** A parser that nothing fills or uses, as in a library's collection of sample objects, is not the program's. */
export function dropIdleParsers(modules: Modules): void {
  const { run, loaded } = modules;
  const isBare = ({ size, source }: Draft) => size <= 1 && /^(?:arg|opt)parse$/.test(source);
  if (run.parses.length > 0 || run.built.length === 0 || !run.built.every(isBare)) return;
  if ([...loaded.values()].some(({ text }) => USES_PARSER_OBJECT.test(text))) return;
  run.built.length = 0;
  modules.hasIdleParser = true;
}

function noteLostParser({ loaded, main, hasIdleParser }: Modules, unused: Set<Value>): void {
  const modules = [...loaded.values()];
  const mayMatter = !hasIdleParser && modules.some(({ text }) => PARSER_IMPORTS.some((imports) => imports.test(text)));
  const reachable = mayMatter ? reachableLines(modules, unused) : [];
  if (PARSER_IMPORTS.some((imports) => noteImportedParser(reachable, imports))) return;
  const entry = STARTS_ENTRY.exec(main?.text ?? '')?.[1];
  if (entry && !modules.some(({ name }) => name === entry))
    noteGap({ cause: 'unread-language', text: `it starts the module ${entry}, whose Python source was not found` });
  else if (
    modules.some(({ text }) => TAKES_ARGUMENTS.test(text)) &&
    modules.some(({ text }) => SPELLS_OPTION.test(text))
  )
    noteGap({ cause: 'parser-not-followed', text: 'it reads its arguments in a way that could not be followed' });
}

/** One that has a gap already needs no second. */
function lacksItsSubcommands(account: Account): boolean {
  const hasPlace = account.operands?.some(({ valueKind }) => valueKind === 'subcommand') ?? false;
  return hasPlace && namesIn(account).length === 0 && !account.gaps;
}

function namesIn({ subcommands, branches = [] }: Account): string[] {
  return [...subcommands.map(({ name }) => name), ...branches.map(({ word }) => word)];
}
