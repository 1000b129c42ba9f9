import { basename } from 'node:path';
import type { Image } from '../../../native/image/image.js';
import { type Account, fromText } from '../../../spec/evidence.js';
import type { Known } from '../../../spec/known.js';

import type { Target } from '../../target.js';
import { hasString, helpRunsIn } from './binary-strings.js';
import { readHelp } from './read-help.js';

/** For the file's other names. */
const knownRuns = new WeakMap<Image, string[][]>();

/** Reads the usage and help text among a program's string constants. */
export function readBinaryHelp(target: Target, image: Image, known: Known): Account[] {
  const { name, realPath } = target;
  const speaker = { name, fileName: basename(realPath), answersToName: () => hasString(image, name) };
  const runs = knownRuns.get(image) ?? helpRunsIn(image);
  knownRuns.set(image, runs);
  const spec = readHelp(runs, speaker, known);
  if (spec.options.length + spec.subcommands.length > 0)
    return [{ ...fromText('help', `help text in ${realPath}`), ...spec }];
  target.note('no help text that lists its options');
  return [];
}
