/** Signs that the evaluation has ended without the program's own parser. */
import type { Gap } from '../../../gaps/gap.js';
import type { Account } from '../../../spec/evidence.js';
import { isCourtesyWord } from '../../../spec/text.js';
import { type Draft, largest } from '../draft.js';
import type { ScriptSource } from '../model.js';
import { optionLinesIn } from './help-sources.js';
import { NAMES_PARSER } from './libraries.js';
import type { Modules } from './modules.js';
import { plainTables } from './parsers/conventions.js';

/** A program that imports one of these declares its whole command line to it. */
const IMPORTS_FRAMEWORK =
  /\b(?:from|require\(|import\()\s*["'](commander|yargs|cac|sade|clipanion|citty|cleye|argparse)(?:\/yargs)?["']/;
const DECLARES_SUBCOMMAND = /\.(?:command|addCommand)\((?!\s*["'`](?:\$0|\*|\[|<|["'`]))/;
/** A program looks for as many words, such as `--debug`, before it starts its parser. */
const MAX_EARLY_WORDS = 2;

function ownTexts(modules: Modules): string[] {
  return modules.sources.flatMap(({ path, text, language }) =>
    language === 'node' && modules.isOwn(path) ? text : [],
  );
}

/** Whether the largest parser has a rival: one that is not a part of it, and has mostly other options. */
function haveNoFavourite(built: Draft[]): boolean {
  const best = largest(built);
  if (!best || best.subcommands.size > 0) return false;
  const known = new Set(best.allOptions().flatMap(({ names }) => names));
  return built.some((other) => {
    const strange = other.allOptions().filter(({ names }) => !names.some((name) => known.has(name)));
    return 2 * strange.length > best.size;
  });
}

/** Takes away what cannot be told to be the program's parser, and gives the gap if that leaves none. */
export function dropParsersInDoubt(modules: Modules): Gap | undefined {
  const { parses, built, compared } = modules.run;
  const texts = ownTexts(modules);
  const framework = texts.flatMap((text) => IMPORTS_FRAMEWORK.exec(text)?.[1] ?? [])[0];
  if (parses.length === 0 && haveNoFavourite(built)) {
    built.length = 0;
    return { cause: 'one-branch', text: 'it builds several parsers, and none was seen to read its arguments' };
  }
  if (!framework) return;
  // Beside a framework, a parser that takes any option only has a first look at the line.
  const real = parses.filter(({ draft }) => draft.whole || !plainTables.has(draft));
  const isFirstLook = parses.length > 0 && real.length === 0;
  parses.splice(0, Infinity, ...parses.filter((parse) => real.includes(parse) || (!isFirstLook && !parse.final)));
  const parser = largest(parses.length > 0 ? parses.map(({ draft }) => draft) : built);
  if (parser?.subcommands.size === 0 && texts.some((text) => DECLARES_SUBCOMMAND.test(text)))
    parser.miss('subcommands');
  // What is looked for on the way to a parser that was not read may as well be internal.
  if (isFirstLook || parser?.gaps.length) for (const option of compared.options) option.needsDocumenting = 'mention';
  if (!isFirstLook && (parser?.size || compared.branches.size > 0)) return;
  return { cause: 'parser-not-followed', text: `it uses ${framework}, but its commands could not be followed` };
}

/** The gap of a program that reads its arguments, if next to nothing was found and no help makes up for that. */
export function unfollowedArguments(modules: Modules, accounts: Account[], help: ScriptSource[]): Gap | undefined {
  const { handoff, hasGivenUp } = modules.run;
  const options = accounts.flatMap((account) => account.options);
  const own = options.filter(({ names }) => !names.some((name) => isCourtesyWord(name.replace(/^--?/, ''))));
  const hasCommands = accounts.some(({ subcommands, branches }) => subcommands.length > 0 || branches);
  if (handoff || hasCommands || own.length > MAX_EARLY_WORDS) return;
  const isSign = (text: string): boolean =>
    (own.length === 0 && NAMES_PARSER.test(text)) || (hasGivenUp && text.includes('process.argv'));
  if (!ownTexts(modules).some(isSign) || help.some(({ text }) => optionLinesIn(text) > MAX_EARLY_WORDS)) return;
  return { cause: 'parser-not-followed', text: 'it reads its arguments in a way that could not be followed' };
}
