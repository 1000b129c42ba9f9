import type { Models } from '../core/classes.js';
import type { RubyRun } from '../ruby-run.js';
import { clamp } from './clamp.js';
import { commander, importCommander } from './commander.js';
import { cri } from './cri.js';
import { dryCli } from './dry-cli.js';
import { getoptLong } from './getopt-long.js';
import { gli } from './gli.js';
import { mercenary } from './mercenary.js';
import { optimist } from './optimist.js';
import { extendArgv, optionParser } from './option-parser.js';
import { slop } from './slop.js';
import { thor } from './thor.js';

/** What they are required as. */
const FEATURES =
  /^(?:optparse|optionparser|getoptlong|thor|slop|optimist|trollop|mercenary|commander|clamp|gli|cri|dry[/-]cli)(?:[/.]|$)/;

/** For each library that programs carry a copy of, two methods that only its main file defines. */
const MARKS = [
  ['def make_switch', 'def summarize'],
  ['def method_option', 'def subcommand_classes'],
  ['def optspec', 'def build_option'],
  ['def resolve_default_short_options', 'def educate'],
];

export const parserLibraries = (): Models => ({
  ...optionParser(),
  ...getoptLong(),
  ...thor(),
  ...slop(),
  ...optimist(),
  ...mercenary(),
  ...commander(),
  ...clamp(),
  ...gli(),
  ...cri(),
  ...dryCli(),
});

/** Whether a feature is part of a modelled library. If so, does what requiring it would. */
export function requireLibrary(run: RubyRun, feature: string): boolean {
  if (feature === 'optparse') extendArgv(run);
  if (feature === 'commander/import') importCommander(run);
  if (feature === 'clamp') run.classes.mix(run.classes.object.included, run.classes.core('clampFunction'));
  return FEATURES.test(feature);
}

export function isCopyOfLibrary(text: string): boolean {
  return MARKS.some((marks) => marks.every((mark) => text.includes(mark)));
}
