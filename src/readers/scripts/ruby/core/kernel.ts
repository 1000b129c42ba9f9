import { dirname } from 'node:path';
import { Thing, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { ALL_WORDS, Argument, Argv, OPERAND, Rest } from '../command-line.js';
import { findMethod, send, tell } from '../language/calls.js';
import { negate, repeat } from '../language/control-flow.js';
import { type Call, giveUp } from '../language/frame.js';
import { Block, type Builtin, builtins, Hash, nameOf, RubyModule, RubyObject, textOf } from '../language/objects.js';
import { callsPromising, isAboutArguments } from '../language/signs.js';
import type { RubyRun } from '../ruby-run.js';
import type { Models } from './classes.js';
import { equals, isA, matchesAny } from './comparing.js';
import { Pathname } from './files.js';
import { flatten, toList } from './lists.js';
import { defineWithBlock, mixInto } from './modules.js';
import { format, toText } from './strings.js';

/** Their blocks are run later, if at all. */
const HANDLERS = /^(?:trap|on|new|fork|start|define_finalizer|callback|action)$|^(?:on|after|before)_/;

/** A call of what is not known. It may add options to a parser that it is given, and will mostly run its block. */
export function sendToUnknown({ run, name, args, block }: Call): Value {
  for (const value of args) if (value instanceof Thing) value.escape();
  if (block?.node && !HANDLERS.test(name)) {
    const enter = () => run.maybeValue(() => block.invoke([undefined]));
    if (isAboutArguments(block.node) || callsPromising(block.node)) enter();
    else run.briefly(enter);
  }
  // As in `options_from_file + ARGV`.
  return /^(?:\+|concat|push)$/.test(name)
    ? args.flatMap((each) => (each instanceof Rest ? each.argv : each)).find((each) => each instanceof Argv)
    : undefined;
}

/** `instance_eval` and its like, with a block or with source text. */
export function evaluateIn(
  self: Value,
  definee: RubyModule | undefined,
  args: Value[],
  { run, frame, block, name }: Call,
): Value {
  if (block) return block.invoke(name.endsWith('exec') ? args : [self], { self, definee });
  const [text] = args;
  if (isKnownText(text)) return run.loader.evaluateText(text, { ...frame, self, definee: definee ?? frame.definee });
  if (self instanceof Thing) self.escape();
  return undefined;
}

/** Notes the words that make a template such as `"cmd_#{operand}"` one of these names. The operand is none of them. */
export function noteNamesLike(template: string, names: string[], run: RubyRun, toWord = (part: string) => part): null {
  const [start = '', end = ''] = template.split(OPERAND);
  run.spend(names.length / 4);
  for (const name of new Set(names)) {
    const word = toWord(name.slice(start.length, name.length - end.length));
    if (name.startsWith(start) && name.endsWith(end)) run.byHand.noteOperandWords([word]);
  }
  return null;
}

/** Calls `use` with the name of a method, if that is known. */
function withMethodName(self: Value, symbol: Value, { run }: Call, use: (name: string) => Value): Value {
  const name = textOf(symbol) ?? HOLE;
  if (!name.includes(OPERAND) || name === OPERAND) return isKnownText(name) ? use(name) : undefined;
  const own = run.classes.lineageOf(self).flatMap(({ methods }) => [...methods.keys()]);
  return noteNamesLike(name, own, run);
}

/** `exec` and `system`, if the command that they start is given the program's arguments. */
const startCommand: Builtin = (_, args, { run, frame }) => {
  run.byHand.noteStop();
  const [first, ...others] = args.filter((each) => !(each instanceof Hash));
  const command = Array.isArray(first) ? first[0] : first;
  const isShellLine = typeof command === 'string' && command.endsWith(` ${ALL_WORDS}`);
  const words = isShellLine ? command.split(/\s+/) : [command, ...others];
  const end = isShellLine ? words.length - 1 : words.findIndex((each) => each instanceof Rest);
  if (end > 0) run.handoff = { words: words.slice(0, end).map((word) => toText(word, frame)) };
  return undefined;
};

const copy: Builtin = (self, _, { run }) => {
  if (!(self instanceof RubyObject) || self instanceof RubyModule) return self;
  const twin = Object.assign(new RubyObject(self.type, run.clock), { inner: self.inner, draft: self.draft });
  run.spend(self.variables.size / 4);
  for (const [name, value] of self.variables) twin.variables.set(name, value);
  return twin;
};

function singletonOf(self: Value, { run }: Call): RubyModule | undefined {
  return self instanceof RubyObject ? run.classes.singletonOf(self) : undefined;
}

const OF_ANY_OBJECT: Record<string, Builtin> = {
  '== eql? equal?': (self, [other], { run }) => equals(run, self, other),
  '!=': (self, [other], { run }) => negate(equals(run, self, other)),
  '===': (self, [other], call) => matchesAny(call, other, [self]),
  '!': (self, _, { run }) => negate(run.truthOf(self)),
  'nil?': (self, _, { run }) => (run.truthOf(self) === undefined ? undefined : self === null),
  'is_a? kind_of? instance_of?': (self, [module], { run }) => isA(run, self, module),
  class: (self, _, { run }) => (self instanceof Argument ? undefined : run.classes.classOf(self)),
  singleton_class: (self, _, call) => singletonOf(self, call),
  'freeze itself': (self) => self,
  'dup clone': copy,
  to_s: (self, _, { frame }) => (self instanceof RubyObject ? HOLE : toText(self, frame)),
  tap: (self, _, { block }) => {
    block?.invoke([self]);
    return self;
  },
  'then yield_self': (self, _, { block }) => block?.invoke([self]),
  'send __send__ public_send': (self, [symbol, ...args], call) => {
    if (nameOf(symbol) === undefined) sendToUnknown({ ...call, args: [self, ...args], block: undefined });
    return withMethodName(self, symbol, call, (name) => send({ ...call, name, args }));
  },
  'method public_method': (self, [symbol], call) =>
    withMethodName(self, symbol, call, (name) => new Block((args) => tell(call.frame, self, name, args))),
  'respond_to?': (self, [symbol], call) =>
    withMethodName(self, symbol, call, (name) => {
      if (findMethod(call.run, self, name)) return true;
      // Of plain values, programs ask only what kind they are.
      return self instanceof RubyObject || !/^(?:each|call|to_(?:str|ary|a|hash|h|proc|sym))$/.test(name)
        ? undefined
        : false;
    }),
  'instance_eval instance_exec': (self, args, call) => evaluateIn(self, singletonOf(self, call), args, call),
  instance_variable_get: (self, [name]) => {
    if (!(self instanceof RubyObject) || nameOf(name) === undefined) return undefined;
    return self.variables.has(nameOf(name) ?? '') ? self.variables.get(nameOf(name) ?? '') : null;
  },
  instance_variable_set: (self, [name, value], { run }) =>
    self instanceof RubyObject && run.store(self, nameOf(name) ?? '', value),
  'instance_variable_defined?': (self, [name]) => self instanceof RubyObject && self.variables.has(nameOf(name) ?? ''),
  extend: (self, mixins, call) => {
    const singleton = singletonOf(self, call);
    return singleton && mixInto(singleton, mixins, call);
  },
  define_singleton_method: (self, args, call) => {
    const singleton = singletonOf(self, call);
    return singleton && defineWithBlock(singleton, args, call);
  },
};

const FUNCTIONS: Record<string, Builtin> = {
  'require require_relative load': (_, [feature], { run, frame, name }) =>
    run.loader.require(toText(feature, frame), name, frame.file),
  autoload: (_, [name, feature], { run, frame }) =>
    run.loader.autoload(run.classes.object, nameOf(name), toText(feature, frame), frame.file),
  gem: (_, [name], { run }) => void run.loader.activate(nameOf(name)),
  include: (_, mixins, call) => mixInto(call.run.classes.object, mixins, call),
  __dir__: (_, __, { frame }) => dirname(frame.file.path),
  __method__: (_, __, { frame }) => frame.method?.call.name,
  'block_given?': (_, __, { frame }) => frame.method?.call.block !== undefined,
  'proc lambda': (_, __, { block }) => block,
  loop: (_, __, { run, block }) =>
    repeat(
      run,
      () => true,
      () => block?.invoke([]),
    ),
  catch: (_, [tag], { block }) => block?.invoke([tag]),
  at_exit: (_, __, { run, block }) => block && run.atExit.unshift(block),
  'raise fail exit exit! abort throw': (_, __, { frame, run }) => {
    run.byHand.noteStop();
    return giveUp(frame);
  },
  'exec system spawn': startCommand,
  'puts print p pp warn printf putc sleep trap gets private public using': () => undefined,
  'format sprintf': (_, [template, ...values], call) => format(textOf(template) ?? HOLE, values, call),
  Array: (_, [value]) => (value instanceof Argv || value === undefined ? value : toList(value)),
  String: (_, [value], { frame }) => toText(value, frame),
  Pathname: (_, [path], { frame }) => new Pathname(toText(path, frame)),
};

export const kernelClasses = (): Models => ({
  Kernel: { instance: builtins({ ...OF_ANY_OBJECT, ...FUNCTIONS }) },
  Process: { singleton: builtins({ 'exec spawn': startCommand }) },
  RbConfig: { singleton: builtins({ ruby: () => 'ruby' }) },
  Gem: {
    singleton: builtins({
      ruby: () => 'ruby',
      'win_platform? java_platform?': () => false,
      'bin_path activate_bin_path activate_and_load_bin_path': (_, args, { run, frame, name }) => {
        const [gem, program = gem] = flatten(run, args).map(nameOf);
        const path = run.loader.activate(gem)?.programPath(program ?? '');
        return path && name.includes('load') ? run.loader.require(path, 'load', frame.file) : path;
      },
    }),
  },
});
