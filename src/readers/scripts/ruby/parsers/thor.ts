import type { OperandSpec, ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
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
import type { RubyRun } from '../ruby-run.js';
import { choicesIn, kindOfType, operandOf, stateOf } from './declaring.js';

const TRAITS: ParserTraits = {
  clusters: true,
  attachedValue: false,
  longValue: 'either',
  optionalFromNextWord: true,
  abbreviations: false,
  afterSubcommand: true,
};

/** By name, the settings of each option. */
type Options = Map<string, Hash>;

/** Options, and the sets of them that exclude each other. */
interface Declared {
  options: Options;
  exclusive: string[][];
}

interface Command extends Declared {
  usage?: string;
  description?: Value;
  hidden?: boolean;
  operands?: OperandSpec[];
  /** For a command that has subcommands of its own. */
  handler?: Value;
}

const newCommand = (): Command => ({ options: new Map(), exclusive: [] });

/** What one class has declared, without what it inherits. */
const declaredBy = stateOf(() => ({
  ...newCommand(),
  operands: [] as OperandSpec[],
  commands: new Map<string, Command | undefined>(),
  /** What the next method that is defined becomes. */
  next: newCommand(),
  mappings: new Map<string, string>(),
  defaultCommand: undefined as string | undefined,
  isDefiningHelpers: false,
}));

function addOptions(draft: Draft, { options, exclusive }: Declared, run: RubyRun): void {
  const switchOf = (name: string) =>
    name.startsWith('-') ? name : `${name.length > 1 ? '--' : '-'}${name.replaceAll('_', '-')}`;
  for (const [name, settings] of options) {
    const type = settings.at('type') === null ? 'string' : nameOf(settings.at('type'));
    const aliases = flatten(run, settings.at('aliases')).map((alias) => textOf(alias)?.replace(/^(?!-)/, '-'));
    const shared = { description: textOf(settings.at('desc')), hidden: settings.at('hide') === true || undefined };
    const isFlag = type === 'boolean';
    const rivals = exclusive
      .filter((names) => names.includes(name))
      .flatMap((names) => names.filter((each) => each !== name));
    const banner = nameOf(settings.at('banner'));
    // An alias such as `-rf` is split into letters before it is looked up.
    draft.add([...aliases.filter((alias) => !/^-[^-]./.test(alias ?? '')), switchOf(name)], {
      ...shared,
      // Bundler, for one, writes descriptions where the name of the value belongs.
      ...(banner?.includes(' ') ? { description: shared.description ?? banner } : !isFlag && { argumentName: banner }),
      argument: isFlag ? 'none' : settings.has('lazy_default') ? 'optional' : type ? 'required' : undefined,
      values: isFlag ? undefined : choicesIn(settings.at('enum')),
      valueKind: kindOfType(type),
      valueCount: type === 'array' || type === 'hash' ? { min: 1 } : undefined,
      repeats: settings.at('repeatable') === true,
      excludes: rivals.length > 0 ? rivals.map(switchOf) : undefined,
    });
    // Thor's own help shows the negation, except for these names.
    if (isFlag && !/^force$|^(?:--)?(?:no|skip)[-_]|^-?.$/.test(name)) {
      const isUseful = settings.at('default') === true;
      draft.add([switchOf(name).replace('--', '--no-')], {
        ...shared,
        argument: 'none',
        needsDocumenting: isUseful ? undefined : 'negation',
      });
    }
  }
}

function isGroup(type: RubyModule, { classes }: RubyRun): boolean {
  return classes.ancestors(type).includes(classes.core('Thor::Group'));
}

function draftOf(type: RubyModule, run: RubyRun, outer: RubyModule[] = []): Draft {
  const draft = new Draft('Thor', TRAITS);
  const classes = run.classes.ancestors(type).toReversed().map(declaredBy);
  const options: Options = new Map(classes.flatMap((each) => [...each.options]));
  const commands = new Map(classes.flatMap((each) => [...each.commands]));
  run.spend(options.size + commands.size);
  addOptions(draft, { options, exclusive: classes.flatMap((each) => each.exclusive) }, run);
  const operands = classes.flatMap((each) => each.operands);
  const help = { argument: 'none', description: 'Describe the commands', traits: { afterSubcommand: false } } as const;
  if (isGroup(type, run)) {
    draft.operands.push(...operands);
    return draft;
  }
  if (!commands.has('help'))
    commands.set('help', { ...newCommand(), description: 'Describe available commands or one specific command' });
  const mappings = [...new Map(classes.flatMap((each) => [...each.mappings]))];
  const defaultName = classes.findLast((each) => each.defaultCommand)?.defaultCommand;
  for (const [method, command] of commands) {
    if (!command) continue;
    const { handler } = command;
    const hasOwn = handler instanceof RubyModule && handler !== type && !outer.includes(handler);
    const inner = hasOwn ? draftOf(handler, run, [...outer, type]) : new Draft('Thor', TRAITS);
    addOptions(inner, command, run);
    if (!hasOwn) inner.operands.push(...operands, ...(command.operands ?? []));
    if ('handler' in command && !hasOwn) inner.whole = false;
    const mapped = mappings.filter(([, target]) => target === method).map(([word]) => word);
    // The usage line has the name as users are meant to write it.
    const written = command.usage
      ?.split(' ')
      .find((word) => word.replaceAll('-', '_') === method || mapped.includes(word));
    const name = written && !written.startsWith('-') ? written : method;
    inner.aliases.push(...mapped.filter((word) => word !== name));
    Object.assign(inner, { description: textOf(command.description), hidden: command.hidden === true });
    draft.attach(name, inner);
    const dashed = mapped.filter((word) => word.startsWith('-'));
    if (dashed.length > 0) draft.add(dashed, { ...help, description: textOf(command.description) });
    if (method === defaultName && method !== 'help') draft.defaultCommand = inner;
    if (method.includes(HOLE)) draft.whole = false;
  }
  draft.add(['-h', '--help'], help);
  draft.demandsSubcommand = true;
  return draft;
}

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
