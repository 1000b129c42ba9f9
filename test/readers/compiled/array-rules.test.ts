import { beforeAll, describe, expect, test } from 'vitest';
import { collectingGaps } from '../../../src/gaps/notice.js';
import { aliasesOf, readCommandTree } from '../../../src/readers/compiled/arrays/command-tree.js';
import { Data, WORD } from '../../../src/readers/compiled/arrays/data.js';
import { optionsOfCommands } from '../../../src/readers/compiled/arrays/fields.js';
import { inlineTables } from '../../../src/readers/compiled/arrays/inline-tables.js';
import { listAt } from '../../../src/readers/compiled/arrays/lists.js';
import { optionsIn, readOptionRows } from '../../../src/readers/compiled/arrays/option-rows.js';
import { ownersOf } from '../../../src/readers/compiled/arrays/owners.js';
import { pointedTables } from '../../../src/readers/compiled/arrays/pointed-tables.js';
import { Records } from '../../../src/readers/compiled/arrays/records.js';
import { sizedStrings } from '../../../src/readers/compiled/arrays/search.js';
import { compile } from '../../support/compile.js';
import { openProgram } from '../../support/process.js';

const opened = (fixture) => openProgram(compile(`arrays/${fixture}.c`, { flags: ['-O0', '-rdynamic', '-w'] }));
const namesOf = (options) => options.map(({ names }) => names.join()).join(' ');
const descriptionsOf = (options) => options.map(({ names, description }) => `${names.at(-1)}: ${description}`);

describe('a table of C structs', () => {
  let program: Awaited<ReturnType<typeof opened>>;
  beforeAll(async () => {
    program = await opened('shapes');
  });

  function recordsAt(table, words = 0) {
    const data = new Data(program.image, false);
    const list = listAt(data, program.addressOf(table) + words * WORD);
    return list && new Records(data, list.rows, list.bytes);
  }
  const optionsAt = (table, words = 0) => optionsIn(readOptionRows(recordsAt(table, words)));

  test.each([
    ['at its start', 'after_a_variable', 2],
    ['by the variable before it', 'after_a_variable', 0],
    ['by the second field of its first row', 'help_first', 1],
  ])('keeps each description with its option, when it is found %s', (_, table, words) => {
    expect(descriptionsOf(optionsAt(table, words))).toEqual([
      '--comment: add a comment',
      '--delete: delete some entries',
      '--encrypt: encrypt the entries',
      '--grow: grow the archive',
      '--move: move the files',
    ]);
  });

  test('may have very wide rows, if it has several', () => {
    expect(recordsAt('wide').texts(0)).toEqual(['add', 'cat', 'copy', 'diff', 'log']);
    expect(recordsAt('far_apart')).toBeUndefined();
  });

  test.each([
    ['goes on after rows that have no name', 'with_headings', '-a,--all -x -l,--long -q,--quiet'],
    ['may have a union', 'with_union', '-a,--all -l,--long -q,--quiet -r,--raw'],
    ['ends at its terminator, although every other row would go on', 'end_to_end', '-a,--all -l,--long -r,--raw'],
    ['has none where the low byte is the initial', 'telling_codes', '-l,--long -r,--raw --any --both'],
    ['has no letter for a code above 255', 'large_code', '-a,--all -l,--long --depth'],
    ['has one dash if letters and words share a field', 'one_kind', '-v -verbose -all'],
    ['may have its names as help shows them', 'as_help_shows', '-o,--output -q,--quiet --depth'],
  ])('%s', (_, table, expected) => {
    expect(namesOf(optionsAt(table))).toBe(expected);
  });

  test('is described by the summary, although more rows have a long text', () => {
    expect(recordsAt('two_texts').descriptions()).toEqual(['Add it', 'Show it', 'Copy it', 'Compare it', undefined]);
  });

  test('hides the options of a boolean that goes with having no description', () => {
    expect(namesOf(optionsAt('with_hidden').filter(({ hidden }) => !hidden))).toBe(
      '-a,--all -l,--long -r,--raw -w,--wide',
    );
  });

  test('has types that telling names explain, and leaves open one that has few of them', () => {
    const kinds = Object.fromEntries(optionsAt('typed').map(({ names, argument }) => [names[0], argument]));
    expect([kinds['--raw'], kinds['--author'], kinds['--color']]).toEqual(['none', 'required', undefined]);
  });

  test('has aliases, but not in its categories, names of types or longer words', () => {
    const rows = [0, 1, 2].map((row) => program.addressOf('commands') + row * 6 * WORD);
    expect(aliasesOf(new Records(new Data(program.image, false), rows, 6 * WORD), 0)).toEqual([['rm'], ['ls'], []]);
  });

  test('has the option for help only if `help` has its letter', () => {
    const hasHelp = (table) => readOptionRows(recordsAt(table)).hasHelp;
    expect([hasHelp('help_with_letter'), hasHelp('help_as_a_key')]).toEqual([true, false]);
  });

  test('that is too long is cut, with a gap', () => {
    const gaps = [];
    expect(collectingGaps(gaps, () => optionsAt('too_long'))).toHaveLength(2000);
    expect(gaps).toEqual([
      { cause: 'cut-short', text: 'reading its table of options stopped at the limit of 2000 rows' },
    ]);
  });
});

describe('where strings have a length', () => {
  let program: Awaited<ReturnType<typeof opened>>;
  beforeAll(async () => {
    program = await opened('sized');
  });

  const treeAt = (root) => readCommandTree(new Data(program.image, true), program.addressOf(root));
  /** The slots that hold the name `help` in one of the fixture's variables, which lie 2048 bytes apart. */
  const helpSlotsIn = (variable) =>
    sizedStrings(program.image, ['help'])[0].filter((slot) => (slot - program.addressOf(variable)) >> 11 === 0);
  const tables = (variable = 'arrays') =>
    inlineTables(program.module, new Data(program.image, true), helpSlotsIn(variable));
  const lastName = ({ options }) => options.at(-1).names.at(-1);

  test("a command's options may be a list of lists", () => {
    expect(namesOf(treeAt('grouped').options)).toBe('-a,--all -l,--long -r,--raw -w,--wide -z,--zero');
  });

  test('a command without subcommands has only the nearest list', () => {
    expect(namesOf(treeAt('lone').options)).toBe('-w,--wide -z,--zero');
  });

  test('letters alone do not make options', () => {
    expect(treeAt('no_options')).toBeUndefined();
  });

  test('descriptions may be in structs that point to the options', () => {
    expect(descriptionsOf(treeAt('help_apart').options)).toEqual([
      '--quiet: Be quiet',
      '--force: Use force',
      '--watch: Keep watch',
    ]);
  });

  test('commands that lead back to themselves are cut, with a gap', () => {
    const { subcommands, gaps } = treeAt('endless');
    expect(subcommands[0].subcommands[0].name).toBe('left');
    expect(gaps).toContainEqual({
      cause: 'cut-short',
      lacks: 'subcommands',
      text: 'reading its table of commands stopped at the limit of 2000 commands',
    });
  });

  test('described names are options only where no field has evident ones, and lines of text never are', () => {
    const data = new Data(program.image, true);
    const optionsOf = (offsets) => namesOf(optionsOfCommands(data, [program.addressOf('fields')], offsets).options[0]);
    expect(optionsOf([0, 2 * WORD])).toBe('--depth --width');
    expect(optionsOf([0, 2 * WORD, 4 * WORD])).toBe('-w,--wide -z,--zero');
  });

  test('an array starts where a list in the data says', () => {
    expect(namesOf(tables('unmentioned')[0].options)).toBe('-h,--help -f,--fast -s,--slow -n,--now');
  });

  test('lists of pointers to neighbouring structs count too, unless they lack letters or have another --help', () => {
    const [{ options }] = pointedTables(new Data(program.image, true), helpSlotsIn('pool'));
    expect(options.map(({ names }) => names[1]).join(' ')).toBe('--help --all --long --raw --fast --slow --now --wide');
  });

  test('arrays that lie end to end are cut where code mentions a start, and not at a single row or a string', () => {
    expect(tables().map((table) => `${table.options.length} to ${lastName(table)}`)).toEqual([
      '5 to --split',
      '4 to --tiny',
      '5 to --jobs',
      '6 to --e1',
    ]);
  });

  test("a table is a subcommand's after its usage line, and the program's if it is the largest with --version", () => {
    const { main, subcommands } = ownersOf(program.module, 'tool', tables());
    expect(lastName(main)).toBe('--jobs');
    expect([...subcommands].map(([name, table]) => [name, lastName(table)])).toEqual([['build', '--split']]);
  });
});
