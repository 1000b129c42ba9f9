import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exportCompletion } from '../../src/dialects/formats.js';
import { command, HOSTILE, option, TOOL } from '../complete/specs.js';
import { scratch } from '../support/scratch.js';
import { COMPINIT, closeTerminals, openTerminal } from '../support/terminal.js';

afterAll(closeTerminals);

const FIND = command(['-H', '-name=', option('-type=', { values: ['block', 'link'] })]);
const WHOLE_WORDS = { clusters: false, attachedValue: false };
const STRICT = command(
  [
    option('-x', { traits: WHOLE_WORDS }),
    option('-v', { traits: WHOLE_WORDS }),
    option('-o=', { values: ['red'], traits: WHOLE_WORDS }),
    option('--size=', { values: ['small', 'large'], valueCount: { min: 2, max: 2 } }),
    option('--joined=', { values: ['quick'], traits: { longValue: 'joined' } }),
    option('--apart=', { values: ['quick'], traits: { longValue: 'separate' } }),
  ],
  [command(['--tag'], [], { name: 'backup' })],
);

const LINE = command(
  [
    option('--bike', { repeats: false, excludes: ['--dog'] }),
    '--bird',
    '--dog',
    '--door',
    option('--seats=', { valueKind: 'number' }),
    option('--show=', { values: ['size', 'seen'], separator: ',', valueDescriptions: { seen: 'last [use]: day' } }),
    option('--fare=', { values: ['a:b', 'child'], valueDescriptions: { child: HOSTILE }, repeats: false }),
    option('--define=', { joiner: ':' }),
    option('--map=', { valueKind: 'file', extensions: ['svg', 'tar.gz'] }),
    option('--from=', { live: ['variables'] }),
  ],
  [
    command([], [], { name: 'go', aliases: ['travel'], operands: [{ values: ['swift'] }, { values: ['south'] }] }),
    command([], [], { name: 'copy', assignments: [option('status=', { values: ['progress'] })] }),
    command([], [], { name: 'help' }),
  ],
  { operands: [{ values: ['north'] }, { valueKind: 'subcommand' }] },
);
const RUN = command(
  [option('--night', { traits: { negativeOperands: true } }), option('--at=', { values: ['noon'] })],
  [],
  {
    operands: [{ values: ['low'] }, { values: ['left'], endsOptions: true }],
  },
);
const SPECS = { run: RUN, tool: TOOL, 'g++find': FIND, strict: STRICT, line: LINE };
const SOURCE_ALL = 'for file in ~/exported/*; do source $file; done';

describe.each([
  ['bash', 'bash', '%', SOURCE_ALL],
  ['zsh, on fpath', 'zsh', '_%', `fpath=(~/exported $fpath); ${COMPINIT}`],
  ['zsh, sourced', 'zsh', '%', `${COMPINIT}; ${SOURCE_ALL}`],
  ['fish', 'fish', '%.fish', 'set -p fish_complete_path ~/exported'],
])('in %s', (_, shell, fileName, startup) => {
  const home = scratch({
    'bin/run': '',
    'bin/tool': '',
    'bin/g++find': '',
    'bin/strict': '',
    'bin/line': '',
    'passage.txt': '',
    'route.tar.gz': '',
    'route.txt': '',
  });
  let terminal: Awaited<ReturnType<typeof openTerminal>>;
  beforeAll(async () => {
    for (const directory of ['exported', 'papers']) mkdirSync(join(home, directory));
    for (const [name, spec] of Object.entries(SPECS)) {
      writeFileSync(join(home, 'exported', fileName.replace('%', name)), exportCompletion(shell, name, spec));
    }
    const env = { HOME: home, PATH: `${home}/bin:/usr/bin:/bin`, LANG: 'C.UTF-8', XDG_DATA_HOME: join(home, '.data') };
    terminal = await openTerminal(shell, { ...env, XDG_RUNTIME_DIR: home }, startup);
  });

  test.each([
    ['tool --al', 'tool --all '],
    ['line --map rou', 'line --map route.tar.gz '],
    ['line --map=rou', 'line --map=route.tar.gz '],
    ['line --map pap', 'line --map papers/'],
    ['line --from XDG_RUNT', 'line --from XDG_RUNTIME_DIR '],
    ['tool --wi', shell === 'fish' ? 'tool --width ' : 'tool --width='],
    ['tool --url', 'tool --url '],
    ['tool --secr', 'tool --secr'],
    ['tool -w bac', 'tool -w bac'],
    ['tool --color=n', 'tool --color=never '],
    ['tool -s tw', 'tool -s two\\ words '],
    ['tool --sort a:', 'tool --sort a:b '],
    ['tool --input=pas', 'tool --input=passage.txt '],
    ['tool --cache pa', 'tool --cache papers/'],
    ['tool --user=roo', 'tool --user=root '],
    ['tool --kill=KIL', 'tool --kill=KILL '],
    ['tool bac', 'tool backup '],
    ['tool -w backup rem', 'tool -w backup remote '],
    ['tool remote --te', 'tool remote --terse '],
    ['tool remote add --f', 'tool remote add --fetch '],
    ['tool backup pas', 'tool backup passage.txt '],
    ['tool bare --al', 'tool bare --all '],
    ['tool --fet', 'tool --fet'],
    ['tool later --al', 'tool later --al'],
    ['tool pas', 'tool passage.txt '],
    ['run -3 l', 'run -3 left '],
    ['run low --ni', 'run low --night '],
    ['run low --at n', 'run low --at noon '],
    ['run low left --ni', 'run low left --ni'],
    ['strict -x', 'strict -x '],
    ['strict -or', 'strict -or'],
    ['strict -o r', 'strict -o red '],
    ['strict --si', 'strict --size '],
    ['strict --size=sm', 'strict --size=sm'],
    ['strict --size small la', 'strict --size small large '],
    ['strict --size small backup bac', 'strict --size small backup backup '],
    ['strict --jo', 'strict --joined='],
    ['strict --joined=q', 'strict --joined=quick '],
    ['strict --joined q', 'strict --joined q'],
    ['strict --apa', 'strict --apart '],
    ['strict --apart=q', 'strict --apart=q'],
    ['line --bike --bi', 'line --bike --bird '],
    ['line --bike --do', 'line --bike --door '],
    ['line --dog --bi', 'line --dog --bird '],
    ['line --seats pas', 'line --seats pas'],
    ['line --show=size,s', expect.stringMatching(/^line --show=size,seen[ ,]?$/)],
    ['line --fare a:', 'line --fare a:b '],
    ['line --def', 'line --define:'],
    ['line n', 'line north '],
    ['line north g', 'line north go '],
    ['line north travel s', 'line north travel swift '],
    ['line north go swift s', 'line north go swift south '],
    ['line north help co', 'line north help copy '],
    ['line north copy st', 'line north copy status='],
    ['line north copy status=p', 'line north copy status=progress '],
    ['g++find -na', 'g++find -name '],
    ['g++find -type b', 'g++find -type block '],
    ['g++find -- -na', 'g++find -- -na'],
    ['g++find pas', 'g++find passage.txt '],
  ])('%j becomes %j', async (typed, expected) => {
    expect(await terminal.lineAfter(`${typed}\t`)).toEqual(expected);
    expect(terminal.screen).not.toContain('\n');
  });

  test.each(['tool --evil ', 'tool '])('text from the program stays text after %j', async (start) => {
    const line = await terminal.lineAfter(`${start}x\t`);
    await terminal.run(line.replace(start, "printf '<%s>\\n' "));
    expect(terminal.screen).toContain(`<${HOSTILE}>`);
    expect(existsSync(join(home, 'ran'))).toBe(false);
  });

  test('lists subcommands without files on an empty word', async () => {
    expect(await terminal.screenAfter('tool \t\t', /remote/)).not.toContain('passage');
  });

  if (shell !== 'bash') {
    test('lists descriptions', async () => {
      expect(await terminal.screenAfter('tool --ev\t', /last/)).toContain(HOSTILE);
      expect(await terminal.screenAfter('tool --\t', /C:.dir/)).toContain('show [all] of it: 100% in C:\\dir');
      expect(await terminal.screenAfter('tool ba\t', /bare/)).toContain('save a snapshot');
      expect(await terminal.screenAfter('line --fare \t', /touch/)).toContain(HOSTILE);
      expect(await terminal.screenAfter('line --show=s\t', /day/)).toContain('last [use]: day');
      expect(terminal.output).not.toContain('owned');
    });
  }
});

test.each([TOOL, STRICT, LINE, RUN, command([])])('the file for bash passes shellcheck (%#)', (spec) => {
  expect(execFileSync('shellcheck', ['-'], { input: exportCompletion('bash', 'tool', spec), encoding: 'utf8' })).toBe(
    '',
  );
});

test('the spec for carapace pairs names, and holds no macro from the program', () => {
  const spec = command(
    [
      option('--width -w --columns=', { description: 'say "how": wide' }),
      option('--color[=]', { values: ['auto', '$(touch ran)'] }),
      option('-f=', { argumentName: 'FILE' }),
      '-?',
    ],
    [command(['--tag'], [], { name: 'backup', description: 'save' })],
  );
  expect(exportCompletion('carapace', 'tool', spec).split('\n').slice(1)).toEqual([
    'name: "tool"',
    'parsing: non-interspersed',
    'flags:',
    '  "-w, --width=": "say \\"how\\": wide"',
    '  "-f=": ""',
    '  "--columns=": "say \\"how\\": wide"',
    '  "--color?": ""',
    'completion:',
    '  flag:',
    '    "f": ["$files"]',
    '    "color": ["auto"]',
    'commands:',
    '  - name: "backup"',
    '    description: "save"',
    '    flags:',
    '      "--tag": ""',
    '    completion:',
    '      positionalany: ["$files"]',
    '',
  ]);
});

test('the spec for carapace has lists, conflicts, aliases and operands', () => {
  const text = exportCompletion('carapace', 'line', {
    ...LINE,
    options: [...LINE.options, option('-v', { repeats: true })],
  });
  for (const part of [
    '  "-v*": ""\n',
    'exclusiveflags:\n  - ["bike","dog"]\n',
    '"show": ["size","seen\\tlast [use]: day","$uniquelist(,)"]',
    '"fare": ["a:b","child"]',
    'aliases: ["travel"]',
    'positional:\n        - ["swift"]\n        - ["south"]\n',
    'positionalany: ["status=progress","$nospace(=)"]',
  ]) {
    expect(text).toContain(part);
  }
});
