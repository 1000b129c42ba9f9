import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { BASH_COMPLETION, closeTerminals, openTerminal } from '../../test/support/terminal.js';
import type { Sandbox } from '../daemon/support.js';
import { interleave, type Row } from '../measure.js';
import { programsListedIn } from '../programs.js';
import { asInstalledUser, type Terminal, untilPrinted } from './support.js';

const ROUNDS = 60;

/** From the TAB until the shell prints the rest of the word. */
function tabIn(terminal: Terminal, typed: string, rest: string): () => Promise<number> {
  return async () => {
    await terminal.lineAfter(typed);
    return untilPrinted(terminal, '\t', rest);
  };
}

/** Two shells with bash-completion, of which one has the shim and the other whatever `otherwise` loads. */
async function compare(
  user: Sandbox,
  typed: string,
  rest: string,
  otherwise: string,
): Promise<Pick<Row, 'ours' | 'baseline' | 'what' | 'unit'>> {
  const ours = tabIn(await openTerminal('bash', user.env, `${BASH_COMPLETION}; . ~/.bashrc`), typed, rest);
  const baseline = tabIn(await openTerminal('bash', user.env, `${BASH_COMPLETION}; ${otherwise}`), typed, rest);
  await interleave(3, ours, baseline);
  const samples = await interleave(ROUNDS, ours, baseline).finally(closeTerminals);
  return { what: `warm TAB in bash, from key to screen: ${typed}`, unit: 'ms', ...samples };
}

export function measure(): Promise<Row[]> {
  return asInstalledUser(async (user) => {
    const rows: Row[] = [];
    for (const program of ['ls', 'grep']) {
      const row = await compare(user, `${program} --vers`, 'ion', '');
      rows.push({ ...row, beside: "bash-completion's _longopt", atMostTimes: 0.25 });
    }
    user.env.PATH = `${user.bin}:${user.env.PATH}`;
    for (const path of programsListedIn('BENCH_COBRA_PROGRAMS') ?? []) {
      // By another name, so that no completion that is installed for it answers first.
      const name = `${basename(path)}-cobra`;
      symlinkSync(path, join(user.bin, name));
      await user.show(name);
      const own = `. <(${name} completion bash); complete -F __start_${basename(path)} ${name}`;
      const row = await compare(user, `${name} --hel`, 'p', own);
      rows.push({ ...row, beside: 'its own completion', atMostTimes: 1 / 5 });
    }
    return rows;
  });
}
