import { join } from 'node:path';
import type { Dialect } from '../dialect.js';
import { toNu } from './export.js';
import { nuString, quoteForNu } from './quote.js';
import { sharedForNu } from './shared.js';

export const nu: Dialect = {
  syntax: {
    dollarQuotes: false,
    backticks: false,
    processSubstitution: false,
    escapesInSingleQuotes: false,
    quotesAsNushell: true,
  },
  quote: quoteForNu,
  needsFiles: true,
  listsOnlyWholeWords: true,
  // nushell replaces the whole word by a candidate, and neither quotes that nor adds a space.
  reply: ({ stem, candidates }) => ({
    addsSpace: false,
    stem,
    lines: candidates.map(
      ({ text, description, unfinished }) => `${quoteForNu(stem + text)}${unfinished ? '' : ' '}\t${description}`,
    ),
  }),
  startup: {
    files({ home, configDirectory, isDarwin, variables }) {
      const isApples = isDarwin && configDirectory !== variables.XDG_CONFIG_HOME;
      return [join(isApples ? join(home, 'Library/Application Support') : configDirectory, 'nushell/config.nu')];
    },
    pin: (name, value) => `$env._optenum.${name} = ${nuString(value)}`,
    // nushell expands `~` in a path even between quotes.
    pathWord: nuString,
    // `source` acts while the file is parsed, so the test has to be part of its argument.
    source: (word) => `source (if (${word} | path exists) { ${word} } else { null })`,
    probesAtLogin: true,
    probe: `let ask = $env._optenum?.ask?
    if $ask != null { print -n "\\u{0}loaded"; if (do $ask) != null { print -n "\\u{0}answered" } }
    if (which $env.OPTENUM_PROBE | any {|found| $env.OPTENUM_PROBE != '' and $found.type == built-in }) {
      print -n "\\u{0}own=nushell's command of that name; put ^ before it for the program"
    }`,
  },
  sharedFile: sharedForNu,
  exportedFile: toNu,
};
