import { expect, test } from 'vitest';
import { allModels } from '../../../../src/readers/scripts/ruby/core/classes.js';
import { machine } from '../support.js';

const VALUES = [
  'nil',
  'unknown',
  '-3',
  '2.5',
  '1e99',
  "'a(['",
  '"-#{unknown}"',
  ':s',
  '[]',
  "[1, ['a'], nil]",
  '{ a: 1 }',
  '/(/',
  '(1..)',
  'ARGV',
  'ARGV[0]',
  'self',
  'Class.new',
  'proc { }',
];

/** An instance of each class that `new` does not make. */
const INSTANCES = {
  Kernel: 'self',
  Module: 'Class.new',
  Numeric: '3',
  NilClass: 'nil',
  String: "'a b'",
  Symbol: ':a',
  Array: "['a', [1, 2], nil]",
  Hash: '{ a: 1 }',
  Range: '(1..3)',
  Proc: 'proc { |a| a }',
  Regexp: '/a/',
  MatchData: "/(a)/.match('a')",
  ARGV: 'ARGV.dup',
  argument: 'ARGV[0]',
};

const argumentLists = [
  '',
  ...VALUES.flatMap((value, at) => [value, `${value}, ${VALUES.at((at * 7) % VALUES.length)}, ${value}`]),
];

/** A function that calls a method in each of these ways. Names that share an implementation are called once. */
function callsOf(receiver, methods = new Map()) {
  const names = [...new Map([...methods].map(([name, body]) => [body, name])).values()];
  return names.map((name) =>
    argumentLists.map((list) => `proc { (${receiver}).send(:"${name}", ${list}) { |a, b| a } }.call`).join('\n'),
  );
}

test.each(Object.entries(allModels()).filter(([name]) => /^[A-Z]|^argument$/.test(name)))(
  'the methods of %s survive arguments of any kind',
  async (name, { instance, singleton }) => {
    const bodies = [...callsOf(INSTANCES[name] ?? `${name}.new`, instance), ...callsOf(name, singleton)];
    const { read } = machine(Object.fromEntries(bodies.map((body, at) => [`${at}.rb`, body])));
    for (const [at, body] of bodies.entries()) {
      const { error = '', warning = '' } = await read(`${at}.rb`);
      expect(
        `${error}${warning}`.replace(/.*(?:stopped at the limit|could not be followed).*/, ''),
        body.slice(0, 80),
      ).toBe('');
    }
  },
);
