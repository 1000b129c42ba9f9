import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { SETUPS, world } from './world.js';

const user = world();
const LEFT = '\x02';

describe.each(SETUPS)('TAB in $name', (setup) => {
  let terminal: Awaited<ReturnType<typeof user.open>>;
  beforeAll(async () => {
    terminal = await user.open(setup);
  });
  /** Bash lists at the second TAB, and the others at the first. */
  const list = (line, pattern) => terminal.screenAfter(line + (setup.shell === 'bash' ? '\t\t' : '\t'), pattern);

  test.each([
    ['demo --verb', 'demo --verbose '],
    ['demo --wi', 'demo --width='],
    ['demo --c', 'demo --co'],
    ['demo -a --fi', 'demo -a --first-build '],
    ['demo papers --al', 'demo papers --all '],
    ['demo -xvw', 'demo -xvw '],
    ['demo --nothing', 'demo --nothing'],
    ['demo -- --verb', 'demo -- --verb'],
    ['demo --width --verb', 'demo --width --verb'],
    ['demo -xw --verb', 'demo -xw --verb'],
    ['demo -w 3 --verb', 'demo -w 3 --verbose '],
    ['demo pas', 'demo passage.txt '],
    ['demo pap', 'demo papers/'],
    ['demo ./pas', 'demo ./passage.txt '],
    ['demo -- pas', 'demo -- passage.txt '],
    ['demo > pas', 'demo > passage.txt '],
    ['dem', 'demo '],
    ['vault --mode=f', 'vault --mode=fast '],
    ['vault --mode s', 'vault --mode slow '],
    ['vault --mode=t', 'vault --mode=two\\ words '],
    ['vault --mode a:', 'vault --mode a:b '],
    ['vault --input=pas', 'vault --input=passage.txt '],
    ['vault --input pas', 'vault --input passage.txt '],
    ['vault --cache=pa', 'vault --cache=papers/'],
    ['vault --cache pa', 'vault --cache papers/'],
    ['vault --user=roo', 'vault --user=root '],
    ['vault --group roo', 'vault --group root '],
    ['vault --host=localho', 'vault --host=localhost '],
    ['vault --signal=KIL', 'vault --signal=KILL '],
    ['vault ba', 'vault backup '],
    ['vault --mode fast re', 'vault --mode fast restore '],
    ['vault backup --ta', 'vault backup --tag='],
    ['vault restore --ta', 'vault restore --target='],
    ['vault --ta', 'vault --ta'],
    ['seek -na', 'seek -name '],
    ['demo -wpas', 'demo -wpassage.txt '],
    ['demo -xwpap', 'demo -xwpapers/'],
    ['seek -type b', 'seek -type block '],
    ['seek -HL', 'seek -HLP '],
  ])('%j becomes %j', async (typed, expected) => {
    expect(await terminal.lineAfter(`${typed}\t`)).toBe(expected);
  });

  test.each([
    'sudo ',
    'sudo --user=x ',
    'sudo --user=x -n ',
    'sudo -u x ',
    'A=1 ',
    'env A=1 ',
    'sudo setsid ',
    'chrt -f 1 ',
    'command ',
    'doas -u x ',
    'exec ',
    'ionice -c3 ',
    'ionice -c 3 nice ',
    'nice -n 5 ',
    'nohup ',
    'setsid -w ',
    'stdbuf -oL ',
    'taskset -c 0 ',
    'taskset 1 ',
    'time ',
    'timeout 5 ',
    'timeout -s KILL 5 ',
    'watch -n 1 ',
    'xargs -n 1 ',
    'echo a | xargs ',
    'echo a | ',
    'true && ',
    'true; ',
    '../bin/',
    '~/../bin/',
  ])('finds the command after %j', async (start) => {
    expect(await terminal.lineAfter(`${start}demo --verb\t`)).toBe(`${start}demo --verbose `);
  });

  test.each(['2>/dev/null', '< passage.txt', '"a | b"', "'--'x"])('reads past %s', async (middle) => {
    expect(await terminal.lineAfter(`demo ${middle} --verb\t`)).toBe(`demo ${middle} --verbose `);
  });

  test('puts no space after an option whose argument is optional', async () => {
    expect(await terminal.lineAfter('demo --col\t')).toMatch(/^demo --color=?$/);
  });

  test('completes in an open quote', async () => {
    expect(await terminal.lineAfter('demo "--verb\t')).toBe('demo "--verbose" ');
    expect(await terminal.lineAfter("vault --mode 'tw\t")).toBe("vault --mode 'two words' ");
  });

  if (setup.shell === 'bash') {
    test.each([
      ['vault "--input=pas', 'vault "--input=passage.txt" '],
      ["vault '--cache=pa", "vault '--cache=papers/'"],
      ['vault "--user=roo', 'vault "--user=root" '],
    ])('completes %j, where the quote holds the option too', async (typed, expected) => {
      expect(await terminal.lineAfter(`${typed}\t`)).toBe(expected);
    });

    test.each(['"', "'", "$'"])('inserts any value rightly after %s', async (quote) => {
      const values = ['wow!', "o'", 'say "hi"', '!a', "'b", '"c', 'd\\', 'e $f: g=h'];
      const lines = values.map((value, at) => `p.add_argument("--v${at}", choices=[${JSON.stringify(value)}])`);
      const script = `#!/usr/bin/python3\nimport argparse\np = argparse.ArgumentParser()\n${lines.join('\n')}\np.parse_args()\n`;
      writeFileSync(join(user.bin, 'odd'), script, { mode: 0o755 });
      for (const [at, value] of values.entries()) {
        const line = await terminal.lineAfter(`odd --v${at} ${quote}\t`);
        await terminal.run(line.replace(/^odd \S+/, "printf '<%s>\\n'"));
        expect(terminal.screen).toContain(`\n<${value}>\n`);
      }
    });

    test('stops before an escape that matches have in common', async () => {
      const script = 'import argparse\np = argparse.ArgumentParser()\np.add_argument("--to", choices=["ab$c", "ab`d"])';
      writeFileSync(join(user.bin, 'pair'), `#!/usr/bin/python3\n${script}\np.parse_args()\n`, { mode: 0o755 });
      expect(await terminal.lineAfter('pair --to "a\t')).toBe('pair --to "ab');
      expect(await terminal.lineAfter('pair --to a\t')).toBe('pair --to ab');
    });

    test("fills in within a quote behind a command's own completion", async () => {
      const own = await user.open({ ...setup, after: 'complete -W --old vault' });
      expect(await own.lineAfter('vault --mode="two w\t')).toBe('vault --mode="two words" ');
      expect(await own.lineAfter('vault "--moni\t')).toBe('vault "--monitor" ');
      expect(await own.lineAfter('vault "a --moni\t')).toBe('vault "a --moni');
    });
  }

  test('completes in the middle of a line', async () => {
    expect(await terminal.lineAfter(`demo --verb -- x${LEFT.repeat(5)}\t`)).toMatch(/^demo --verbose +-- x$/);
  });

  test('follows aliases, also one that names itself', async () => {
    const own = await user.open({ ...setup, after: "alias vb='vault backup'; alias demo='demo -x'" });
    expect(await own.lineAfter('vb --ta\t')).toBe('vb --tag=');
    expect(await own.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  });

  test('lists descriptions', async () => {
    expect(await list('vault --mo', /--monitor/)).toMatch(/--mode.*how hard to try/);
    expect(terminal.screen).toContain('show progress: [n] of 100% in C:\\dir');
    expect(await list('vault -', /--monitor.*C:.dir/)).toMatch(/--mode.*how hard to try/);
    expect(await list('vault ', /restore.*bring a snapshot back/)).toMatch(/backup.*save a snapshot/);
  });

  test('goes on with a cluster', async () => {
    expect(await list('demo -xv', /-xvw/)).toContain('-xva');
    expect(terminal.screen).not.toMatch(/-xv[xv]/);
  });

  test('lists processes', async () => {
    await terminal.run(`echo ${setup.shell === 'fish' ? '$fish_pid' : '$$'}`);
    const shellPid = /^\d+$/m.exec(terminal.screen)[0];
    // zsh lists the processes on its terminal, and fish all but itself.
    const pid = setup.shell === 'fish' ? String(process.pid) : shellPid;
    const typed = `vault --pid=${pid.slice(0, -1)}`;
    expect(await list(typed, new RegExp(`[^\\d]${pid}\\b`))).toContain(pid);
  });

  test('evaluates nothing, and passes no escape sequence on', async () => {
    await terminal.lineAfter('demo "$(touch ran)" --verb\t');
    await terminal.lineAfter("'$(touch ran)' --verb\t");
    await terminal.lineAfter('demo --color=\\$\\(touch\\ ran\\)\t');
    await terminal.lineAfter("vault --cache='$(touch ran)/\t");
    await terminal.lineAfter("vault --user='$(touch ran)\t");
    expect(await list('vault --ev', /red %F\{red\} \$HOME/)).toContain('$(touch ran) `touch ran`');
    const line = await terminal.lineAfter('vault --evil x\t');
    await terminal.run(line.replace('vault --evil', "printf '<%s>\\n'"));
    expect(terminal.screen).toContain('<x$(touch ran)`touch ran`*\'"!;&>');
    expect(terminal.output).not.toContain('\x1b]0;owned');
    expect(user.somethingRan()).toBe(false);
  });
});
