import { describe, expect, test } from 'vitest';
import { atMost, Budget, isWithin, SIDE_LOOK } from '../../src/gaps/budget.js';
import { collectingGaps, withOwnGaps } from '../../src/gaps/notice.js';
import { ask } from '../../src/readers/ask.js';
import { reconcile } from '../../src/reconcile/reconcile.js';
import { warningOf } from '../../src/spec/warning.js';
import { account, command, each, offered } from './support.js';

const WALK = { doing: 'the walk' };
const CUT = { cause: 'cut-short', text: 'the walk stopped at the limit of 3 steps' };
const names = ({ subcommands }) => subcommands.map(({ name, aliases = [] }) => [name, ...aliases].join('|')).join(' ');

describe('a budget', () => {
  const gapsOf = (work) => {
    const gaps = [];
    collectingGaps(gaps, work);
    return gaps;
  };

  test.each([
    ['is used to the last step', () => new Budget(3, WALK).spend(3), []],
    ['runs out', () => new Budget(3, WALK).spend(4), [CUT]],
    ['of a side look runs out', () => new Budget(3, SIDE_LOOK).spend(4), []],
    ['of depth is passed', () => isWithin(4, 3, WALK), [CUT]],
    ['of rows is passed', () => atMost([1, 2, 3, 4], 3, WALK), [CUT]],
  ])('that %s', (_, work, gaps) => expect(gapsOf(work)).toEqual(gaps));

  test('whose work is done loses nothing', () => {
    const budget = new Budget(3, WALK);
    budget.markDone();
    expect(gapsOf(() => expect(budget.spend(4)).toBe(false))).toEqual([]);
  });

  test('reports to its own reading while another is under way', async () => {
    const read = async (steps) => {
      const gaps = [];
      await collectingGaps(gaps, () => Promise.resolve().then(() => new Budget(3, WALK).spend(steps)));
      return gaps;
    };
    expect((await Promise.all([read(4), read(1)])).map(({ length }) => length)).toEqual([1, 0]);
  });

  test('that runs out in a subcommand leaves the program whole', () => {
    const sub = () => withOwnGaps(() => command('add', atMost(each('-f -g -h -i'), 3, WALK)));
    const spec = reconcile(ask('here', () => [account('table', each('-a'), [sub()])]));
    expect([spec.coverage, spec.gaps, spec.subcommands[0].coverage]).toEqual(['whole', undefined, undefined]);
    expect(warningOf(spec)).toBe(`read in part: in the subcommand 'add', ${CUT.text}`);
  });
});

describe('a gap', () => {
  const help = account('help', each('-a -b'));

  test('keeps a table from shutting out the help text', () => {
    expect(offered(reconcile([account('table', each('-a')), help]))).toBe('-a');
    const spec = reconcile([account('table', each('-a'), [], { gaps: [CUT] }), help]);
    expect([offered(spec), spec.coverage, spec.gaps]).toEqual(['-a -b', undefined, [CUT]]);
  });

  test('in details alone is listed, but is no warning', () => {
    const spec = reconcile([account('table', each('-a'), [], { gaps: [{ ...CUT, lacks: 'details' }] }), help]);
    expect([offered(spec), spec.gaps.length, warningOf(spec)]).toEqual(['-a', 1, undefined]);
  });

  test('is made up for by another reader that saw the whole', () => {
    expect(reconcile([account('code', [], [], { gaps: [CUT] }), account('table', each('-a'))]).gaps).toBeUndefined();
  });

  test('of a parser that was not followed is no warning beside a help text, unless that is a scrap', () => {
    const code = account('code', [], [], { gaps: [{ cause: 'parser-not-followed', text: 'it uses argh' }] });
    expect(warningOf(reconcile([code, help]))).toBe('read in part: it uses argh');
    expect(warningOf(reconcile([code, account('help', each('-a -b -c -d -e'))]))).toBeUndefined();
  });

  test('of a language that is not read is no warning beside a full manual page', () => {
    const code = account('code', [], [], { gaps: [{ cause: 'unread-language', text: 'it is Lua' }] });
    expect(warningOf(reconcile([code, account('man', each('-a -b -c -d -e'))]))).toBe('read in part: it is Lua');
    const spec = reconcile([code, account('man', each('-a -b -c -d -e -f -g -i -j -k'))]);
    expect([warningOf(spec), spec.gaps[0].lacks]).toEqual([undefined, 'details']);
  });

  test('of an inner program is that of its wrapper', () => {
    const evidence = [account('table', each('-a'), [], { gaps: [CUT] })];
    expect(reconcile([{ role: 'stand-in', origin: 'inner', evidence }]).gaps).toEqual([CUT]);
  });
});

describe('against the documentation', () => {
  const page = account('man', each('--a1 --a2 --a3 --a4 --a5 --a6 --a7 --a8'));

  test('a parser that explains much of it stays whole', () => {
    expect(offered(reconcile([account('table', each('--a1 --a2 --secret')), page]))).toBe('--a1 --a2 --secret');
  });

  test('a parser that explains little of it is a part', () => {
    const spec = reconcile([account('table', each('--a1')), page]);
    expect([offered(spec), spec.coverage]).toEqual([offered(page), undefined]);
  });

  test("a parser that shares nothing with it is not the program's", () => {
    expect(offered(reconcile([account('table', each('--gc --heap --help')), page]))).toBe(`--help ${offered(page)}`);
  });

  test('options that belong to subcommands are explained', () => {
    const table = account('table', each('--own'), [command('go', page.options)]);
    expect(offered(reconcile([table, page]))).toBe('--own');
  });

  const list = (text) => text.split(' ').map((name) => command(name));

  test("a tree that shares no subcommand with it is a library's", () => {
    const spec = reconcile([account('table', each('--kube'), list('pull push')), account('help', [], list('a b c d'))]);
    expect([offered(spec), names(spec)]).toEqual(['', 'a b c d']);
  });

  test('subcommands that only a list names have a gap, where the others have options of their own', () => {
    const code = account('code', each('-a'), [command('run', each('-w'))]);
    const spec = reconcile([code, account('help', [], list('run add drop'))]);
    expect(spec.subcommands.map(({ gaps }) => gaps?.length)).toEqual([undefined, 1, 1]);
  });
});

describe('words that are dispatched by hand', () => {
  const branch = (word, facts = {}) => ({ word, options: [], subcommands: [], ...facts });
  const read = (...branches) => names(reconcile([account('code', each('-v'), [], { branches })]));
  const chosen = { choosesCode: true };

  test('are subcommands if one has options of its own, or if several choose what runs', () => {
    expect(read(branch('add', { options: each('-f') }), branch('list'))).toBe('add list');
    expect(read(branch('start', chosen), branch('stop', chosen))).toBe('start stop');
  });

  test('are values otherwise', () => {
    expect(read(branch('on'), branch('off', { options: each('-v') }))).toBe('');
    expect(read(branch('help', chosen), branch('version', chosen))).toBe('');
  });

  test('have to look like names', () => {
    expect(read(...['db:seed', 'dry_run', 'true', 'a b', '-x'].map((word) => branch(word, chosen)))).toBe(
      'db:seed dry_run',
    );
  });

  test.each([
    ['rm remove', 'remove|rm'],
    ['i ins install', 'install|i|ins'],
    ['list listen', 'list listen'],
    ['start stop', 'start stop'],
    ['add add-all', 'add add-all'],
  ])('%s, which run the same code, are %s', (words, expected) => {
    expect(read(...words.split(' ').map((word) => branch(word, { ...chosen, code: 1 })))).toBe(expected);
  });

  test('are aliases of the name that their code gives itself', () => {
    const facts = { ...chosen, code: 1, ownName: 'delete' };
    expect(read(branch('erase', facts), branch('delete', facts))).toBe('delete|erase');
  });
});
