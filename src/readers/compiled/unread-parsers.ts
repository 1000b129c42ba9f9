import { noteGap } from '../../gaps/notice.js';
import { constantChunks } from '../../native/image/constants.js';
import type { Image } from '../../native/image/image.js';
import type { Module } from '../../native/program/module.js';
import { KNOWN_FUNCTIONS } from './tables/parser-sites.js';

/** C++ parsers, each with a piece of the mangled names that stay in a stripped program. */
const CPP_PARSERS: Readonly<Record<string, string | string[]>> = {
  CLI11: 'N3CLI10ParseError',
  cxxopts: 'N7cxxopts',
  'Boost.Program_options': 'N5boost15program_options',
  // Linked statically, it leaves no name, but a message.
  gflags: ['14FlagRegisterer', "flag '%s' was defined more"],
  'Abseil Flags': '14flags_internal',
  TCLAP: 'N5TCLAP',
  'args.hxx': 'N4args10ParseError',
  argparse: 'N8argparse',
  "Qt's QCommandLineParser": '18QCommandLineParser',
};
/** A long option inside a text, or the place for options in a synopsis. */
const OPTION_MENTION = /(?<![\w-])--[a-z][a-z-]{2,24}|\[(?:OPTIONS?|options)[\].]/g;
/** One or two options may be meant for another program, or be only `--help` and `--version`. */
const MIN_MENTIONED = 3;
/** Helpers that take no options are small. A larger program has some, even if it keeps its help text out of sight. */
const LARGE_FILE_BYTES = 256 * 1024;
/** No text that is searched for here is longer. */
const LONGEST_MARK = 32;

/** A quick look, which spares programs in C the searches that are for C++. */
export function mayBeCpp(image: Image): boolean {
  if (!image.hasSections || image.sectionsFor('exceptionTables').length > 0) return true;
  return [...image.relocations.imports.keys()].some((name) => name.startsWith('_Z'));
}

/** The names of the C++ parsers that a program links or contains. */
export function cppParsersIn(image: Image): Set<string> {
  const linked = new Set<string>();
  const search = (names: string | Buffer): void => {
    for (const [parser, marks] of Object.entries(CPP_PARSERS))
      if ([marks].flat().some((mark) => names.includes(mark))) linked.add(parser);
  };
  search([...image.relocations.imports.keys()].join());
  for (const { bytes } of mayBeCpp(image) ? constantChunks(image, LONGEST_MARK) : []) search(bytes);
  return linked;
}

/** Reports the parsers that a program links, where none gave its options. `wasFollowed` if a C parser's call was read. */
export function noteUnreadParsers(program: Module, wasFollowed: boolean, cppParsers: ReadonlySet<string>): void {
  const imports = wasFollowed ? [] : [...program.image.relocations.imports.keys()];
  const linked = [...imports.filter((name) => KNOWN_FUNCTIONS.get(name)?.definition), ...cppParsers];
  for (const parser of linked)
    noteGap({ cause: 'parser-not-followed', text: `it uses ${parser}, but its options could not be followed` });
}

/** For a program of which next to nothing is known: reports it if its file suggests that there is more. */
export function noteUnknownParser(image: Image, fileBytes: number): void {
  if (fileBytes >= LARGE_FILE_BYTES || speaksOfOptions(image))
    noteGap({ cause: 'parser-not-followed', text: 'no parser was found in its code, and no text lists its options' });
}

function speaksOfOptions(image: Image): boolean {
  const mentioned = new Set<string>();
  for (const { bytes } of constantChunks(image, LONGEST_MARK)) {
    for (const [mention] of bytes.toString('latin1').matchAll(OPTION_MENTION)) {
      if (mention.startsWith('[') || mentioned.add(mention).size >= MIN_MENTIONED) return true;
    }
  }
  return false;
}
