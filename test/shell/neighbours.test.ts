import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BASH_COMPLETION, COMPINIT } from '../support/terminal.js';
import { world } from './world.js';

const user = world();
const FZF_BASH = '. /usr/share/bash-completion/completions/fzf';
const FZF_ZSH = '. /usr/share/doc/fzf/examples/completion.zsh';

function write(path, text) {
  mkdirSync(join(user.home, path, '..'), { recursive: true });
  writeFileSync(join(user.home, path), text);
}

/** Our line after the neighbour's, and before it. */
function bothOrders(shell, neighbour) {
  return [
    ['after', { shell, before: neighbour }],
    ['before', { shell, after: neighbour }],
  ];
}

describe('bash', () => {
  test.each(bothOrders('bash', `${BASH_COMPLETION}; complete -F _longopt demo`))(
    'loaded %s bash-completion, replaces its running of --help, and leaves the rest',
    async (_, setup) => {
      write('.local/share/bash-completion/completions/seek', 'complete -W -native seek');
      const terminal = await user.open(setup);
      expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
      expect(await terminal.lineAfter('demo --nothing\t')).toBe('demo --nothing');
      expect(await terminal.lineAfter('demo -- --verb\t')).toBe('demo -- --verb');
      expect(await terminal.lineAfter('demo --all pas\t')).toBe('demo --all passage.txt ');
      expect(await terminal.lineAfter('demo --width ./pas\t')).toBe('demo --width ./passage.txt ');
      expect(user.somethingRan()).toBe(false);
      expect(await terminal.lineAfter('vault pas\t')).toBe('vault passage.txt ');
      expect(await terminal.lineAfter('vault --moni\t')).toBe('vault --monitor ');
      expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
      expect(await terminal.lineAfter('sudo seek -na\t')).toBe('sudo seek -native ');
      expect(await terminal.lineAfter('timeout 5 seek -na\t')).toBe('timeout 5 seek -native ');
      expect(await terminal.lineAfter('ionice --classd\t')).toBe('ionice --classdata ');
      expect(await terminal.lineAfter('rmdir pa\t')).toBe('rmdir papers/');
    },
  );

  test('fills in behind a completion that is loaded on demand, also the first time and after sudo', async () => {
    write('.local/share/bash-completion/completions/vault', 'lagging() { :; }; complete -F lagging vault');
    for (const start of ['', 'sudo ']) {
      const terminal = await user.open({ shell: 'bash', before: BASH_COMPLETION });
      expect(await terminal.lineAfter(`${start}vault --moni\t`)).toBe(`${start}vault --monitor `);
      expect(await terminal.lineAfter('vault --mode=f\t')).toBe('vault --mode=fast ');
      expect(await terminal.lineAfter('vault ba\t')).toBe('vault ba');
    }
    rmSync(join(user.home, '.local/share/bash-completion/completions/vault'));
  });

  test('starts, and fills in, with more completions than a pipe holds', async () => {
    const before = 'complete -W "$(seq 20000)" seek; complete -C "echo -north #" vault';
    const terminal = await user.open({ shell: 'bash', before });
    expect(await terminal.lineAfter('seek 1999\t9\t')).toBe('seek 19999 ');
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -name ');
    expect(await terminal.lineAfter('vault -\t')).toBe('vault -north ');
  });

  test('keeps a filter on file names, and adds options to it', async () => {
    write('part.zip', '');
    const terminal = await user.open({ shell: 'bash', before: `${BASH_COMPLETION}; _xspecs[demo]='!*.txt'` });
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('demo par\t')).toBe('demo par');
  });

  test.each([
    ...bothOrders('bash', `${FZF_BASH}; _fzf_setup_completion path demo`),
    ...bothOrders('bash', `${BASH_COMPLETION}; ${FZF_BASH}; _fzf_setup_completion path demo`),
  ])('loaded %s fzf (%#), shares a command with it', async (_, setup) => {
    const terminal = await user.open(setup, { FZF_COMPLETION_OPTS: '--filter=passage', FZF_DEFAULT_OPTS: '' });
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
    await terminal.run('_fzf_compgen_path() { echo found-passage; }');
    expect(await terminal.lineAfter('demo **\t')).toMatch(/^demo found-passage/);
  });

  const OTHER_DEFAULT = 'other() { [[ $1 != seek ]] || COMPREPLY=(-native); }; complete -o default -D -F other';
  test.each(bothOrders('bash', OTHER_DEFAULT))('loaded %s another default completer, keeps it', async (_, setup) => {
    const terminal = await user.open(setup);
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
  });

  test('does not loop with a default completer that chains to ours', async () => {
    const after = 'chaining() { _optenum_default "$@"; }; complete -o default -D -F chaining';
    const terminal = await user.open({ shell: 'bash', before: OTHER_DEFAULT, after });
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  });

  test("takes an alias to its command's own completion, also one that is loaded on demand", async () => {
    write(
      '.local/share/bash-completion/completions/walk',
      'steps() { COMPREPLY=("$1-${COMP_WORDS[1]}"); }; complete -F steps walk',
    );
    const after = "alias wk=walk wf='wk -f' d='demo -x' piped='walk | demo' r=ride; complete -W north ride";
    const terminal = await user.open({ shell: 'bash', before: BASH_COMPLETION, after });
    expect(await terminal.lineAfter('wf x\t')).toBe('wf walk--f ');
    expect(await terminal.lineAfter('wk x\t')).toBe('wk walk-x ');
    expect(await terminal.lineAfter('r nor\t')).toBe('r north ');
    expect(await terminal.lineAfter('r pas\t')).toBe('r passage.txt ');
    expect(await terminal.lineAfter('d --verb\t')).toBe('d --verbose ');
    expect(await terminal.lineAfter('piped --verb\t')).toBe('piped --verbose ');
    expect(user.somethingRan()).toBe(false);
  });

  test('can be loaded twice, and outlives a later PROMPT_COMMAND', async () => {
    const after = `source ~/.shim.bash; PROMPT_COMMAND='last=$?'; ${BASH_COMPLETION}`;
    const terminal = await user.open({ shell: 'bash', before: BASH_COMPLETION, after });
    expect(await terminal.lineAfter('vault pas\t')).toBe('vault passage.txt ');
    expect(await terminal.lineAfter('vault --moni\t')).toBe('vault --monitor ');
  });

  test("leaves the shell's own completion of variables, users and patterns", async () => {
    const terminal = await user.open({ shell: 'bash' });
    expect(await terminal.lineAfter('demo $OPTENUM_TIME\t')).toBe('demo $OPTENUM_TIMEOUT_MS ');
    expect(await terminal.lineAfter('demo ~roo\t')).toBe('demo ~root/');
    expect(await terminal.lineAfter('demo pas*\t')).toBe('demo passage.txt ');
    expect(await terminal.lineAfter('echo --vers\t')).toBe('echo --vers');
  });
});

describe('zsh', () => {
  const OWN = 'own() { compadd -- -native }; compdef own seek';
  test.each([
    ...bothOrders('zsh', `${COMPINIT}; ${OWN}`),
    ['between two of', { shell: 'zsh', before: COMPINIT, after: `${COMPINIT}; ${OWN}` }],
  ])('loaded %s compinit, lets a hand-written completion win', async (_, setup) => {
    const terminal = await user.open(setup);
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
  });

  test('survives a compinit typed at the prompt', async () => {
    const terminal = await user.open({ shell: 'zsh' });
    for (let round = 0; round < 2; round++) {
      await terminal.run(COMPINIT);
      expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    }
  });

  test('survives a compinit that runs while the prompt is up', async () => {
    const after = `later() { zle -F $1; ${COMPINIT}; print -n '\\e]7777;\\a' }; exec {wake}</dev/null; zle -F $wake later`;
    const terminal = await user.open({ shell: 'zsh', before: COMPINIT, after });
    await terminal.report('');
    expect(await terminal.line('demo --verb\t')).toBe('demo --verbose ');
  });

  test('without compinit, lets compctl win, and leaves variables and patterns alone', async () => {
    const terminal = await user.open({ shell: 'zsh', after: "compctl -k '(-native)' seek" });
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
    expect(await terminal.lineAfter('demo $OPTENUM_TIME\t')).toBe('demo $OPTENUM_TIMEOUT_MS ');
    expect(await terminal.lineAfter('demo pas*\t')).toBe('demo passage.txt');
    expect(await terminal.lineAfter('demo pa\t\t\t')).toMatch(/^demo pa\w/);
    expect(await terminal.lineAfter('demo --co\t\t\t')).toBe('demo --context');
  });

  const OTHER_DEFAULT = `${COMPINIT}
    other() { [[ $words[1] == seek ]] && compadd -- -native || _default }; compdef other -default-`;
  test.each(bothOrders('zsh', OTHER_DEFAULT))('loaded %s another default completer, keeps it', async (_, setup) => {
    const terminal = await user.open(setup);
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('demo pas\t')).toBe('demo passage.txt ');
  });

  test.each([...bothOrders('zsh', FZF_ZSH), ...bothOrders('zsh', `${COMPINIT}; ${FZF_ZSH}`)])(
    'loaded %s fzf (%#), shares TAB with it',
    async (_, setup) => {
      const terminal = await user.open(setup, { FZF_COMPLETION_OPTS: '--filter=passage' });
      expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
      await terminal.run('_fzf_compgen_path() { echo found-passage }');
      expect(await terminal.lineAfter('demo **\t')).toMatch(/^demo found-passage/);
    },
  );

  test('asks once for a TAB, however many matchers are tried', async () => {
    const after = "zstyle ':completion:*' matcher-list '' 'm:{a-z}={A-Z}' 'r:|-=*' 'l:|=*'";
    const terminal = await user.open({ shell: 'zsh', before: COMPINIT, after });
    await terminal.lineAfter('demo --verb\t');
    const before = await user.stats();
    await terminal.lineAfter('demo --nothing\t');
    expect((await user.stats()).hits).toBe(before.hits + 1);
  });
});

describe('fish', () => {
  test('stands back for a hand-written completion, in a file or in the configuration', async () => {
    write('own/seek.fish', 'complete -c seek -o native');
    const before = 'set -p fish_complete_path ~/own; complete -c vault -l money';
    const terminal = await user.open({ shell: 'fish', before });
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -native ');
    expect(await terminal.lineAfter('vault --mo\t')).toBe('vault --money ');
    expect(await terminal.lineAfter('nice seek -na\t')).toBe('nice seek -native ');
  });

  test('completes the program that an alias runs, not the one that it hides', async () => {
    const terminal = await user.open({ shell: 'fish', after: 'alias seek=vault' });
    expect(await terminal.lineAfter('seek --moni\t')).toBe('seek --monitor ');
    expect(await terminal.lineAfter('seek -na\t')).toBe('seek -na');
  });

  test('adds to a completion that was generated from a manual page', async () => {
    // Where fish 3 keeps them, and where fish 4 does.
    for (const base of ['.local/share', '.cache']) {
      write(`${base}/fish/generated_completions/demo.fish`, 'complete -c demo -l width\ncomplete -c demo -l paged');
    }
    const terminal = await user.open({ shell: 'fish' });
    expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
    expect(await terminal.lineAfter('demo --pag\t')).toBe('demo --paged ');
    expect(await terminal.lineAfter('demo --wi\t')).toBe('demo --width ');
  });
});
