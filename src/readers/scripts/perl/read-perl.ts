import type { Host } from '../../../host/host.js';
import type { Finding } from '../../../spec/model.js';
import { Draft } from '../draft.js';
import { Manual } from '../mentions.js';
import type { CodeReading, Handoff, ScriptSource } from '../model.js';
import { HOLE } from '../text.js';
import { readGetopt } from './getopt.js';
import { readLoops } from './loops.js';
import { ownModules } from './modules.js';
import { callsIn, Program } from './program.js';
import { tokenize } from './tokens.js';

const CALLS_GETOPT = /[Gg]et[Oo]pt|describe_options|[=:][si][@%]?["']\s*=>/;
const USES_ARGUMENTS = /ARGV|\bshift\b/;

export function readPerl(host: Host, script: ScriptSource, interpreter: string | undefined): CodeReading {
  const own = readFile(script, script.text);
  if (own.findings.some(({ rank }) => rank === 'table')) return { ...own, modules: [] };
  const modules = ownModules(host, script, interpreter).filter(
    ({ text }) => CALLS_GETOPT.test(text) || /@ARGV|\busage:/i.test(text),
  );
  const theirs = modules.flatMap((module) => readFile(module, script.text + module.text).findings);
  const findings = [...own.findings, ...theirs];
  // With parsers in several files, none is known to be the whole.
  return {
    findings: findings.map((finding) => (findings.length > 1 ? { ...finding, rank: 'code' } : finding)),
    modules,
    handoff: own.handoff,
  };
}

function readFile({ path, text }: ScriptSource, documentation: string): { findings: Finding[]; handoff?: Handoff } {
  if (!CALLS_GETOPT.test(text) && !USES_ARGUMENTS.test(text)) return { findings: [] };
  const program = new Program(tokenize(text));
  const manual = new Manual(documentation);
  const table = CALLS_GETOPT.test(text) ? readGetopt(program, text, manual) : undefined;
  const compared = USES_ARGUMENTS.test(text) ? readLoops(program, manual) : new Draft('perl');
  const isCovered = compared.options.every(({ names }) => names.every((name) => table?.find(name)));
  const findings = [
    ...(table?.toFindings(path, isCovered) ?? []),
    ...(isCovered ? [] : compared.toFindings(path, false)),
  ];
  return { findings, handoff: table ? undefined : handoffOf(program) };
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
