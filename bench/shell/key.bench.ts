import { COMPINIT, closeTerminals, openTerminal } from '../../test/support/terminal.js';
import { interleave, type Row } from '../measure.js';
import { asInstalledUser, type Terminal, untilPrinted } from './support.js';

const ROUNDS = 600;
const LINE = 'ls -l one two three four';
const STARTUP = {
  zsh: { without: COMPINIT, shim: '. ~/.zshrc' },
  fish: { without: '', shim: 'source ~/.config/fish/config.fish' },
};

/** Types the line over and over, a key at each call. */
function nextKeyIn(terminal: Terminal): () => Promise<number> {
  let typed = 0;
  return async () => {
    const at = typed++ % LINE.length;
    if (at === 0) await terminal.clear();
    const time = await untilPrinted(terminal, LINE.charAt(at), '');
    await terminal.waitUntil('the key', () => terminal.screen.includes(LINE.slice(0, at + 1).trimEnd()));
    return time;
  };
}

export function measure(): Promise<Row[]> {
  return asInstalledUser(async (user) => {
    const rows: Row[] = [];
    for (const [shell, { without, shim }] of Object.entries(STARTUP)) {
      const ours = nextKeyIn(await openTerminal(shell, user.env, `${without}\n${shim}`));
      const baseline = nextKeyIn(await openTerminal(shell, user.env, without));
      const samples = await interleave(ROUNDS, ours, baseline).finally(closeTerminals);
      rows.push({
        what: `a key in ${shell}`,
        beside: 'the same with no shim',
        unit: 'ms',
        ...samples,
        atMostMore: 0.1,
      });
    }
    return rows;
  });
}
