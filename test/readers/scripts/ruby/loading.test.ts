import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { machine, offered, offeredBy, sorted } from '../support.js';

const RUBY = '#!/usr/bin/env ruby\n';
const parsing = (name) => `require 'optparse'\nOptionParser.new { |o| o.on('--${name}') }.parse!(ARGV)`;
const cli = (name) => `module Shop\n  class CLI\n    def self.start\n${parsing(name)}\n    end\n  end\nend\n`;
const only = (name) => sorted(`--${name} --help`);

const STUB = `${RUBY}require 'rubygems'
version = ">= 0.a"
if ARGV.first && Gem::Version.correct?(ARGV.first[/_(.*)_/, 1])
  version = ARGV.shift
end
load Gem.activate_bin_path('shop', 'tool', version)
`;

/** The files of one version of the gem `shop`, whose one option is `name`. */
function gem(home, version, name) {
  return {
    [`${home}/specifications/shop-${version}.gemspec`]: 's.bindir = "exe".freeze\ns.require_paths = ["lib".freeze]\n',
    [`${home}/gems/shop-${version}/exe/tool`]: `${RUBY}require 'shop'\nShop::CLI.start\n`,
    [`${home}/gems/shop-${version}/lib/shop.rb`]: `module Shop\n  autoload :CLI, 'shop/front'\nend\n`,
    [`${home}/gems/shop-${version}/lib/shop/front.rb`]: cli(name),
  };
}

test.each([
  ['require_relative', `require_relative '../lib/shop'`],
  ['$LOAD_PATH', `$:.unshift File.expand_path('../../lib', __FILE__)\nrequire 'shop'`],
  ['Pathname', `load Pathname.new(__dir__).parent.join('lib/shop.rb').to_s`],
  ['a glob', `Dir[File.join(__dir__, '..', 'lib', '**', '*.rb')].sort.each { |file| require file }`],
  [
    'a second try',
    `begin\n  require 'shop'\nrescue LoadError\n  $LOAD_PATH << "#{__dir__}/../lib"\n  require 'shop'\nend`,
  ],
])('a library is found by %s', async (_, line) => {
  expect(await offeredBy({ 'bin/tool': `${RUBY}${line}\nShop::CLI.start\n`, 'lib/shop.rb': cli('a1') })).toBe(
    only('a1'),
  );
});

test.each(['RUBYLIB', 'GEM_HOME', 'GEM_PATH'])('%s is consulted', async (variable) => {
  const program = `${RUBY}require 'shop'\nShop::CLI.start\n`;
  const { root, environment, read } = machine({
    'bin/tool': program,
    'there/shop.rb': cli('a1'),
    ...gem('there', '1.0', 'a1'),
  });
  expect(offered((await read('bin/tool')).spec)).toBe('');
  environment.variables[variable] = join(root, 'there');
  expect(offered((await read('bin/tool')).spec)).toBe(only('a1'));
});

test("a gem's stub leads to its newest version", async () => {
  expect(await offeredBy({ 'bin/tool': STUB, ...gem('.', '1.9.0', 'old'), ...gem('.', '1.10.0', 'new') })).toBe(
    only('new'),
  );
});

test("a Ruby of the user's own has its own gems, also behind the shell lines of a stub that can be moved", async () => {
  const start = `#!/bin/sh\n# -*- ruby -*-\n_=_\\\n=begin\nbindir="\${0%/*}"\nexec "$bindir/ruby" "-x" "$0" "$@"\n=end\n`;
  const files = { 'v/bin/ruby': '', 'v/lib/ruby/3.4.0/set.rb': '', 'v/bin/tool': start + STUB };
  expect(await offeredBy({ ...files, ...gem('v/lib/ruby/gems/3.4.0', '1.0', 'a1') }, 'v/bin/tool')).toBe(only('a1'));
});

test.each(['v/bin/ruby', 'bin/ruby'])('a stub that picks its Ruby in a variable finds %s', async (ruby) => {
  const choice = 'ruby="$bindir/ruby"\nif [ ! -f "$ruby" ]; then\n  ruby="ruby"\nfi';
  const start = `#!/bin/sh\n_=_\\\n=begin\nbindir="\${0%/*}"\n${choice}\nexec "$ruby" "-x" "$0" "$@"\n=end\n`;
  const library = ruby.replace('bin/ruby', 'lib/ruby');
  const files = { [ruby]: '', [`${library}/3.4.0/set.rb`]: '', 'v/bin/tool': start + STUB };
  expect(await offeredBy({ ...files, ...gem(`${library}/gems/3.4.0`, '1.0', 'a1') }, 'v/bin/tool')).toBe(only('a1'));
});

test('a Bundler binstub leads to the version in the lock file', async () => {
  const files = {
    'bin/tool': `${RUBY}require 'bundler/setup'\nload Gem.bin_path('shop', 'tool')\n`,
    'Gemfile.lock': 'GEM\n  specs:\n    shop (1.0)\n',
  };
  expect(await offeredBy({ ...files, ...gem('.', '1.0', 'locked'), ...gem('.', '2.0', 'new') })).toBe(only('locked'));
});

test.each([
  ['is named after the constant', `require 'shop/cli'`, 'shop/cli.rb'],
  ['has another name, and is required by another file', `require 'shop/all'`, 'shop/front.rb'],
  ['is not required at all, as with Zeitwerk', '', 'shop/cli.rb'],
])('a file that %s is loaded when it is needed, and others are not read', async (_, line, path) => {
  const { read } = machine({
    'bin/tool': `${RUBY}$:.unshift "#{__dir__}/../lib"\nrequire 'shop'\nShop::CLI.start\n`,
    'lib/shop.rb': `require 'other/unused'\n${line}\nmodule Shop; end\n`,
    'lib/shop/all.rb': `require_relative 'front'\n`,
    'lib/other/unused.rb': '',
    [`lib/${path}`]: cli('a1'),
  });
  const { spec, inputs } = await read('bin/tool');
  expect(offered(spec)).toBe(only('a1'));
  const subjects = inputs.map(([, subject]) => subject.replace(/.*\/lib\//, ''));
  expect(subjects).toContain(path);
  expect(subjects).not.toContain('other/unused.rb');
});

test('a copy of a library in the namespace of the program is known', async () => {
  const files = {
    'bin/tool': `${RUBY}require_relative '../lib/shop/thor'\nmodule Shop\n  class CLI < Thor\n    class_option :a1\n  end\nend\nShop::CLI.start\n`,
    'lib/shop/thor.rb': 'module Shop; class Thor; def method_option; end; def subcommand_classes; end; end; end\n',
  };
  expect(await offeredBy(files)).toBe(sorted('--a1= -h --help'));
});

test.each([
  [`exec 'inner', '-x', *ARGV`],
  [`system("inner #{ARGV.join(' ')}")`],
  [`exec(RbConfig.ruby, File.join(__dir__, 'inner'), *ARGV)`],
])('%s hands the arguments on', async (line) => {
  expect(await offeredBy({ 'bin/tool': RUBY + line, 'bin/inner': RUBY + parsing('a1') })).toBe(only('a1'));
});

test('nothing is run', async () => {
  const { root, read } = machine({
    'bin/tool': `${RUBY}File.write('@@/a', '')\n\`touch @@/a\`\nsystem('touch', '@@/a')\n${parsing('a1')}`,
  });
  expect(offered((await read('bin/tool')).spec)).toBe(only('a1'));
  expect(existsSync(join(root, 'a'))).toBe(false);
});
