import { GNU_TRAITS } from '../../../../spec/traits.js';
import type { Draft } from '../../draft.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { flatten } from '../core/lists.js';
import { tell } from '../language/calls.js';
import type { Call } from '../language/frame.js';
import {
  type Block,
  type Builtin,
  builtins,
  Hash,
  nameOf,
  RubyModule,
  type RubyObject,
  Sym,
  textOf,
  withoutKeywords,
} from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import { addNegatable, choicesIn, type Details, drafting, kindOfType, stateOf } from './declaring.js';

export const OPTION_PARSER_TRAITS = GNU_TRAITS;

const draftOf = drafting('OptionParser', OPTION_PARSER_TRAITS);

const SWITCH = /^(--(?:\[no-\])?[^[\]=\s]*|-[^[-])(.*)$/s;
const STYLES: Record<string, Details['argument']> = { NONE: 'none', REQUIRED: 'required', OPTIONAL: 'optional' };

/** What follows a name says how it takes its value: ` FILE`, `=FILE`, ` [FILE]` also as the next word, `[=FILE]` not. */
function argumentOf(tail: string): Details {
  if (tail.trim() === '') return {};
  const argumentName = tail
    .replace(/^[\s=[<]+/, '')
    .replace(/^([^[]*)\]\s*$/, '$1')
    .replace(/>$/, '');
  const named = nameOf(argumentName) ? { argumentName } : {};
  if (/^\s+\[/.test(tail)) return { ...named, argument: 'optional', traits: { optionalFromNextWord: true } };
  return { ...named, argument: /^=?\[/.test(tail) ? 'optional' : 'required' };
}

/** Adds what `OptionParser#on` is given, in any order: names, a type, the choices and the lines of a description. */
export function addSwitch(draft: Draft, args: readonly Value[], extra: Details = {}): void {
  const names: string[] = [];
  const lines: string[] = [];
  const details: Details = { argument: 'none', ...extra };
  for (const value of args) {
    const [, name, tail = ''] = (typeof value === 'string' && SWITCH.exec(value)) || [];
    if (name) {
      names.push(name);
      Object.assign(details, argumentOf(tail));
    } else if (value instanceof Sym) details.argument = STYLES[value.name] ?? details.argument;
    else if (value instanceof RubyModule)
      Object.assign(details, value.name === 'Array' ? { separator: ',' } : { valueKind: kindOfType(value) });
    else if (Array.isArray(value) || value instanceof Hash)
      details.values = choicesIn([...(details.values ?? []), ...(choicesIn(value) ?? [])]);
    else if (typeof value === 'string' && value.startsWith('=')) Object.assign(details, argumentOf(value));
    else if (typeof value === 'string' && !value.startsWith('-[')) lines.push(value);
    // What is unknown may be a name, unless the long one has come already.
    const isUnknown = value === undefined || (typeof value === 'string' && value.startsWith(HOLE));
    if (isUnknown && !names.some((each) => each.startsWith('--'))) draft.whole = false;
  }
  if (details.argument === 'none')
    Object.assign(details, { values: undefined, valueKind: undefined, separator: undefined });
  if (names.length > 0) addNegatable(draft, names, { description: lines.join(' '), ...details });
}

const handlersOf = stateOf(() => new Map<string, Block>());

const parse: Builtin<RubyObject> = (self, args, { run, name, block }) => {
  const draft = draftOf(self);
  const lists = withoutKeywords(args);
  const words = lists.length === 0 ? run.argv : lists.length === 1 ? lists[0] : flatten(run, lists);
  // The handler of an option that the program gives itself, such as `--format=html`, may add that format's options.
  for (const [option = '', value = true] of [...run.ownOptions].map((word) => word.split('=')))
    run.maybe(() => handlersOf(self).get(option)?.invoke([value]));
  const stopsAtOperand = name.startsWith('order');
  draft.add(['--help'], { argument: 'none', description: 'Show the help' });
  if (self.variables.has('@version') || run.classes.object.constants.has('Version')) {
    draft.add(['--version'], { argument: 'none', description: 'Show the version' });
  }
  draft.traits = { ...draft.traits, afterSubcommand: !stopsAtOperand };
  // A block is given each operand, and the parse goes on.
  const rest = run.parseWith(draft, words, stopsAtOperand ? 'upToOperand' : 'anywhere', stopsAtOperand && !block);
  return name.endsWith('!') ? rest : rest?.copy();
};

/** `getopts('ab:', 'name:', 'flag;what it does')`. */
const getopts: Builtin<RubyObject> = (self, args, call) => {
  const isGivenWords = textOf(args[0]) === undefined && args[0] !== null;
  const [letters, ...longNames] = withoutKeywords(args.slice(Number(isGivenWords)));
  const switches = [
    ...(textOf(letters)?.match(/.:?/g) ?? []).map((letter) => `-${letter}`),
    ...longNames.map((name) => `--${textOf(name) ?? HOLE}`),
  ];
  for (const text of switches) {
    const [spelling = '', description] = text.split(';');
    addSwitch(draftOf(self), [spelling.replace(/:.*/, ' VALUE'), ...(description ? [description] : [])]);
  }
  return void parse(self, args.slice(0, Number(isGivenWords)), { ...call, name: 'parse!' });
};

function newParser({ run, frame }: Call): Value {
  return tell(frame, run.classes.core('OptionParser'), 'new');
}

const parserOfArgv = stateOf<{ parser?: Value }>(() => ({}));

/** `require 'optparse'` gives ARGV a parser of its own. */
export function extendArgv(run: RubyRun): void {
  run.classes.mix(run.classes.singletonOf(run.argv).included, run.classes.core('OptionParser::Arguable'));
}

const ARGUABLE: Builtin<RubyObject> = (self, args, call) => {
  const { frame, name, block } = call;
  parserOfArgv(self).parser ??= newParser(call);
  const { parser } = parserOfArgv(self);
  if (name !== 'options') return tell(frame, parser, name, [self, ...args]);
  return block ? block.invoke([parser]) : parser;
};

export function optionParser(): Models {
  const instance = builtins<RubyObject>({
    initialize: (self, _, { run, block }) => {
      run.built.push(draftOf(self));
      return block?.invoke([self]);
    },
    'on on_head on_tail define define_head define_tail def_option def_head_option def_tail_option': (
      self,
      args,
      { block },
    ) => {
      addSwitch(draftOf(self), args);
      for (const name of draftOf(self).options.at(-1)?.names ?? []) if (block) handlersOf(self).set(name, block);
      return self;
    },
    'parse parse! permute permute! order order!': parse,
    getopts,
    'version=': (self, [version], { run }) => run.store(self, '@version', version),
    'require_exact=': (self, [isExact]) => {
      // Before Ruby 3.3, this also refuses `--name=value`.
      if (isExact !== false)
        draftOf(self).traits = { ...draftOf(self).traits, abbreviations: false, longValue: 'separate' };
      return isExact;
    },
    'banner banner= separator accept reject environment load help to_s program_name program_name= summary_width= summary_indent=':
      () => HOLE,
  });
  const singleton = builtins<RubyModule>({
    getopts: (_, args, call) => tell(call.frame, newParser(call), 'getopts', args),
  });
  return {
    OptionParser: { instance, singleton },
    OptParse: { superclass: 'OptionParser' },
    'OptionParser::Arguable': { instance: builtins({ 'options getopts parse! order! permute!': ARGUABLE }) },
    'OptionParser::DecimalInteger': {},
    'OptionParser::OctalInteger': {},
    'OptionParser::DecimalNumeric': {},
  };
}
