import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, spellings } from '../../support/options.js';
import { descriptions, fromRoff, item, page } from './support.js';

const fixture = (name) => fromRoff(readFileSync(`${FIXTURES}/prose/${name}`, 'utf8'));

describe('the man macros', () => {
  const spec = fixture('kettle.1');

  test('give the options of lists and of the synopsis, and none from comments, examples or sentences', () => {
    expect(spellings(spec).join(' ')).toBe('--colour[=] --lid= --output= --temperature= --whistle -o= -q -t= -v -w');
  });

  test('give first sentences, with strings, glyphs and fonts resolved', () => {
    expect(descriptions(spec)).toMatchObject({
      '-t --temperature': 'Stop at DEGREES °, e.g. for green tea',
      '-w --whistle': "Don't be quiet; café style",
      '-o': 'Log to file',
      '--output': 'Log to file',
    });
  });

  test('give argument names, their form, and values from a nested list', () => {
    expect(optionNamed(spec, '-t')).toMatchObject({ argumentName: 'DEGREES' });
    expect(optionNamed(spec, '-t').separate).toBeUndefined();
    expect(optionNamed(spec, '--output')).toMatchObject({ argumentName: 'file', separate: true });
    expect(optionNamed(spec, '--colour').values).toEqual(['always', 'never']);
  });
});

test('the mdoc macros', () => {
  const spec = fixture('ferry.1');
  expect(spellings(spec).join(' ')).toBe('--bind= --level[=] -4 -6 -L= -Z -b= -q -t=');
  expect(descriptions(spec)).toMatchObject({
    '-4': 'Forces ferry to use IPv4, as ping(8) does',
    '-b --bind': 'Bind to address, or to "any"',
    '-L': 'Forward a port (slowly)',
    '--level': 'Compress on UNIX',
  });
  expect(optionNamed(spec, '-L').argumentName).toBe('port:host');
});

test.each([
  ['DocBook', '.PP\n\\fB\\-f\\fR, \\fB\\-\\-file\\fR=\\fIFILE\\fR\n.RS 4\nRead it\\&.\n.RE'],
  ['Asciidoctor', '.sp\n\\fB\\-f\\fP, \\fB\\-\\-file\\fP \\fIFILE\\fP\n.RS 4\nRead it.\n.RE'],
  ['Pod::Man', '.IP "\\fB\\-f\\fR, \\fB\\-\\-file\\fR \\s-1FILE\\s0" 4\n.IX Item "-x"\nRead it.'],
  ['Pod::Man, from code', '.ie n .IP """\\-f"", ""\\-\\-file=FILE""" 4\n.el .IP x\nRead it.'],
  ['a hand, in brackets', '.TP\n.B "[\\-f, \\-\\-file FILE]"\nRead it.'],
  ['Pandoc', '.TP\n\\f[B]-f\\f[R], \\f[B]--file\\f[R]=\\f[I]FILE\\f[R]\nRead it.'],
  ['help2man', '.HP\n\\fB\\-f\\fR, \\fB\\-\\-file\\fR=\\fIFILE\\fR\n.IP\nRead it'],
  ['go-md2man', '.PP\n\\fB-f\\fP, \\fB--file\\fP=[]\n\tRead it'],
  ['ronn', '.IP "\\[ci]" 4\n\\fB\\-f\\fR, \\fB\\-\\-file\\fR=FILE: Read it\\.'],
  ['docutils', '.de1 INDENT\n. RS \\\\$1\n..\n.INDENT 0.0\n.TP\n.B \\-f, \\-\\-file=<FILE>\nRead it.'],
  ['a hand, with a break', '.PP\n.B \\-f, \\-\\-file=FILE\n.br\nRead it.'],
  ['a hand, run in', '.PP\n.B \\-f, \\-\\-file=FILE\nRead it.'],
  ['a hand, as a title', '.SS \\-f, \\-\\-file=FILE\nRead it.'],
  ['a hand, verbatim', '.nf\n  -f, --file=FILE   Read it\n.fi'],
  ['a hand, as a table', '.TS\nl l.\n\\-f, \\-\\-file=FILE\tRead it\n.TE'],
  ['a hand, over two lines', '.TP\n.B \\-f, \\c\n.BI \\-\\-file= FILE\nRead it.'],
  ['appending to a string', '.ds F \\-f,\n.as F " \\-\\-file=FILE\n.TP\n\\*F\nRead it.'],
  ['another name for a macro', '.als Item TP\n.Item\n.B \\-f, \\-\\-file=FILE\nRead it.'],
  [
    'another name for its own macro',
    '.de A\n.TP\n..\n.am A\n.B \\\\$1\n..\n.als Z A\n.Z "\\-f, \\-\\-file=FILE"\nRead it.',
  ],
  ['a register', '.nr V 2\n.nr V +1\n.if (\\nV>2)&(\\n(.g) \\{\\\n.TP\n.B \\-f, \\-\\-file=FILE\nRead it.\n.\\}'],
  ['a register that is not set', '.ie r V .IP \\-x\n.el .IP "\\-f, \\-\\-file=FILE"\nRead it.'],
  ['Unicode', '.TP\n.B \\[u2010]f, \u2212\\[u2010]file=FILE\nRead it.'],
])('an entry as written by %s', (_, body) => {
  expect(fromRoff(page('tool', body)).options).toMatchObject([
    { names: ['-f', '--file'], argument: 'required', description: 'Read it' },
  ]);
});

test("letters in a program's own language are not its options, but words under any title are", () => {
  const more = `.SH CONDITIONS\n${item('-e file')}.SH TESTS\n${item('-newer file')}.SH COMMANDS\n${item('quit')}${item('show')}.RS\n${item('-z')}.RE`;
  expect(spellings(fromRoff(page('tool', item('-a') + more)))).toEqual(['-a', '-newer=']);
});

test('a name that stands for a family of options is none', () => {
  const body = `.TP\n.BI \\- number\nLines.\n${item('-C NUM, -NUM, --context=NUM')}.TP\n.BI \\-\\-force\\- things\nForce.`;
  expect(spellings(fromRoff(page('tool', body)))).toEqual(['--context=', '-C=']);
});

test('macros and strings that expand without end are cut off', () => {
  const bombs = `.de X\n${'.X \\\\$1\\\\$1\n'.repeat(20)}..\n.X a\n.ds s ${'\\*s'.repeat(50)}\n\\*s\n.while 1 .X\n`;
  expect(spellings(fromRoff(page('tool', item('-a') + bombs + item('-b'))))).toEqual(['-a', '-b']);
});

test('a table whose cells are blocks of text is a list of items', () => {
  const row = (tag, text) => `T{\n${tag}\nT}\tT{\n${text}\nT}\n_\n`;
  const rows =
    row('Option', 'Meaning') +
    row('\\-g | \\-\\-no\\-global', 'Leave out\nglobals.') +
    row('\\-\\-std <std>', 'Use these.');
  expect(descriptions(fromRoff(page('tool', `.TS\ncenter;\n|l|l|.\n_\n${rows}.TE`)))).toEqual({
    '-g --no-global': 'Leave out globals',
    '--std': 'Use these',
  });
});
