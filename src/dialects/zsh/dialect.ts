import { join } from 'node:path';
import { SH_SYNTAX } from '../../complete/line.js';
import type { Dialect } from '../dialect.js';
import { quoteForSh } from '../quote.js';
import { describedReply } from '../reply.js';
import { SH_STARTUP, sharedForSh } from '../sh.js';
import { toZsh } from './export.js';

export const zsh: Dialect = {
  syntax: SH_SYNTAX,
  quote: quoteForSh,
  needsFiles: false,
  showsLabels: true,
  // zsh takes the `=` back if a space is typed next.
  reply: (completion) => describedReply(completion, (name) => [`${name}=`]),
  startup: {
    ...SH_STARTUP,
    files({ home, variables, askShell }) {
      // ZDOTDIR is often set in .zshenv and not exported, and then only zsh knows it.
      const directory = askShell('printf "\\0%s\\0" "${ZDOTDIR-}"').split('\0')[1];
      return [join(directory || variables.ZDOTDIR || home, '.zshrc')];
    },
    probe: `emulate zsh
    _optenum_load && printf '\\0loaded'
    _optenum_ask; [[ $_optenum_reply == *$'\\n.\\n' ]] && printf '\\0answered'
    printf '\\0own=%s\\0' "\${_comps[$OPTENUM_PROBE]}"`,
  },
  sharedFile: (rules) => sharedForSh(rules, '$1 == /[\\ -~]#'),
  exportedFile: toZsh,
};
