import { describe, expect, test } from 'vitest';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { BUILDS, build, offered } from './builds.js';

function commandsOf({ subcommands }) {
  return Object.fromEntries(subcommands.map((each) => [each.name, spellings(each).join(' ')]));
}

describe.each(Object.entries(BUILDS))('built with %s', (_, how) => {
  test('a chain of comparisons', async () => {
    const spec = await specOf(build('compare', how));
    expect(spellings(spec).join(' ')).toBe('--mode= --output= --verbose -name= -v -xy');
    expect(optionNamed(spec, '--output').separate).toBe(true);
    expect(optionNamed(spec, '--mode').separate).toBeUndefined();
  });

  test('a switch on the letter after the dash', async () => {
    expect(await offered(build('letters', how))).toBe('-a -b -c -e -f= -h');
  });

  test("the program's own array of structs", async () => {
    const spec = await specOf(build('struct-array', how));
    expect(spec.options.map(({ names }) => names.join(','))).toEqual(
      '-a,--append -b,--block-size -c,--count --dry-run --e1 --e2 --e3 --e4 --e5 --e6'.split(' '),
    );
    expect(optionNamed(spec, '--count').description).toBe('print only totals');
  });

  test.each([
    ['a table', [], ''],
    ['a table, after global options', ['-DGLOBAL_OPTIONS'], '-C='],
    ['a chain', ['-DCHAIN'], ''],
    ['a chain, after global options', ['-DCHAIN', '-DGLOBAL_OPTIONS'], '-C='],
  ])('subcommands from %s', async (_, flags, global) => {
    const spec = await specOf(build('commands', how, flags));
    expect(spellings(spec).join(' ')).toBe(global);
    expect(commandsOf(spec)).toEqual({ add: '--force -f', list: '-n=', status: '' });
    if (!flags.includes('-DCHAIN')) expect(spec.subcommands[0].description).toBe('add an item');
  });

  test('values from the list beside an option name', async () => {
    const spec = await specOf(build('argmatch', how));
    expect(spec.options.map(({ values }) => values)).toEqual([
      ['always', 'never', 'auto'],
      ['name', 'size'],
      undefined,
    ]);
  });
});
