import { atMost } from '../../../gaps/budget.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { CHARACTERS_PER_STEP } from '../evaluate/operators.js';
import type { Library, Run } from '../evaluate/run.js';
import { argument, knownText, Native, toText } from '../evaluate/values.js';
import { endOptionsAtFirstOperand } from '../operands.js';
import { HOLE } from '../text.js';
import { ParsedOperands, parsedUpToOperand } from './leftovers.js';
import { Namespace } from './objects/python-object.js';

const TRAITS = { ...GNU_TRAITS, afterSubcommand: false };
/** Alternatives multiply from one command to the next, as in `(a|b) (c|d)`. These bound that. */
const MAX_DEPTH = 4;
const MAX_ALTERNATIVES = 100;
const SUBCOMMANDS = { doing: 'reading a usage pattern', unit: 'subcommands' };
/** Each subcommand gets its own list of the options, at about this cost. */
const OPTIONS_PER_STEP = 8;
const TOKEN = /\[options\]|\.\.\.|[()[\]|]|(?:<[^<>\n]*>|(?!\.\.\.)[^\s()[\]|])+/g;
const OPERAND = /^(?:<.*>|[^a-z]*[A-Z][^a-z]*)$/;

function taking(value: string | undefined): Pick<OptionEvidence, 'argument' | 'argumentName'> {
  return { argument: value ? 'required' : 'none', argumentName: knownText(value)?.replace(/[<>]/g, '') };
}

/** The options that the text describes: each line that starts with a dash, with the lines under it. */
function describedIn(text: string): Draft {
  const described = new Draft('docopt');
  for (const entry of text.split(/\n[ \t]*(?=-\S)/).slice(1)) {
    const [head = ''] = entry.split(/ {2}|\n/, 1);
    const words = head.split(/[\s,=]+/).filter(Boolean);
    const value = words.find((word) => !word.startsWith('-'));
    const description = entry.slice(head.length).replace(/\n\S.*/s, '');
    const names = words.filter((word) => word.startsWith('-'));
    described.add(names, { ...taking(value), description });
  }
  return described;
}

/** One way to call the program. */
interface Pattern {
  /** The commands that it starts with, each with its alternatives. */
  commands: string[][];
  options: OptionEvidence[];
  /** Whether it has `[options]`, which stands for those that no pattern names. */
  takesOthers: boolean;
  operands: string[];
}

function readPattern(tokens: string[], described: Draft, byName: Map<string, OptionEvidence>): Pattern {
  const pattern: Pattern = { commands: [], options: [], takesOthers: tokens.includes('[options]'), operands: [] };
  const optionNamed = (name: string, value?: string): OptionEvidence => {
    const option = byName.get(name) ?? described.add([name], taking(value));
    byName.set(name, option);
    pattern.options.push(option);
    return option;
  };
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as string;
    if (/^--./.test(token)) {
      const [name = '', value] = token.split('=');
      if (optionNamed(name, value).argument === 'required' && value === undefined) at++;
    } else if (/^-[^-]/.test(token)) {
      const last = [...token.slice(1)].findIndex((letter) => optionNamed(`-${letter}`).argument === 'required');
      if (last === token.length - 2) at++;
    } else if (OPERAND.test(token)) pattern.operands.push(token);
    else if (/^\w/.test(token) && pattern.operands.length === 0) {
      const alternatives = tokens[at - 1] === '|' && pattern.commands.at(-1);
      if (alternatives) alternatives.push(token);
      else pattern.commands.push([token]);
    }
  }
  return pattern;
}

/** The patterns follow `usage:`, up to the first empty line or heading. Each starts with the program's name. */
function splitUsage(text: string): { patterns: string[][]; rest: string } {
  const [, usage = '', rest = ''] = /usage:(\s*.*(?:\n[ \t]*(?![\w ]*options:)\S.*)*)([\s\S]*)/i.exec(text) ?? [];
  const [program, ...tokens] = usage.match(TOKEN) ?? [];
  const patterns: string[][] = [[]];
  for (const token of tokens) {
    if (token === program) patterns.push([]);
    else patterns.at(-1)?.push(token);
  }
  return { patterns, rest };
}

/** Options may stand anywhere in the line, so the program has them all, and a subcommand those of its patterns. */
function draftOf(text: string, hasVersion: boolean, run: Run): { draft: Draft; operands: string[] } {
  const { patterns: written, rest } = splitUsage(text);
  const described = describedIn(rest);
  const byName = described.byName();
  const patterns = written.map((tokens) => readPattern(tokens, described, byName));
  const named = new Set(patterns.flatMap(({ options }) => options));
  const others = described.options.filter((option) => !named.has(option));
  const always = ['--help', '-h', ...(hasVersion ? ['--version'] : [])].flatMap((name) => byName.get(name) ?? []);
  const draft = new Draft('docopt', TRAITS);
  const taken = new Map([[draft, new Set(always)]]);
  for (const { commands, options, takesOthers } of patterns) {
    let level = [draft];
    for (const names of [undefined, ...atMost(commands, MAX_DEPTH, SUBCOMMANDS)]) {
      if (names)
        level = atMost(
          level.flatMap((parent) => names.map((name) => subcommandOf(parent, name))),
          MAX_ALTERNATIVES,
          SUBCOMMANDS,
        );
      for (const each of level) {
        const own = taken.get(each) ?? new Set(always);
        taken.set(each, own);
        run.spend((options.length + (takesOthers ? others.length : 0)) / OPTIONS_PER_STEP);
        for (const option of [...options, ...(takesOthers ? others : [])]) own.add(option);
      }
    }
  }
  for (const [each, options] of taken) each.options = [...options];
  draft.whole = !new RegExp(`^[ \\t]*${HOLE}\\s*$`, 'm').test(text);
  return { draft, operands: patterns.flatMap(({ operands }) => operands) };
}

function subcommandOf(parent: Draft, name: string): Draft {
  const child = parent.subcommands.get(name) ?? new Draft('docopt', TRAITS);
  parent.attach(name, child);
  return child;
}

const docopt: Library[string] = (args, run) => {
  const text = toText(args.positional[0] ?? args.named.get('doc') ?? args.named.get('docstring'));
  run.spend(text.length / CHARACTERS_PER_STEP);
  const { draft, operands } = draftOf(text, argument(args, 3, 'version') !== null, run);
  if (argument(args, 4, 'options_first') !== true) return run.parsed(draft);
  endOptionsAtFirstOperand(draft);
  parsedUpToOperand(run, draft);
  const parsed = new ParsedOperands(operands[0], operands[1], run);
  const lookUp = new Native(({ positional: [key] }) => parsed.get(toText(key)));
  return Namespace.of({ __getitem__: lookUp, get: lookUp, pop: lookUp });
};

export const DOCOPT: Library = { 'docopt.docopt': docopt };
