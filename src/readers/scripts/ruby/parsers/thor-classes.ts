import type { OperandSpec, ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { flatten } from '../core/lists.js';
import { type Hash, nameOf, RubyModule, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import { choicesIn, kindOfType, stateOf } from './declaring.js';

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

export interface Command extends Declared {
  usage?: string;
  description?: Value;
  hidden?: boolean;
  operands?: OperandSpec[];
  /** For a command that has subcommands of its own. */
  handler?: Value;
}

export const newCommand = (): Command => ({ options: new Map(), exclusive: [] });

/** What one class has declared, without what it inherits. */
export const declaredBy = stateOf(() => ({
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

export function draftOf(type: RubyModule, run: RubyRun, outer: RubyModule[] = []): Draft {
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
  const wordsFor = new Map<string, string[]>();
  for (const [word, method] of new Map(classes.flatMap((each) => [...each.mappings]))) {
    if (!wordsFor.has(method)) wordsFor.set(method, []);
    wordsFor.get(method)?.push(word);
  }
  const defaultName = classes.findLast((each) => each.defaultCommand)?.defaultCommand;
  for (const [method, command] of commands) {
    if (!command) continue;
    const { handler } = command;
    const hasOwn = handler instanceof RubyModule && handler !== type && !outer.includes(handler);
    const inner = hasOwn ? draftOf(handler, run, [...outer, type]) : new Draft('Thor', TRAITS);
    addOptions(inner, command, run);
    if (!hasOwn) inner.operands.push(...operands, ...(command.operands ?? []));
    if ('handler' in command && !hasOwn) inner.whole = false;
    const mapped = wordsFor.get(method) ?? [];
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
