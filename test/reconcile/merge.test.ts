import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reconcile } from '../../src/reconcile/reconcile.js';
import { isOptionName } from '../../src/spec/text.js';
import { optionNamed, spellings } from '../support/options.js';
import { account, command, option } from './support.js';

describe('options', () => {
  test('prose describes a table, but adds no name and changes no argument', () => {
    const spec = reconcile([
      account('man', [
        option('-w --width', { argument: 'optional', argumentName: 'COLS', description: 'Set width', separate: true }),
        option('--gone', { description: 'Removed long ago' }),
      ]),
      account('table', [option('-w --width', { argument: 'required' })]),
    ]);
    expect(spec.options).toStrictEqual([
      {
        names: ['-w', '--width'],
        argument: 'required',
        argumentName: 'COLS',
        description: 'Set width',
        source: 'table',
      },
    ]);
  });

  test('an empty table does not silence prose', () => {
    expect(spellings(reconcile([account('table', []), account('help', [option('-a')])]))).toEqual(['-a?']);
  });

  test('prose adds names and arguments to what code shows in part', () => {
    const spec = reconcile([
      account('code', [option('--root')]),
      account('help', [
        option('-r --root', { argument: 'required', separate: true }),
        option('-q', { argument: 'none' }),
      ]),
    ]);
    expect(spellings(spec)).toEqual(['--root=', '-q', '-r=']);
    expect(optionNamed(spec, '-r')).toMatchObject({ names: ['--root', '-r'], separate: true, source: 'code' });
  });

  test('spellings that differ in their argument stay apart, and only one that takes it gets values', () => {
    const spec = reconcile([
      account('table', [option('-F', { argument: 'none' }), option('--classify', { argument: 'optional' })]),
      account('help', [
        option('-F --classify', { argument: 'optional', argumentName: 'WHEN', values: ['auto'], description: 'Mark' }),
      ]),
    ]);
    expect(optionNamed(spec, '-F')).toStrictEqual({
      names: ['-F'],
      argument: 'none',
      description: 'Mark',
      source: 'table',
    });
    expect(optionNamed(spec, '--classify')).toMatchObject({ argumentName: 'WHEN', values: ['auto'] });
  });

  test('each detail comes from the most trusted account that has it', () => {
    const spec = reconcile([
      account('man', [option('--sort', { description: 'Long', argumentName: 'WORD', values: ['size'] })]),
      account('help', [option('--sort', { description: 'Short' })]),
      account('table', [option('--sort', { argument: 'required', values: ['size', 'time'] })]),
    ]);
    expect(spec.options[0]).toMatchObject({ description: 'Short', argumentName: 'WORD', values: ['size', 'time'] });
  });

  test("a letter that means something else in the prose is not given that meaning's description", () => {
    const spec = reconcile([
      account('table', [option('-d --delete'), option('-s --strip')]),
      account('help', [
        option('-d --debug', { description: 'Debug' }),
        option('-s', { description: 'Silent' }),
        option('-s --strip', { description: 'Strip' }),
      ]),
    ]);
    expect(spec.options.map(({ description }) => description)).toEqual([undefined, 'Strip']);
  });

  test('a long option is described whether the prose gives it one dash or two', () => {
    const spec = reconcile([
      account('table', [option('--term')]),
      account('man', [option('-term', { description: 'Terminal' })]),
    ]);
    expect(spec.options).toMatchObject([{ names: ['--term'], description: 'Terminal' }]);
  });

  test('a member that merging does not know is kept, on options, operands and commands', () => {
    const extra = { colour: 'red' };
    const add = command('add', [option('-f', extra)], { ...extra, operands: [{ name: 'FILE', ...extra }] });
    const spec = reconcile([account('table', [], [command('add', [option('-f')])]), account('help', [], [add])]);
    expect(spec.subcommands).toMatchObject([{ ...extra, options: [extra], operands: [extra] }]);
  });

  test('a hidden option stays hidden', () => {
    const spec = reconcile([account('code', [option('--x', { hidden: true })]), account('man', [option('--x')])]);
    expect(spellings(spec)).toEqual([]);
  });
});

describe('subcommands', () => {
  test('are merged by name at every depth, with the trust of their account', () => {
    const { options, subcommands } = reconcile([
      account('table', [], [command('add', [option('-f')]), command('key', [], { subcommands: [command('list')] })]),
      account(
        'man',
        [],
        [
          command('add', [option('-f', { description: 'Force' }), option('-z')], { description: 'Add\n files' }),
          command('key', [option('-k')], { subcommands: [command('list', [option('--json')])] }),
          command('gone'),
        ],
      ),
    ]);
    expect(options).toEqual([]);
    expect(subcommands).toMatchObject([
      { name: 'add', description: 'Add files', options: [{ names: ['-f'], description: 'Force' }] },
      { name: 'key', options: [{ names: ['-k'] }], subcommands: [{ name: 'list', options: [{ names: ['--json'] }] }] },
    ]);
  });

  test('are not added again under an alias', () => {
    const { subcommands } = reconcile([
      account('code', [], [command('remove', [], { aliases: ['rm'] })]),
      account('help', [], [command('rm', [option('-f')], { description: 'Remove it' })]),
    ]);
    expect(subcommands).toMatchObject([{ name: 'remove', aliases: ['rm'], description: 'Remove it', options: [{}] }]);
  });

  test('have options that are known, perhaps to be none, or unknown, or not read yet', () => {
    const subcommands = [
      command('some', [option('-f')]),
      command('none', [], { coverage: 'whole' }),
      command('unknown'),
      command('later', [], { coverage: 'unread' }),
    ];
    const coverages = reconcile([account('table', [], subcommands)]).subcommands.map(({ coverage }) => coverage);
    expect(coverages).toEqual(['whole', 'whole', undefined, 'unread']);
  });

  test('may come from prose when the table has options only', () => {
    const spec = reconcile([account('table', [option('-v')]), account('man', [], [command('up'), command('a b')])]);
    expect(spec.subcommands.map(({ name }) => name)).toEqual(['up']);
  });
});

test('whatever is found, names are valid and unique, texts are clean, and the accounts are left unchanged', () => {
  const text = fc.option(fc.string({ unit: fc.constantFrom(...'a .\n\t\x1b[m\x07\u202e😀', '\ud83d') }), {
    nil: undefined,
  });
  const anyOption = fc.record({
    names: fc.array(fc.constantFrom('-a', '-b', '--all', '-all', '--both', '--', 'x', '-\x1b', '--a b')),
    argument: fc.constantFrom(undefined, 'none', 'required'),
    argumentName: text,
    description: text,
    values: fc.array(text.map((value) => value ?? '')),
  });
  const accounts = fc.array(
    fc.tuple(fc.constantFrom('table', 'code', 'help', 'man'), fc.array(anyOption)).map((each) => account(...each)),
  );
  fc.assert(
    fc.property(accounts, (found) => {
      const before = JSON.stringify(found);
      const { options } = reconcile(found);
      const names = options.flatMap((each) => each.names);
      expect(names).toEqual([...new Set(names)].filter(isOptionName));
      const texts = options.flatMap((each) => [each.description, each.argumentName, each.values].flat());
      for (const each of texts) expect(each ?? 'absent').toMatch(/^[^\p{C}]+$/u);
      expect(JSON.stringify(found)).toBe(before);
    }),
    { seed: 5 },
  );
});
