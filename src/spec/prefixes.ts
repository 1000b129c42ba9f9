/** A command that runs the command named in its arguments. */
interface Prefix {
  /** The one-letter options that take an argument. */
  letters?: string;
  /** The long options that take one. */
  long?: string;
  /** How many operands of its own come before the command. */
  operands?: number;
  /** The options whose argument is the name that the command is started under. */
  naming?: string;
  /** Those whose argument is the directory that it starts in. */
  moving?: string;
  /** Those whose argument is a variable that it does not get. */
  unsetting?: string;
  /** The words with which it gets no variables at all. */
  emptying?: RegExp;
  /** The command is a prefix only with this first word. Its operand is then a directory whose `.envrc` is loaded. */
  verb?: string;
}

const PREFIXES = new Map<string, Prefix>(
  Object.entries({
    builtin: {},
    chrt: { letters: 'DPT', long: 'sched-deadline sched-period sched-runtime', operands: 1 },
    command: {},
    'cross-env': {},
    direnv: { verb: 'exec' },
    doas: { letters: 'aCu' },
    env: {
      letters: 'aCu',
      long: 'argv0 chdir unset',
      naming: 'a argv0',
      moving: 'C chdir',
      unsetting: 'u unset',
      emptying: /^-$|^-[0v]*i|^--ignore-environment$/,
    },
    exec: { letters: 'a', naming: 'a' },
    flock: { letters: 'Ew', long: 'conflict-exit-code timeout wait', operands: 1 },
    ionice: { letters: 'cnPpu', long: 'class classdata pgid pid uid' },
    nice: { letters: 'n', long: 'adjustment' },
    nohup: {},
    setsid: {},
    stdbuf: { letters: 'eio', long: 'error input output' },
    sudo: {
      letters: 'CDghpRrTtUu',
      long: 'chdir chroot close-from command-timeout group host other-user prompt role type user',
      moving: 'D chdir',
    },
    taskset: { operands: 1 },
    time: { letters: 'fo', long: 'format output' },
    timeout: { letters: 'ks', long: 'kill-after signal', operands: 1 },
    watch: { letters: 'nq', long: 'equexit interval' },
    xargs: { letters: 'adEILnPs', long: 'arg-file delimiter max-args max-chars max-procs process-slot-var' },
  }),
);

export const PREFIX_NAMES: readonly string[] = [...PREFIXES.keys()];

/** The part of a line that belongs to a prefix, after its name. */
export interface OwnArguments {
  /** May be more than the line has yet. */
  count: number;
  /** The name that the command is started under, as after `exec -a`. */
  startedAs?: string;
  /** Where it is started, as after `env -C`. */
  directory?: string;
  /** The variables that it does not get, and whether that is all of them. */
  unset?: string[];
  isEmptied?: boolean;
  /** The directory whose `.envrc` is loaded for it. */
  loads?: string;
}

/** The PATH that a prefix searches, given the shell's. Root's commands are often not on a user's. */
export function searchPath(name: string, path: string | undefined, isUnset = false): string | undefined {
  // The C library's default.
  if (isUnset) return '/bin:/usr/bin';
  return path && (name === 'sudo' || name === 'doas') ? `${path}:/usr/local/sbin:/usr/sbin:/sbin` : path;
}

/** Undefined if `name` is no prefix. */
export function ownArguments(name: string, args: readonly string[]): OwnArguments | undefined {
  const prefix = PREFIXES.get(name);
  if (!prefix) return undefined;
  if (prefix.verb) return args[0] === prefix.verb ? { count: 2, loads: args[1] } : undefined;
  let count = 0;
  const found: Omit<OwnArguments, 'count'> = {};
  while (args[count]?.startsWith('-')) {
    const word = args[count++] as string;
    if (word === '--') break;
    if (prefix.emptying?.test(word)) found.isEmptied = true;
    const option = valuedOption(prefix, word);
    if (!option) continue;
    const value = option.value ?? args[count++];
    const isOneOf = (names = ''): boolean => names.split(' ').includes(option.name);
    if (isOneOf(prefix.naming)) found.startedAs = value;
    if (isOneOf(prefix.moving)) found.directory = value;
    if (isOneOf(prefix.unsetting)) found.unset = [...(found.unset ?? []), value ?? ''];
  }
  return { count: count + (prefix.operands ?? 0), ...found };
}

/** The option in a word that takes an argument, and that argument if the word holds it too. */
function valuedOption({ letters = '', long = '' }: Prefix, word: string): { name: string; value?: string } | undefined {
  const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  if (name) return long.split(' ').includes(name) ? { name, value } : undefined;
  const at = word.split('').findIndex((letter) => letters.includes(letter));
  return at < 0 ? undefined : { name: word.charAt(at), value: word.slice(at + 1) || undefined };
}
