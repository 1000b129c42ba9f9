import { describe, expect, test } from 'vitest';
import { machine, offered, sorted, subcommandsOf } from '../support.js';

const read = (body) => machine({ tool: `#!/usr/bin/env ruby\nrequire 'optparse'\n${body}\n` }).read('tool');

/** The options that `body` adds to the parser `o`. */
async function addedBy(body) {
  const { spec } = await read(`o = OptionParser.new\n${body}\no.parse!`);
  return offered(spec)
    .replace(/--help ?/, '')
    .trim();
}

describe('a parser is found through', () => {
  test.each([
    ['instance_eval', `o.instance_eval { on('--a1') }`, '--a1'],
    ['send and method objects', `o.send(:on, '--a1'); %w[--a2].each(&o.method(:on))`, '--a1 --a2'],
    ['yield, and a block that is passed on', `def a(&b) = c(&b)\ndef c = yield('--a1')\na { |x| o.on(x) }`, '--a1'],
    [
      'keyword arguments and splats',
      `def a(o, *r, k: '--a2', **h) = o.on(*r, k, h[:z])\na(o, '-a', z: '--a3')`,
      '-a --a2 --a3',
    ],
    [
      'super, prepend and singleton classes',
      `class A; class << self; def n = ['--a1']; end; end
       module M; def n = super + ['--a2']; end
       class B < A; singleton_class.prepend(M); def self.n = super << '--a3'; end
       B.n.each { o.on(_1) }`,
      '--a1 --a2 --a3',
    ],
    [
      'the hooks of mixins and subclasses',
      `module M; ALL = []; def self.included(c) = c.extend(C); module C; def flag(n) = ALL << n; end; end
       class A; include M; def self.inherited(c) = flag(c.name.downcase); end
       class Fast < A; flag :slow; end
       M::ALL.each { |n| o.on("--#{n}") }`,
      '--fast --slow',
    ],
    [
      'define_method and method_missing',
      `class A; define_method(:a) { |o| o.on('--a1') }; def method_missing(n, o) = o.on("--#{n}"); end
       A.new.a(o); A.new.a2(o)`,
      '--a1 --a2',
    ],
    [
      'tables, structures and regular expressions',
      `Row = Struct.new(:name, :on)
       { DryRun: true, Off: false }.map { |k, v| Row.new(k, v) }.select(&:on).each do |r|
         o.on('--' + r.name.to_s.gsub(/(?<=.)([A-Z])/, '-\\1').downcase)
       end`,
      '--dry-run',
    ],
    ['a string that is changed in place', `n = +'--a'; n << 'b' << 'c'; n.sub!('b', 'x'); o.on(n)`, '--axc'],
    ['next and break', `%w[a1 a2 a3 a4].each { |n| next if n == 'a1'; break if n == 'a3'; o.on("--#{n}") }`, '--a2'],
    ['both arms of an unknown test', `if ENV['X'] then o.on('--a1') else o.on('--a2') end`, '--a1 --a2'],
    [
      'only the arm that Linux takes',
      `o.on('--a1') if RUBY_PLATFORM =~ /mingw/ || defined?(JRUBY_VERSION); o.on('--a2') if 0`,
      '--a2',
    ],
    [
      'the handler of an option that the program gives itself',
      `ARGV.unshift('--format=html'); o.on('--format=F') { |f| o.on("--#{f}-title") }; o.on('--a1') { o.on('--a2') }`,
      '--format= --html-title --a1',
    ],
    ['the code before a syntax error', `o.on('--a1'); o.parse!\nend end (`, '--a1'],
  ])('%s', async (_, body, names) => expect(await addedBy(body)).toBe(sorted(names)));
});

describe('subcommands are found', () => {
  const parser = (name) => `OptionParser.new { |o| o.on('--${name}') }.parse!`;
  test.each([
    ['by case', `case ARGV.shift\nwhen 'add' then ${parser('a1')}\nwhen 'drop' then ${parser('d1')}\nend`],
    ['by a pattern', `case ARGV\nin ['add', *] then ${parser('a1')}\nin ['drop', *] then ${parser('d1')}\nend`],
    [
      'by the names of methods',
      `def do_add = ${parser('a1')}\ndef do_drop = ${parser('d1')}\nsend("do_#{ARGV.shift}")`,
    ],
    [
      'in a table of classes',
      `class A; def run(words) = ${parser('a1')}(words); end
       class D; def run(words) = ${parser('d1')}(words); end
       name, *rest = ARGV
       { add: A, drop: D }[name.to_sym].new.run(rest)`,
    ],
  ])('%s', async (_, body) => {
    const { spec } = await read(body);
    expect(offered(spec)).toBe('');
    expect(subcommandsOf(spec)).toEqual({ add: sorted('--a1 --help'), drop: sorted('--d1 --help') });
  });

  test('with the one that gets a line which starts with an option', async () => {
    const { spec } = await read(`def add = ${parser('a1')}\ndef drop = ${parser('d1')}
      name = ARGV.empty? || ARGV.first =~ /^-/ ? 'add' : ARGV.shift
      case name when 'add' then add when 'drop' then drop end`);
    expect(offered(spec)).toBe(sorted('--a1 --help'));
    expect(subcommandsOf(spec)).toEqual({ add: sorted('--a1 --help'), drop: sorted('--d1 --help') });
  });

  test('but not in what a file is compared with', async () => {
    const { spec } = await read(`${parser('a1')}\nfile = ARGV.first\n{ 'erb' => 1, 'haml' => 2 }[file]`);
    expect(spec.subcommands).toEqual([]);
  });

  test('but not in a single word that is singled out', async () => {
    expect((await read(`exit if ARGV[0] == 'help'\n${parser('a1')}`)).spec.subcommands).toEqual([]);
  });
});

test('beside a parser, only a comparison that uses its word up is an option', async () => {
  const body = `warn 'gone' if ARGV.include?('--old'); ARGV.delete('--debug'); exit if ARGV.include?('--about'); o.on('--a1')`;
  expect(await addedBy(body)).toBe(sorted('--a1 --about? --debug?'));
});

test('a parser that is built on first use keeps its options', async () => {
  const body = `NAMES = ['--a1']
    def parser = @parser.nil? ? @parser = OptionParser.new.on(NAMES.shift) : @parser
    parser if ENV['X']
    parser.parse!`;
  expect(offered((await read(body)).spec)).toBe(sorted('--a1 --help'));
});

test('a parser that gets an emptied ARGV is not that of the program', async () => {
  const body = `OptionParser.new.on('--a1').parse!(ARGV)\nARGV.clear\nOptionParser.new.on('--a2').parse!(ARGV)`;
  expect(offered((await read(body)).spec)).toBe(sorted('--a1 --help'));
});

test.each([
  ['a name is unknown', `o.on("--#{ENV['X']}")`],
  ['unknown code is given the parser', 'Plugin.add_to(o)'],
])('the table is partial if %s', async (_, body) => {
  const { spec } = await read(`o = OptionParser.new\no.on('--a1')\n${body}\no.parse!`);
  expect(offered(spec)).toBe(sorted('--a1 --help'));
  expect(spec.coverage).not.toBe('whole');
});

describe('hostile source ends, and spares the parser', () => {
  test.each([
    ['an endless loop', 'loop { }\nx = 0\nx += 1 while true'],
    ['endless recursion', 'def a = a + a\ndef b = a\nb'],
    ['a text that doubles', `def a = b\ndef b; s = 'x'; 60.times { s += s }; end\na`],
    ['a list that holds itself', 'a = []; a << a; a.flatten; a.join; a == [a]'],
    ['backtracking', `'${'a'.repeat(60)}!' =~ /^(a+)+$/`],
    [
      'classes that are their own ancestors',
      'module A; end; module B; include A; end; module A; include B; end; class C; include A; end; class C < C; end; C.new.x',
    ],
  ])('%s', async (_, body) => expect(await addedBy(`${body}\no.on('--a1')`)).toBe('--a1'));

  test('nesting that is too deep is reported, and the next script is read', async () => {
    const { notes, error } = await read(`${'['.repeat(50_000)}${']'.repeat(50_000)}`);
    expect([error, ...notes].join()).toMatch(/nested too deeply/);
    expect(await addedBy(`o.on('--a1')`)).toBe('--a1');
  });

  test('a budget that runs out is reported', async () => {
    const { error } = await read('60.times { 60.times { 60.times { 1 } } }');
    expect(error).toMatch(/stopped at the limit/);
  });
});

test('a long table is read to its end', async () => {
  const lines = Array.from({ length: 2000 }, (_, at) => `o.on('--a${at}')`);
  expect((await addedBy(lines.join('\n'))).split(' ')).toHaveLength(2000);
});

test('a library notices which of the files that it asks for are missing', async () => {
  const { read } = machine({
    tool: `#!/usr/bin/env ruby\nrequire 'optparse'\nrequire_relative 'extras'\no = OptionParser.new\nextras(o)\no.parse!\n`,
    'extras.rb': `def extras(o)
      $LOAD_PATH << __dir__
      %w[here gone].each do |name|
        require name
      rescue LoadError
        o.on("--without-#{name}")
      end
    end`,
    'here.rb': '',
  });
  expect(offered((await read('tool')).spec)).toBe(sorted('--without-gone --help'));
});
