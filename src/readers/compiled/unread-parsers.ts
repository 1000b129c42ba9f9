import { noteGap } from '../../gaps/notice.js';
import { constantChunks } from '../../native/image/constants.js';
import type { Module } from '../../native/program/module.js';
import { KNOWN_FUNCTIONS } from './tables/parser-sites.js';

/** C++ parsers that no reader follows, each with a piece of the mangled names that stay in a stripped program. */
const UNREAD_PARSERS: Readonly<Record<string, string>> = {
  CLI11: 'N3CLI10ParseError',
  cxxopts: 'N7cxxopts',
  'Boost.Program_options': 'N5boost15program_options',
  gflags: '14FlagRegisterer',
  'Abseil Flags': '14flags_internal',
  TCLAP: 'N5TCLAP',
  'args.hxx': 'N4args10ParseError',
  argparse: 'N8argparse',
  "Qt's QCommandLineParser": '18QCommandLineParser',
};
const LONGEST_MARK = Math.max(...Object.values(UNREAD_PARSERS).map(({ length }) => length));

/** Reports the parsers that a program links, where none gave its options. `wasFollowed` if a C parser's call was read. */
export function noteUnreadParsers(program: Module, wasFollowed: boolean): void {
  const imports = [...program.image.relocations.imports.keys()];
  const linked = new Set(wasFollowed ? [] : imports.filter((name) => KNOWN_FUNCTIONS.get(name)?.definition));
  const search = (names: string | Buffer): void => {
    for (const [parser, mark] of Object.entries(UNREAD_PARSERS)) if (names.includes(mark)) linked.add(parser);
  };
  search(imports.join());
  for (const { bytes } of constantChunks(program.image, LONGEST_MARK)) search(bytes);
  for (const parser of linked)
    noteGap({ cause: 'parser-not-followed', text: `it uses ${parser}, but its options could not be followed` });
}
