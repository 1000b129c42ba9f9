import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mergeFindings } from '../../src/reconcile/merge.js';
import { RANKS } from '../../src/spec/model.js';
import { isOptionName } from '../../src/spec/text.js';
import { optionNamed, spellings } from '../support/options.js';

const option = (names, details = {}) => ({ names: names.split(' '), ...details });
const command = (name, options = [], details = {}) => ({ name, options, subcommands: [], ...details });
const finding = (rank, options, subcommands = []) => ({
  rank,
  origin: rank,
  options: options.map((each) => ({ source: rank, ...each })),
  subcommands,
});

describe('options', () => {
  test('prose describes a table, but adds no name and changes no argument', () => {
    const spec = mergeFindings([
      finding('man', [
        option('-w --width', { argument: 'optional', argumentName: 'COLS', description: 'Set width', separate: true }),
        option('--gone', { description: 'Removed long ago' }),
      ]),
      finding('table', [option('-w --width', { argument: 'required' })]),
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
    expect(spellings(mergeFindings([finding('table', []), finding('help', [option('-a')])]))).toEqual(['-a?']);
  });

  test('prose adds names and arguments to what code shows in part', () => {
    const spec = mergeFindings([
      finding('code', [option('--root')]),
      finding('help', [
        option('-r --root', { argument: 'required', separate: true }),
        option('-q', { argument: 'none' }),
      ]),
    ]);
    expect(spellings(spec)).toEqual(['--root=', '-q', '-r=']);
    expect(optionNamed(spec, '-r')).toMatchObject({ names: ['--root', '-r'], separate: true, source: 'code' });
  });

  test('spellings that differ in their argument stay apart, and only one that takes it gets values', () => {
    const spec = mergeFindings([
      finding('table', [option('-F', { argument: 'none' }), option('--classify', { argument: 'optional' })]),
      finding('help', [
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

  test('each detail comes from the best rank that has it', () => {
    const spec = mergeFindings([
      finding('man', [option('--sort', { description: 'Long', argumentName: 'WORD', values: ['size'] })]),
      finding('help', [option('--sort', { description: 'Short' })]),
      finding('table', [option('--sort', { argument: 'required', values: ['size', 'time'] })]),
    ]);
    expect(spec.options[0]).toMatchObject({ description: 'Short', argumentName: 'WORD', values: ['size', 'time'] });
  });

  test("a letter that means something else in the prose is not given that meaning's description", () => {
    const spec = mergeFindings([
      finding('table', [option('-d --delete'), option('-s --strip')]),
      finding('help', [
        option('-d --debug', { description: 'Debug' }),
        option('-s', { description: 'Silent' }),
        option('-s --strip', { description: 'Strip' }),
      ]),
    ]);
    expect(spec.options.map(({ description }) => description)).toEqual([undefined, 'Strip']);
  });

  test('a long option is described whether the prose gives it one dash or two', () => {
    const spec = mergeFindings([
      finding('table', [option('--term')]),
      finding('man', [option('-term', { description: 'Terminal' })]),
    ]);
    expect(spec.options).toMatchObject([{ names: ['--term'], description: 'Terminal' }]);
  });

  test('a hidden option stays hidden', () => {
    const spec = mergeFindings([finding('code', [option('--x', { hidden: true })]), finding('man', [option('--x')])]);
    expect(spellings(spec)).toEqual([]);
  });
});

describe('subcommands', () => {
  test('are merged by name at every depth, with the rank of their finding', () => {
    const { options, subcommands } = mergeFindings([
      finding('table', [], [command('add', [option('-f')]), command('key', [], { subcommands: [command('list')] })]),
      finding(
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

  test('may come from prose when the table has options only', () => {
    const spec = mergeFindings([finding('table', [option('-v')]), finding('man', [], [command('up'), command('a b')])]);
    expect(spec.subcommands.map(({ name }) => name)).toEqual(['up']);
  });
});

test('whatever is found, names are valid and unique, texts are clean, and the findings are left unchanged', () => {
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
  const findings = fc.array(fc.tuple(fc.constantFrom(...RANKS), fc.array(anyOption)).map((each) => finding(...each)));
  fc.assert(
    fc.property(findings, (found) => {
      const before = JSON.stringify(found);
      const { options } = mergeFindings(found);
      const names = options.flatMap((each) => each.names);
      expect(names).toEqual([...new Set(names)].filter(isOptionName));
      const texts = options.flatMap((each) => [each.description, each.argumentName, each.values].flat());
      for (const each of texts) expect(each ?? 'absent').toMatch(/^[^\p{C}]+$/u);
      expect(JSON.stringify(found)).toBe(before);
    }),
    { seed: 5 },
  );
});
