import { join } from 'node:path';
import { SH_SYNTAX } from '../../complete/line.js';
import type { Dialect, User } from '../dialect.js';
import { quoteForSh } from '../quote.js';
import { SH_STARTUP, sharedForSh } from '../sh.js';
import { toBash } from './export.js';
import { toReadline } from './readline.js';

const DEFAULT_COLUMNS = 80;
/** COMP_TYPE at a first TAB. */
const ORDINARY_TAB = 9;
/** A login shell reads only the first of these that exists. */
const PROFILES = ['.bash_profile', '.bash_login', '.profile'] as const;

/** On a Mac each terminal starts a login shell, which reads .bashrc only if its profile says so. */
function startupFiles({ home, isDarwin, read }: User): [string, ...string[]] {
  const rc = join(home, '.bashrc');
  if (!isDarwin) return [rc];
  const profile = join(home, PROFILES.find((name) => read(join(home, name)) !== undefined) ?? PROFILES[0]);
  return /^[^#\n]*\.bashrc\b/m.test(read(profile) ?? '') ? [rc] : [profile, rc];
}

export const bash: Dialect = {
  syntax: SH_SYNTAX,
  quote: quoteForSh,
  needsFiles: true,
  reply(completion, word, fields) {
    const { lead, matches, addsSpace } = toReadline(completion, word, {
      wordBreaks: fields.get('wordbreaks') ?? '',
      type: String.fromCharCode(Number(fields.get('type')) || ORDINARY_TAB),
      columns: Number(fields.get('columns')) || DEFAULT_COLUMNS,
    });
    return { addsSpace, stem: lead, lines: matches.map((match) => `${match}\t`) };
  },
  startup: {
    ...SH_STARTUP,
    files: startupFiles,
    guard: (command, file) => (file.endsWith('/.profile') ? `if [ -n "\${BASH-}" ]; then ${command}; fi` : command),
    probe: `set +eu; reply=
    _optenum_load && printf '\\0loaded'
    _optenum_ask && printf '\\0answered'
    [[ $OPTENUM_PROBE ]] && { complete -p -- "$OPTENUM_PROBE" || _completion_loader "$OPTENUM_PROBE"; } >/dev/null
    own=$(complete -p -- "$OPTENUM_PROBE")
    [[ $own =~ _(minimal|longopt|filedir_xspec|fzf_[a-z]*_completion)\\  ]] || printf '\\0own=%s\\0' "$own"`,
  },
  sharedFile: (rules) => sharedForSh(rules, '$1 == /* && $1 != *[![:ascii:]]* && $1 != *[[:cntrl:]]*'),
  exportedFile: toBash,
};
