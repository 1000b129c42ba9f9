import type { ParserTraits, ValueCount } from '../../../spec/model.js';
import { dashed } from '../../../spec/text.js';
import { Draft } from '../draft.js';
import type { Mentions } from '../mentions.js';
import { endOptionsAtFirstOperand } from '../operands.js';
import { addOptstring } from '../optstring.js';
import { HOLE } from '../text.js';
import { callsIn, type Item, type Program, textOf } from './program.js';
import { contains, is, splitAt, type Token } from './tokens.js';

const PARSERS = /^(?:GetOptions(?:FromArray|FromString)?|getoptions(?:fromarray)?|getopts?|Getopts?|describe_options)$/;
const SPEC = /^-{0,2}([\w?][\w.-]*(?:\|[\w?#@.-]*)*)(?:([!+])|([=:])(?:[sionf]|-?\d+|\+)[@%]?(?:\{([\d,]*)\})?)?$/;
/** A sub that is named for the word which leads to it, such as `cmd_add`. */
const HANDLER = /^(?:cmd|command|do|subcmd)_(\w+)$|^(\w+)_(?:cmd|command)$/;

const STD_TRAITS: ParserTraits = { clusters: true, attachedValue: true, abbreviations: false, afterSubcommand: false };

/** Getopt::Long's, by the settings that the program's text names. Getopt::Long::Descriptive turns bundling on. */
function longTraits(text: string): ParserTraits {
  const bundles = /\b(?:bundling|gnu_getopt|describe_options)\b/.test(text) && !/\bno_?bundling\b/.test(text);
  return {
    clusters: bundles,
    attachedValue: bundles,
    longValue: 'either',
    optionalFromNextWord: true,
    abbreviations: !/\b(?:no_?auto_abbrev|posix_default)\b/.test(text),
    eitherDashes: !bundles,
    afterSubcommand: !/\b(?:require_order|no_?permute|posix_default)\b/.test(text),
  };
}

/** The `2` of `size=i{2}`, or the `1,` of `files=s{1,}`. */
function countOf(repeat: string | undefined, isRequired: boolean): ValueCount | undefined {
  if (!repeat) return undefined;
  const [least, most = least] = repeat.split(',');
  return { min: least ? Number(least) : Number(isRequired), max: most ? Number(most) : undefined };
}

/** Reads the calls of Getopt::Long, Getopt::Long::Descriptive and Getopt::Std. */
export function readGetopt(program: Program, text: string, mentions: Mentions): Draft | undefined {
  const calls = program.statements
    .flatMap(({ tokens, sub }) => callsIn(tokens, PARSERS).map((call) => ({ ...call, sub })))
    .filter(({ name }) => /options/i.test(name) || /Getopt::Std|getopts?\.pl/.test(text));
  // A list that is not plainly the command line may be a line of a configuration file.
  const isDirect = ({ name, args }: (typeof calls)[number]) =>
    !/from/i.test(name) || contains(args.slice(0, 2), (token) => token.text === '@ARGV');
  const chosen = calls.filter((call) => isDirect(call) || HANDLER.test(call.sub) || !calls.some(isDirect));

  const style = { traits: longTraits(text), mentions };
  const isStd = chosen.some(({ name }) => !/options/i.test(name));
  const top = isStd ? new Draft('Getopt::Std', STD_TRAITS) : new Draft('Getopt::Long', style.traits);
  // A table may be handed to a module of the program's own, which calls the parser.
  top.whole = chosen.length > 0;
  for (const { name, args, sub } of chosen) {
    const subcommand = chosen.length > 1 ? HANDLER.exec(sub)?.slice(1).join('').replaceAll('_', '-') : undefined;
    const draft = subcommand ? (top.branches.get(subcommand)?.draft ?? new Draft(top.source)) : top;
    if (subcommand) top.branches.set(subcommand, { draft, choosesCode: true });
    if (/options/i.test(name))
      addSpecs(draft, program.list(specsOf(name, args), sub), name === 'describe_options', style);
    else {
      const letters = textOf(program.list(args, sub).slice(0, 1));
      // `getopt` is only told of the letters that take an argument, and accepts any other.
      addOptstring(draft, name.endsWith('s') ? letters : letters.replace(/\w/g, '$&:') + HOLE);
    }
  }
  if (!top.whole) addSpecs(top, specsLyingAbout(program.tokens), false, style);
  if (top.options.length === 0 && chosen.length === 0) return undefined;
  if (/\bpass_through\b/.test(text)) top.whole = false;
  // A second call may parse what the first has left.
  if (top.traits?.afterSubcommand === false && chosen.length === 1) endOptionsAtFirstOperand(top);
  const standard = /\$Getopt::Std::STANDARD_HELP_VERSION\s*=\s*1|\bsub\s+HELP_MESSAGE/.test(text);
  if (standard || /\bauto_help\b/.test(text)) top.add(['--help'], { argument: 'none' });
  if (standard || /\bauto_version\b/.test(text)) top.add(['--version'], { argument: 'none' });
  return top;
}

/** Without the array to parse, and the hash that takes the values. */
function specsOf(name: string, args: Token[]): Token[] {
  let rest = args;
  const skip = () => {
    const comma = rest.findIndex((token) => is(token, 'operator', /^(?:,|=>)$/));
    rest = comma < 0 ? [] : rest.slice(comma + 1);
  };
  if (/from|describe/i.test(name)) skip();
  if (is(rest[0], 'variable', /^\$/) && splitAt(rest, /^,$/)[0]?.every((token) => token.text !== '=>')) skip();
  return rest;
}

/** Where the list could not be followed: the keys that are written as specifications and lead to a reference or code. */
function specsLyingAbout(tokens: Token[]): Item[] {
  const keys = tokens.flatMap((token, at) => {
    const leads =
      is(tokens[at + 1], 'operator', '=>') &&
      (is(tokens[at + 2], 'operator', '\\') || is(tokens[at + 2], 'word', 'sub'));
    return leads && token.type !== 'variable' && SPEC.test(token.text) ? [token.text] : [];
  });
  const isTable = keys.some((key) => /[=:][si]|\w\|\w/.test(key));
  return [
    ...(isTable ? keys : []),
    ...tokens.flatMap((token) => (token.inside.length > 0 ? specsLyingAbout(token.inside) : [])),
  ];
}

function addSpecs(
  draft: Draft,
  items: Item[],
  described: boolean,
  { traits, mentions }: { traits: ParserTraits; mentions: Mentions },
): void {
  const bundles = traits.clusters;
  const declared = new Set(items.flatMap((item) => (typeof item === 'string' ? item.split(/[|=:!+]/) : [])));
  for (const item of items) {
    const [spec, description] = Array.isArray(item) && described ? item : [item];
    if (typeof spec !== 'string') continue;
    if (spec.includes(HOLE)) draft.whole = false;
    const [, written, kind, takes, repeat] = SPEC.exec(spec) ?? [];
    if (!written) continue;
    const words = written.split('|').filter(Boolean);
    const isWritten = (word: string) => mentions.count(`--${word}`) + mentions.count(`-${word}`) > 0;
    // Without bundling one dash will do, and so will the first letter, where it is unambiguous.
    const initials = bundles ? [] : words.filter((word) => mentions.showsInitial(word)).map((word) => word.charAt(0));
    const valueCount = countOf(repeat, takes === '=');
    const details = {
      argument: !takes ? 'none' : takes === ':' || valueCount?.min === 0 ? 'optional' : 'required',
      valueCount,
      description: typeof description === 'string' ? description : undefined,
      hidden: description === 'hidden' || undefined,
      needsDocumenting: 'spellings',
      dashesOpen: !bundles || undefined,
      traits,
    } as const;
    draft.add([...initials.filter((letter) => !declared.has(letter)), ...words].map(dashed), details);
    if (kind !== '!') continue;
    const negated = words
      .filter((word) => word.length > 1)
      .map((word) => (!isWritten(`no-${word}`) && isWritten(`no${word}`) ? `no${word}` : `no-${word}`));
    draft.add(negated.map(dashed), { ...details, needsDocumenting: 'negation' });
  }
}
