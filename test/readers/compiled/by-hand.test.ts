import { describe, expect, test } from 'vitest';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { BUILDS, build } from './builds.js';
import { refusedBy, says } from './refusals.js';

function commandsOf({ subcommands }) {
  return Object.fromEntries(subcommands.map((each) => [each.name, spellings(each).join(' ')]));
}

/** Builds a fixture. One build of each is also run, with all that TAB inserts. */
async function acceptedSpecOf(fixture, how, flags = []) {
  const program = build(fixture, how, flags);
  if (how === BUILDS['gcc -O2']) {
    // With global options, that fixture also gives up on a line that names no subcommand.
    const refused = says(
      flags.includes('-DGLOBAL_OPTIONS') ? /invalid|unrecognized/ : /bad arguments|invalid|unrecognized/,
    );
    expect(await refusedBy(program, refused, { env: { OTHER: '' } })).toEqual([]);
  }
  return specOf(program);
}

describe.each(Object.entries(BUILDS))('built with %s', (_, how) => {
  test('a chain of comparisons', async () => {
    const spec = await acceptedSpecOf('compare', how);
    expect(spellings(spec).join(' ')).toBe('--mode= --output= --verbose -name= -v -xy');
    expect(optionNamed(spec, '--output').separate).toBe(true);
    expect(optionNamed(spec, '--mode').separate).toBeUndefined();
  });

  test('a switch on the letter after the dash', async () => {
    const spec = await acceptedSpecOf('letters', how);
    expect(spellings(spec).join(' ')).toBe('-a -b -c -e -f= -h');
    expect(optionNamed(spec, '-a').traits.clusters).toBe(false);
  });

  test('a loop over the letters of a word', async () => {
    const spec = await acceptedSpecOf('letter-loop', how);
    expect(spec.options.flatMap(({ names }) => names).sort()).toEqual(['-a', '-l', '-x']);
    // An optimizer can hide the loop, and then no cluster is offered.
    if (how.includes('-O0')) expect(spec.options.map(({ traits }) => traits.clusters)).toEqual([true, true, true]);
  });

  test("the program's own array of structs", async () => {
    const spec = await acceptedSpecOf('struct-array', how);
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
    const spec = await acceptedSpecOf('commands', how, flags);
    expect(spellings(spec).join(' ')).toBe(global);
    if (global) expect(optionNamed(spec, '-C').traits.afterSubcommand).toBe(false);
    expect(commandsOf(spec)).toEqual({ add: '--force -f', list: '-n=', status: '' });
    if (!flags.includes('-DCHAIN')) expect(spec.subcommands[0].description).toBe('add an item');
  });
});
