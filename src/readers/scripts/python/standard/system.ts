import { basename } from 'node:path';
import { underNames } from '../../evaluate/externals.js';
import { noteHandoff } from '../../evaluate/outcome.js';
import type { Library } from '../../evaluate/run.js';
import { ARGV, argument, itemsOf, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import type { Modules } from '../modules.js';
import { textOf } from '../objects/texts.js';

/** These are set in most sessions. Any other variable is taken to be unset, as a switch for debugging usually is. */
const USUAL_VARIABLE =
  /^(?:HOME|PATH|PWD|USER|LOGNAME|SHELL|TERM|LANG|DISPLAY|EDITOR|VISUAL|PAGER|COLUMNS|LINES|TMPDIR|(?:LC|XDG)_\w+)$/;
const isUnset = (name: Value): boolean => isKnownText(name) && !USUAL_VARIABLE.test(name);
const variable: Library[string] = (args) => (isUnset(args.positional[0]) ? argument(args, 1, 'default') : undefined);

const startsCommand: Library[string] = ({ positional }, run) => noteHandoff(run, positional[0]);
const becomesCommand: Library[string] = ({ positional: [file, words] }, run) =>
  noteHandoff(run, [textOf(file), ...(words === ARGV ? [ARGV] : itemsOf(words).slice(1))]);

/** What a program learns of its process, and the ways in which it starts another. */
export function system(modules: Modules): Library {
  const { host } = modules;
  return {
    ...underNames(['subprocess'], {
      run: startsCommand,
      call: startsCommand,
      check_call: startsCommand,
      Popen: startsCommand,
    }),
    ...underNames(['os'], {
      execv: becomesCommand,
      execve: becomesCommand,
      execvp: becomesCommand,
      execvpe: becomesCommand,
    }),
    'os.getenv': variable,
    'os.environ.get': variable,
    'os.environ.__contains__': ({ positional: [name] }) => (isUnset(name) ? false : undefined),
    '=sys.argv': () => modules.argv,
    '=sys.platform': () => host.platform,
    '=sys.version_info': () => {
      const [library] = modules.searchPath().standard;
      const numbers = library && basename(library).match(/\d+/g)?.map(Number);
      return numbers ? [...numbers, undefined] : undefined;
    },
    'platform.system': () => (host.platform === 'darwin' ? 'Darwin' : 'Linux'),
    'platform.machine': () => (host.arch === 'x64' ? 'x86_64' : host.platform === 'darwin' ? 'arm64' : 'aarch64'),
    '=os.name': () => 'posix',
    '=typing.TYPE_CHECKING': () => false,
  };
}
