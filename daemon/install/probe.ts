import { spawn } from 'node:child_process';
import { SUBPROCESS_TIMEOUT_MS } from './places.js';
import type { Shell } from './shells.js';

/** What a new interactive shell turns out to do. */
export interface Probe {
  loaded: boolean;
  /** Its shim gets a whole reply from the daemon. */
  answered: boolean;
  /** The completion that the command has of its own, if any. */
  own: string;
}

/** Each takes the command's name from OPTENUM_PROBE, and prints its findings after a NUL each. */
const SCRIPTS: Record<Shell, string> = {
  bash: `set +eu; reply=
    _optenum_load && printf '\\0loaded'
    _optenum_ask && printf '\\0answered'
    [[ $OPTENUM_PROBE ]] && { complete -p -- "$OPTENUM_PROBE" || _completion_loader "$OPTENUM_PROBE"; } >/dev/null
    own=$(complete -p -- "$OPTENUM_PROBE")
    [[ $own =~ _(minimal|longopt|filedir_xspec|fzf_[a-z]*_completion)\\  ]] || printf '\\0own=%s\\0' "$own"`,
  zsh: `emulate zsh
    _optenum_load && printf '\\0loaded'
    _optenum_ask; [[ $_optenum_reply == *$'\\n.\\n' ]] && printf '\\0answered'
    printf '\\0own=%s\\0' "\${_comps[$OPTENUM_PROBE]}"`,
  fish: `functions -q __optenum_ask; and printf '\\0loaded'
    __optenum_ask; and printf '\\0answered'
    set -l file (for each in $fish_complete_path/$OPTENUM_PROBE.fish; test -f $each; and echo $each; end)[1]
    printf '\\0own=%s\\0' (string match -v -- '*/generated_completions/*' $file)`,
};

export function probeShell(shell: Shell, commandName = ''): Promise<Probe> {
  // In a session of its own, an interactive shell cannot take this terminal.
  const child = spawn(shell, ['-i', '-c', SCRIPTS[shell]], {
    env: { ...process.env, OPTENUM_PROBE: commandName, OPTENUM_TIMEOUT_MS: String(SUBPROCESS_TIMEOUT_MS / 2) },
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: SUBPROCESS_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  return new Promise((resolve, reject) => {
    let output = '';
    const finish = (): void => {
      child.stdout.destroy();
      const findings = output.split('\0');
      const own = findings.find((each) => each.startsWith('own='))?.slice('own='.length) ?? '';
      resolve({ loaded: findings.includes('loaded'), answered: findings.includes('answered'), own });
    };
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      output += text;
    });
    child.on('error', reject).on('close', finish);
    // An agent that a startup file left running may hold the pipe open.
    child.on('exit', () => setTimeout(finish, 1000).unref());
  });
}
