import { dashed } from '../../../../spec/text.js';
import { Draft } from '../../draft.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { flatten } from '../core/lists.js';
import { type Builtin, builtins, keyword, nameOf, RubyModule, RubyObject, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import { addNegatable, choicesIn, drafting, objectOf, operandOf } from './declaring.js';
import { OPTION_PARSER_TRAITS } from './option-parser.js';

const TRAITS = { ...OPTION_PARSER_TRAITS, afterSubcommand: false };

const draftOf = drafting('dry-cli', TRAITS);

/** Gives a draft what a command's class, and those that it inherits from, declare. */
function describeAs(draft: Draft, command: Value, run: RubyRun): Draft {
  const type = command instanceof RubyObject ? (command.type ?? command) : undefined;
  if (!(type instanceof RubyModule)) return Object.assign(draft, { whole: command === null });
  for (const { draft: declared } of run.classes.ancestors(type).toReversed()) if (declared) draft.copy(declared);
  draft.add(['-h', '--help'], { argument: 'none', description: 'Print this help' });
  return Object.assign(draft, { description: type.draft?.description });
}

/** A name of several words, such as `generate model`, is a command below another. */
const register: Builtin<RubyObject> = (self, args, call) => {
  const { run, block } = call;
  const draft = (textOf(args[0]) ?? HOLE).split(' ').reduce((parent, word) => {
    if (!parent.subcommands.has(word)) parent.attach(word, new Draft(parent.source, TRAITS));
    return parent.subcommands.get(word) ?? new Draft(parent.source);
  }, draftOf(self));
  if (args[1] instanceof RubyObject || (args.length > 1 && args[1] === undefined)) describeAs(draft, args[1], run);
  draft.aliases.push(...flatten(run, keyword(args, 'aliases')).map(textOf));
  draft.hidden = keyword(args, 'hidden') === true;
  return block?.invoke([Object.assign(objectOf('Dry::CLI::Registry', call), { draft })]);
};

const COMMAND_METHODS: Record<string, Builtin<RubyModule>> = {
  desc: (self, [text]) => void Object.assign(draftOf(self), { description: text }),
  option: (self, args, { run }) => {
    const name = (textOf(args[0]) ?? HOLE).replaceAll('_', '-');
    const type = nameOf(keyword(args, 'type'));
    const aliases = flatten(run, keyword(args, 'aliases')).map((alias) =>
      dashed(textOf(alias)?.replace(/^--?/, '') ?? HOLE),
    );
    return void addNegatable(draftOf(self), [...aliases, type === 'boolean' ? `--[no-]${name}` : `--${name}`], {
      argument: type === 'boolean' || type === 'flag' ? 'none' : 'required',
      description: textOf(keyword(args, 'desc')),
      values: choicesIn(keyword(args, 'values')),
      separator: type === 'array' ? ',' : undefined,
    });
  },
  argument: (self, args) => {
    const usage = `${keyword(args, 'required') === true ? '' : '['}${nameOf(args[0])?.toUpperCase()}${nameOf(keyword(args, 'type')) === 'array' ? '...' : ''}`;
    return draftOf(self).operands.push({
      ...operandOf(usage, keyword(args, 'desc')),
      values: choicesIn(keyword(args, 'values')),
    });
  },
};

export const dryCli = (): Models => ({
  Dry: {},
  'Dry::CLI': {
    instance: builtins<RubyObject>({
      initialize: (self, [commands], { run }) => run.store(self, '@commands', commands),
      call: ({ variables }, _, { run }) => {
        const commands = variables.get('@commands');
        if (!(commands instanceof RubyModule)) return undefined;
        const isSingle = run.classes.ancestors(commands).includes(run.classes.core('Dry::CLI::Command'));
        return run.dispatchWith(
          isSingle
            ? describeAs(new Draft('dry-cli', TRAITS), commands, run)
            : Object.assign(draftOf(commands), { demandsSubcommand: true }),
        );
      },
    }),
  },
  'Dry::CLI::Registry': { instance: builtins({ register }) },
  'Dry::CLI::Command': { singleton: builtins(COMMAND_METHODS) },
});
