import type { OperandSpec } from '../../../../spec/model.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { flatten, toList } from '../core/lists.js';
import { tell } from '../language/calls.js';
import type { Call } from '../language/frame.js';
import {
  type Builtin,
  builtins,
  Hash,
  keyword,
  nameOf,
  RubyModule,
  type RubyObject,
  Sym,
  textOf,
  withoutKeywords,
} from '../language/objects.js';
import { is, type NodeOf } from '../language/prism.js';
import { choicesIn, operandOf } from './declaring.js';
import { type Command, declaredBy, draftOf, newCommand } from './thor-classes.js';

/** The parameters of a command's method are its operands. */
function operandsOf(parameters: NodeOf<'ParametersNode'> | null): OperandSpec[] {
  const { requireds = [], optionals = [], rest = null } = parameters ?? {};
  const named = (node: object) =>
    'name' in node && typeof node.name === 'string' ? node.name.toUpperCase() : 'ARGUMENT';
  return [
    ...requireds.map(named),
    ...optionals.map((node) => `[${named(node)}]`),
    ...(is(rest, 'RestParameterNode') ? [`[${named(rest)}...]`] : []),
  ].map((usage) => operandOf(usage));
}

function addCommand(self: RubyModule, name: string, details: Partial<Command>): null {
  const declared = declaredBy(self);
  if (declared.next.usage === undefined) return null;
  declared.commands.set(name, { ...declared.next, ...details });
  declared.next = newCommand();
  return null;
}

const onMethodAdded: Builtin<RubyModule> = (self, [symbol]) => {
  const declared = declaredBy(self);
  const name = nameOf(symbol) ?? HOLE;
  const body = self.methods.get(name)?.body;
  if (name === 'initialize') {
    for (const [key, settings] of declared.next.options) declared.options.set(key, settings);
    declared.next.options = new Map();
  }
  if (declared.isDefiningHelpers || name === 'initialize') return null;
  return addCommand(self, name, { operands: typeof body === 'object' ? operandsOf(body.node.parameters) : undefined });
};

/** The class's own options, those of the next command, or those of the one that `for:` names. */
function targetOf(self: RubyModule, args: Value[], { name }: Call): Command {
  const declared = declaredBy(self);
  return name.startsWith('class_')
    ? declared
    : (declared.commands.get(nameOf(keyword(args, 'for')) ?? '') ?? declared.next);
}

/** In `method_options force: false, name: :string`, a default or the name of a type stands for all the settings. */
const declareBriefly: Builtin<RubyModule> = (self, [table], call) => {
  for (const [key, value] of table instanceof Hash ? table.pairs : []) {
    const [name, ...aliases] = toList(key);
    const kinds: Record<string, Value> = { boolean: 'boolean', number: 'numeric', string: 'string' };
    const named = value instanceof Sym && value.name.replace(/^(?:required|optional)$/, 'string');
    const type =
      named ||
      (Array.isArray(value)
        ? 'array'
        : value instanceof Hash
          ? 'hash'
          : value === null
            ? 'string'
            : kinds[typeof value]);
    const settings = call.run.hash([
      ['type', type],
      ['aliases', aliases],
      ['default', value],
    ]);
    targetOf(self, [], call).options.set(textOf(name) ?? HOLE, settings);
  }
  return undefined;
};

const describe: Builtin<RubyModule> = (self, args, call) => {
  const [usage, description] = args;
  Object.assign(targetOf(self, args, call), {
    usage: textOf(usage) ?? HOLE,
    description,
    hidden: keyword(args, 'hide') === true,
  });
  return null;
};

const declareExclusive: Builtin<RubyModule> = (self, args, call) => {
  const target = targetOf(self, args, call);
  const before = new Set(target.options.keys());
  call.block?.invoke([]);
  const named = flatten(call.run, withoutKeywords(args)).flatMap((name) => nameOf(name) ?? []);
  target.exclusive.push([...named, ...[...target.options.keys()].filter((name) => !before.has(name))]);
  return null;
};

/** What Thor::Actions offers to a generator. */
const RUNTIME_OPTIONS = {
  force: 'Overwrite files that exist',
  pretend: 'Change nothing',
  quiet: 'Show no status',
  skip: 'Skip files that exist',
};

const CLASS_METHODS: Record<string, Builtin<RubyModule>> = {
  inherited: (_, [type], { run }) => type instanceof RubyModule && run.described.push(() => draftOf(type, run)),
  start: (self, _, { run }) => run.dispatchWith(draftOf(self, run)),
  method_added: onMethodAdded,
  desc: describe,
  'option method_option class_option': (self, args, call) => {
    const [name, settings] = args;
    const unknown = args.length > 1 ? ([[undefined, undefined]] as const) : [];
    targetOf(self, args, call).options.set(
      textOf(name) ?? HOLE,
      settings instanceof Hash ? settings : call.run.hash(unknown),
    );
    return null;
  },
  'add_runtime_options!': (self, _, { run }) => {
    for (const [name, desc] of Object.entries(RUNTIME_OPTIONS)) {
      declaredBy(self).options.set(name, run.hash(Object.entries({ type: 'boolean', aliases: name[0], desc })));
    }
    return null;
  },
  'options method_options class_options': declareBriefly,
  'exclusive method_exclusive class_exclusive': declareExclusive,
  'at_least_one method_at_least_one class_at_least_one': (_, __, { block }) => block?.invoke([]),
  argument: (self, args) => {
    const isOptional =
      keyword(args, 'optional') === true || keyword(args, 'required') === false || keyword(args, 'default') !== null;
    const usage = `${isOptional ? '[' : ''}${nameOf(args[0])?.toUpperCase()}${nameOf(keyword(args, 'type')) === 'array' ? '...' : ''}`;
    return declaredBy(self).operands.push({
      ...operandOf(usage, keyword(args, 'desc')),
      values: choicesIn(keyword(args, 'enum')),
    });
  },
  map: (self, tables, { run }) => {
    for (const [words, method] of tables.flatMap((table) => (table instanceof Hash ? table.pairs : []))) {
      for (const word of flatten(run, words))
        declaredBy(self).mappings.set(nameOf(word) ?? '', nameOf(method)?.replaceAll('-', '_') ?? HOLE);
    }
    return undefined;
  },
  'default_command default_task': (self, [name]) => {
    declaredBy(self).defaultCommand = nameOf(name) ?? declaredBy(self).defaultCommand;
    return undefined;
  },
  'subcommand subtask': (self, [name, handler]) => addCommand(self, textOf(name) ?? HOLE, { handler }),
  register: (self, [handler, name, ...description], call) => {
    describe(self, description, call);
    return tell(call.frame, self, 'subcommand', [name, handler]);
  },
  'no_commands no_tasks': (self, _, { block }) => {
    declaredBy(self).isDefiningHelpers = true;
    block?.invoke([]);
    declaredBy(self).isDefiningHelpers = false;
    return null;
  },
  'remove_command remove_task': (self, names) => {
    for (const name of names) declaredBy(self).commands.set(nameOf(name) ?? '', undefined);
    return null;
  },
  'long_desc package_name namespace check_unknown_options! stop_on_unknown_option! disable_required_check!': () => null,
};

export const thor = (): Models => ({
  Thor: {
    singleton: builtins(CLASS_METHODS),
    instance: builtins<RubyObject>({ 'initialize invoke options': () => undefined }),
  },
  'Thor::Group': { superclass: 'Thor' },
});
