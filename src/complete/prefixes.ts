/** A command that runs the command named in its arguments. */
interface Launcher {
  /** The one-letter options that take an argument. */
  letters?: string;
  /** The long options that take one. */
  long?: string;
  /** How many operands of its own come before the command. */
  operands?: number;
}

const LAUNCHERS = new Map<string, Launcher>(
  Object.entries({
    chrt: { letters: 'DPT', long: 'sched-deadline sched-period sched-runtime', operands: 1 },
    command: {},
    doas: { letters: 'aCu' },
    env: { letters: 'aCSu', long: 'argv0 chdir split-string unset' },
    exec: { letters: 'a' },
    ionice: { letters: 'cnPpu', long: 'class classdata pgid pid uid' },
    nice: { letters: 'n', long: 'adjustment' },
    nohup: {},
    setsid: {},
    stdbuf: { letters: 'eio', long: 'error input output' },
    sudo: {
      letters: 'CDghpRrTtUu',
      long: 'chdir chroot close-from command-timeout group host other-user prompt role type user',
    },
    taskset: { operands: 1 },
    time: { letters: 'fo', long: 'format output' },
    timeout: { letters: 'ks', long: 'kill-after signal', operands: 1 },
    watch: { letters: 'nq', long: 'equexit interval' },
    xargs: { letters: 'adEILnPs', long: 'arg-file delimiter max-args max-chars max-procs process-slot-var' },
  }),
);

/** The shims for bash and fish repeat this list. */
export const LAUNCHER_NAMES: readonly string[] = [...LAUNCHERS.keys()];

/** The PATH that a launcher searches, given the shell's. Root's commands are often not on a user's. */
export function searchPath(name: string, path: string | undefined): string | undefined {
  return path && (name === 'sudo' || name === 'doas') ? `${path}:/usr/local/sbin:/usr/sbin:/sbin` : path;
}

/** How many of a launcher's arguments are its own. Undefined if `name` is no launcher or no command follows them. */
export function ownArgumentCount(name: string, args: readonly string[]): number | undefined {
  const launcher = LAUNCHERS.get(name);
  if (!launcher) return undefined;
  let count = 0;
  while (args[count]?.startsWith('-')) {
    const option = args[count++] as string;
    if (option === '--') break;
    if (takesNextWord(launcher, option)) count++;
  }
  count += launcher.operands ?? 0;
  return count < args.length ? count : undefined;
}

function takesNextWord({ letters = '', long = '' }: Launcher, option: string): boolean {
  if (option.startsWith('--')) return long.split(' ').includes(option.slice(2));
  return option.split('').findIndex((letter) => letters.includes(letter)) === option.length - 1;
}
