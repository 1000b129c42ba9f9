import { join } from 'node:path';
import type { Dialect } from '../dialect.js';
import { describedReply } from '../reply.js';
import { toFish } from './export.js';
import { quoteForFish } from './quote.js';
import { sharedForFish } from './shared.js';

export const fish: Dialect = {
  syntax: { dollarQuotes: false, backticks: false, processSubstitution: false, escapesInSingleQuotes: true },
  quote: quoteForFish,
  needsFiles: true,
  // fish puts a space after any lone candidate that does not end in `=`, so it gets both forms.
  reply: (completion) => describedReply(completion, (name) => [name, `${name}=`]),
  startup: {
    files: ({ configDirectory }) => [join(configDirectory, 'fish/config.fish')],
    pin: (name, value) => `set -g __optenum_${name} ${quoteForFish(value)}`,
    source: (word) => `if test -r ${word}; source ${word}; end`,
    probe: `functions -q __optenum_ask; and printf '\\0loaded'
    __optenum_ask; and printf '\\0answered'
    set -l file (for each in $fish_complete_path/$OPTENUM_PROBE.fish; test -f $each; and echo $each; end)[1]
    printf '\\0own=%s\\0' (string match -v -- '*/generated_completions/*' $file)`,
  },
  sharedFile: sharedForFish,
  exportedFile: toFish,
};
