import type { Host } from '../../../host/host.js';
import { type Account, isWhole } from '../../../spec/evidence.js';
import { Draft } from '../draft.js';
import { Mentions } from '../mentions.js';
import type { CodeReading, Handoff, ScriptSource } from '../model.js';
import { HOLE } from '../text.js';
import { isNextToNothing, noteImportedParser } from '../unfollowed.js';
import { readGetopt } from './getopt.js';
import { readLoops } from './loops.js';
import { ownModules } from './modules.js';
import { callsIn, Program } from './program.js';
import { tokenize } from './tokens.js';

const CALLS_GETOPT = /[Gg]et[Oo]pt|describe_options|[=:][si][@%]?["']\s*=>/;
/** Getopt::Long and Getopt::Std are often imported and never called. */
const PARSER_IMPORT =
  /^[ \t]*(?:use|require|with|extends)\b[^\n;#]*?\b(Getopt::(?!Long|Std)\w+|Getopt::\w+(?=[\s\S]*\b(?:GetOptions|getopts?\b))|App::(?:Cmd|CLI|Rad)|Moo(?:se)?X::(?:Options|Getopt|App|Cmd)|CLI::Osprey)\b/m;
const USES_ARGUMENTS = /ARGV|\bshift\b/;

export function readPerl(host: Host, script: ScriptSource, interpreter: string | undefined): CodeReading {
  const own = readFile(script, script.text);
  if (own.accounts.some(isWhole)) return { ...own, modules: [] };
  const all = ownModules(host, script, interpreter);
  const modules = all.filter(({ text }) => CALLS_GETOPT.test(text) || /@ARGV|\busage:/i.test(text));
  const theirs = modules.flatMap((module) => readFile(module, script.text + module.text).accounts);
  const accounts = [...own.accounts, ...theirs];
  if (isNextToNothing({ ...own, accounts })) noteImportedParser([script, ...all], PARSER_IMPORT);
  // With parsers in several files, none is known to be the whole.
  return {
    accounts: accounts.map((account) => (accounts.length > 1 ? { ...account, coverage: 'partial' } : account)),
    modules,
    handoff: own.handoff,
  };
}

function readFile({ path, text }: ScriptSource, documentation: string): { accounts: Account[]; handoff?: Handoff } {
  if (!CALLS_GETOPT.test(text) && !USES_ARGUMENTS.test(text)) return { accounts: [] };
  const program = new Program(tokenize(text));
  const mentions = new Mentions(documentation);
  const table = CALLS_GETOPT.test(text) ? readGetopt(program, text, mentions) : undefined;
  const compared = USES_ARGUMENTS.test(text) ? readLoops(program, mentions) : new Draft('perl');
  const declared = table?.byName();
  const isCovered = compared.options.every(({ names }) => names.every((name) => declared?.has(name)));
  const accounts = [
    ...(table?.toAccounts(path, isCovered) ?? []).map((each) => ({ ...each, mentions: mentions.beyond(0) })),
    ...(isCovered ? [] : compared.toAccounts(path, false)).map((each) => ({ ...each, mentions: mentions.beyond(1) })),
  ];
  return { accounts, handoff: table ? undefined : handoffOf(program) };
}

function handoffOf(program: Program): Handoff | undefined {
  const commands = program.statements.flatMap(({ tokens, sub }) =>
    callsIn(tokens, /^(?:exec|system)$/).flatMap(({ args }) => {
      const end = args.findIndex(({ text }) => text === '@ARGV');
      return end > 0
        ? [program.list(args.slice(0, end), sub).map((word) => (typeof word === 'string' ? word : HOLE))]
        : [];
    }),
  );
  return commands.length === 1 && commands[0] ? { words: commands[0] } : undefined;
}
