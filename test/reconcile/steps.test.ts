import { describe, expect, test } from 'vitest';
import { reconcile } from '../../src/reconcile/reconcile.js';
import { account, command, each, offered, option } from './support.js';

/** The same accounts as those of the program, and of a subcommand of a subcommand. */
function atEachDepth(accounts) {
  const nested = accounts.map(({ options, ...rest }) => ({
    ...rest,
    options: [],
    subcommands: [command('a', [], { subcommands: [command('b', options, { coverage: rest.coverage })] })],
  }));
  const top = offered(reconcile(accounts));
  expect(offered(reconcile(nested).subcommands[0].subcommands[0])).toBe(top);
  return top;
}

describe('what the documentation leaves out', () => {
  const compared = account('code', each('-a -b -c -d -e --debug-dump', { needsDocumenting: 'option' }));

  test.each([
    ['most are documented', '-a -b -c -d -e', '-a -b -c -d -e'],
    ['a full manual has none of them', '-k -l -m -n -o -p -q -r -s -t', '-k -l -m -n -o -p -q -r -s -t'],
    ['they are a documented name cut short, or with another dash', '-debug-dump', '-a -b -c -e -debug-dump'],
    ['few are documented', '-a', '-a -b -c -d -e --debug-dump'],
    ['one only abbreviates a documented name', '--debug-dump-all', '-a -b -c -d -e --debug-dump-all'],
  ])('is hidden from hand-parsed options when %s', (_, documented, expected) => {
    expect(atEachDepth([compared, account('help', each(documented))])).toBe(expected);
  });

  test('is hidden where the comparisons are a sliver of what is documented', () => {
    const documented = ['-a', ...Array.from({ length: 20 }, (_, at) => `--name${at}`)].join(' ');
    expect(atEachDepth([compared, account('help', each(documented))])).toBe(documented);
  });

  test('spares --help and --version', () => {
    const usual = account('code', each('-a -b -c --help --secret', { needsDocumenting: 'option' }));
    expect(atEachDepth([usual, account('help', each('-a -b -c'))])).toBe('-a -b -c --help');
  });

  test('a mention anywhere in the program counts as documentation', () => {
    expect(atEachDepth([{ ...compared, mentions: new Set(['-a', '-b', '-c']) }])).toBe('-a -b -c');
  });

  test('is offered where the parser says what is hidden', () => {
    expect(atEachDepth([account('table', each('-a -b -c -d')), account('man', each('-a -b -c'))])).toBe('-a -b -c -d');
  });

  test('is hidden if it is a second spelling', () => {
    const spelled = ['--help -?', '--by-file --by_file', '--all -all', '--dry-run --dry_run'];
    const options = spelled.map((names) => option(names, { needsDocumenting: 'spellings' }));
    const mentions = new Set(['--dry_run']);
    expect(atEachDepth([account('code', options, [], { mentions })])).toBe(
      '--help --by-file --all --dry-run --dry_run',
    );
  });

  test('is hidden if it is the negation of a documented flag', () => {
    const negations = each('--no-fast --no-loud --no-tidy', { needsDocumenting: 'negation' });
    const mentions = new Set(['--fast', '--loud', '--no-loud']);
    expect(atEachDepth([account('table', negations, [], { mentions })])).toBe('--no-loud --no-tidy');
  });

  test('is hidden if it is a long alias of a documented name', () => {
    const options = ['-i --increment --inc', '--reverse --rev'].map((names) =>
      option(names, { needsDocumenting: 'names' }),
    );
    const mentions = new Set(['--increment']);
    expect(atEachDepth([account('code', options, [], { mentions })])).toBe('-i --increment --reverse --rev');
  });

  test('is hidden without any documentation if it needs a mention', () => {
    const negations = account('table', each('--no-fast --no-loud', { needsDocumenting: 'mention' }));
    expect(atEachDepth([negations])).toBe('');
    expect(atEachDepth([negations, account('help', each('--no-loud'))])).toBe('--no-loud');
  });
});

test('a table that hides most of what is documented is offered that', () => {
  const table = account('table', each('-a -b -c', { hidden: true }));
  expect(atEachDepth([table, account('help', each('-a -b'))])).toBe('-a -b');
  expect(atEachDepth([table, account('help', each('-a'))])).toBe('');
});

describe('open dashes', () => {
  const open = (more) => account('code', each('-d -debug -fast -quiet -slow', { dashesOpen: true }), [], more);

  test('follow a list of options', () => {
    expect(atEachDepth([open(), account('help', each('--debug -fast'))])).toBe('-d --debug -fast -quiet -slow');
  });

  test('follow the style of most names', () => {
    expect(atEachDepth([open({ mentions: new Set(['--debug', '--fast']) })])).toBe('-d --debug --fast --quiet --slow');
  });

  test('follow a single mention only where the parser takes both', () => {
    const mentions = new Set(['--debug']);
    expect(atEachDepth([open({ mentions })])).toBe('-d -debug -fast -quiet -slow');
    expect(atEachDepth([open({ mentions, traits: { eitherDashes: true } })])).toBe('-d --debug -fast -quiet -slow');
  });
});

test('traits reach each option, also one that only a text lists, and an option may override them', () => {
  const own = option('--all', { traits: { afterSubcommand: true } });
  const traits = { clusters: false, afterSubcommand: false };
  const spec = reconcile([account('code', [own], [command('a', each('-f'))], { traits }), account('man', each('-q'))]);
  expect([...spec.options, ...spec.subcommands[0].options].map((it) => it.traits)).toEqual([
    { clusters: false, afterSubcommand: true },
    traits,
    traits,
  ]);
  expect(spec.traits).toBeUndefined();
});

describe('an inner program', () => {
  const inner = [account('table', each('-a -b'), [command('log', each('-n'))])];
  const stale = account('man', each('-a --removed'), [command('log', each('--gone'))]);
  const wrapped = (words) => ({ role: 'wrapped', words, origin: 'inner', evidence: inner });

  test('stays whole behind a wrapper, at every depth', () => {
    const spec = reconcile([wrapped([]), stale]);
    expect([offered(spec), offered(spec.subcommands[0])]).toEqual(['-a -b', '-n']);
    expect(offered(reconcile([wrapped(['-a', 'log']), stale]))).toBe('-n');
  });

  test('stays whole as a subcommand', () => {
    const spec = reconcile([{ role: 'subcommand', name: 'log', origin: 'inner', evidence: inner }, stale]);
    expect(offered(spec.subcommands[0])).toBe('-a -b');
  });

  test('does not rule out the options that its wrapper picks out by hand', () => {
    expect(offered(reconcile([account('code', each('--own')), wrapped([])]))).toBe('--own -a -b');
  });
});
