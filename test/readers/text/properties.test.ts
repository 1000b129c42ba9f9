import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readHelp } from '../../../src/readers/text/help/read-help.js';
import { helpRunsIn } from '../../../src/readers/text/help/script-strings.js';
import { parsePod } from '../../../src/readers/text/pod.js';
import { readOutline } from '../../../src/readers/text/read-outline.js';
import { knownFrom } from '../../../src/reconcile/known.js';
import { reconcile } from '../../../src/reconcile/reconcile.js';
import { fromText } from '../../../src/spec/evidence.js';
import { isOptionName, isSubcommandName } from '../../../src/spec/text.js';
import { FIXTURES } from '../../support/compile.js';
import { fromHelp, fromRoff } from './support.js';

const RUNS = { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) };
const fixture = (name) => readFileSync(`${FIXTURES}/prose/${name}`, 'utf8');
const merged = (spec) => reconcile([{ ...fromText('help', 'test'), ...spec }]);
const SPEAKER = { name: 'tool', fileName: 'box', answersToName: () => false };
const fromScript = (language) => (text) => merged(readHelp(helpRunsIn(text, language), SPEAKER, knownFrom([])));

const READERS = [
  ['man', fixture('kettle.1'), fromRoff],
  ['mdoc', fixture('ferry.1'), fromRoff],
  ['help text', fixture('help.txt'), fromHelp],
  ['help in sh', `cat <<EOF\n${fixture('help.txt')}EOF\necho "  -z  sleep well"`, fromScript('sh')],
  ['help in Perl', `print qq{${fixture('help.txt')}} . "  -z  sleep well";`, fromScript('perl')],
  ['POD', fixture('kettle.pod'), (text) => merged(readOutline(parsePod(text), { names: ['tool'], format: 'pod' }))],
];

/** What means something to one reader or another. */
const PIECES = [
  ...'\n \t-[]{}()<>|,.:="\'\\%$#a\x00\x01\x08\x1b\u202e\ud83d',
  ...[
    '--',
    '-a ',
    '-a, ',
    '[-a ',
    ' a',
    'a, ',
    'A_',
    '\\f',
    '\\*(',
    '\\{',
    '\\}',
    '\\c\n',
    '\\"',
    "\\h'",
    'B<',
    '<<a\n',
  ],
  ...[
    '.TP',
    '.RS',
    '.RE',
    '.SH',
    '.nf',
    '.de X',
    '..',
    '.X',
    '.if n ',
    '.It Xo',
    '.Bl',
    '.Op Fl',
    '=over\n',
    '=item -a\n',
  ].map((each) => `\n${each}\n`),
  ...['Usage: tool ', '\nCommands:\n', '\n  -a  b c', '\n  add  b c', ' one of ', '%s', '$('],
];
const edit = fc.record({
  at: fc.nat(2000),
  removed: fc.oneof(fc.constant(0), fc.nat(40), fc.nat(2000)),
  piece: fc.constantFrom(...PIECES),
  times: fc.constantFrom(0, 1, 1, 1, 2, 5, 300),
});

function edited(text, { at, removed, piece, times }) {
  const place = at % (text.length + 1);
  return text.slice(0, place) + piece.repeat(times) + text.slice(place + removed);
}

function faultsIn({ options, subcommands }) {
  const names = options.flatMap((option) => option.names);
  const texts = [...options, ...subcommands].flatMap((each) =>
    [each.description, each.argumentName, each.values].flat(),
  );
  return [
    ...names.filter((name, index) => !isOptionName(name) || names.indexOf(name) < index),
    ...subcommands.filter(({ name }) => !isSubcommandName(name)),
    ...texts.filter((text) => text !== undefined && !/^[^\p{Cc}\p{Cf}\p{Cs}]{1,160}$/u.test(text)),
    ...subcommands.flatMap(faultsIn),
  ];
}

test.each(READERS)('damaged %s gives a valid spec', (_, text, read) => {
  expect(read(text).options.length).toBeGreaterThan(2);
  const isValid = (edits) => {
    expect(faultsIn(read(edits.reduce(edited, text)))).toEqual([]);
  };
  fc.assert(fc.property(fc.array(edit, { maxLength: 8 }), isValid), RUNS);
});
