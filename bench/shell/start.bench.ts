import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BASH_COMPLETION } from '../../test/support/terminal.js';
import { interleave, milliseconds, type Row } from '../measure.js';
import { asInstalledUser } from './support.js';

const ROUNDS = 200;
const SETUPS = [
  { name: 'bash', shell: 'bash', file: '.bashrc', before: '' },
  { name: 'bash with bash-completion', shell: 'bash', file: '.bashrc', before: BASH_COMPLETION },
  { name: 'zsh with compinit', shell: 'zsh', file: '.zshrc', before: 'autoload -Uz compinit; compinit -C' },
  { name: 'fish', shell: 'fish', file: '.config/fish/config.fish', before: '' },
];

/** An interactive shell, started at home, that reads `exit` at its first prompt, with and without the line that `install` adds. */
export function measure(): Promise<Row[]> {
  return asInstalledUser(async (user) => {
    const rows: Row[] = [];
    for (const { name, shell, file, before } of SETUPS) {
      const path = join(user.home, file);
      const line = readFileSync(path, 'utf8');
      const startWith = (text: string) => (): Promise<number> => {
        writeFileSync(path, `${before}\n${text}`);
        // In a session of its own, so that it reads from the pipe and not from this terminal.
        return milliseconds(() =>
          spawnSync('setsid', ['-w', shell, '-i'], { cwd: user.home, env: user.env, input: 'exit\n' }),
        );
      };
      const samples = await interleave(ROUNDS, startWith(line), startWith(''));
      writeFileSync(path, line);
      rows.push({ what: `start of ${name}`, beside: 'the same with no shim', unit: 'ms', ...samples, atMostMore: 3 });
    }
    return rows;
  });
}
