import type { Gap } from '../gaps/gap.js';
import type { CommandSpec, OperandSpec, OptionSpec, SubcommandSpec, ValueSpec } from '../spec/model.js';
import { summarize } from '../spec/text.js';
import { Entries } from './entries.js';
import type { Layer } from './files.js';
import type { CommandRule, OperandRule, OptionRule, SubcommandRule, ValueRule } from './format.js';
import type { Named } from './shapes.js';

// Lays one file's rules over a command, and leaves the command as it was. What a convention names and the reading lacks
// becomes a hidden stand-in: it is followed when typed, and never offered.

type Origin = Layer['origin'];

/** Marks an option that was not read with the kind of file that added it. As a symbol, it stays out of all output. */
const ADDED_BY = Symbol('added by');
type Added = OptionSpec & { [ADDED_BY]?: Origin };
const addedBy = (origin: Origin): Pick<Added, 'source' | typeof ADDED_BY> => ({ source: origin, [ADDED_BY]: origin });

/** What a command gets from those above it. */
interface Above {
  /** Their options, the nearest command's first. */
  options: readonly Entries<OptionSpec>[];
  rules: readonly Named<OptionRule>[];
}

/** Marks a stand-in for a subcommand, and keeps its parent's options from being offered as its own. */
const NOT_READ: Gap[] = [{ cause: 'parser-not-followed', text: 'only a convention names this subcommand' }];

export function applyRule<Spec extends CommandSpec>(
  spec: Spec,
  rule: CommandRule,
  origin: Origin,
  above: Above = { options: [], rules: [] },
): Spec {
  const options = new Entries(spec.options, ({ names }) => names);
  const change = { convention: attach, taught: fillIn, user: correct }[origin];
  for (const each of above.rules) options.change(each.names, (option) => change(option, each));
  for (const each of rule.options ?? []) {
    addMissing(options, each, origin, above, spec.coverage === 'whole');
    options.change(each.names, (option) => change(option, each));
  }
  const below: Above = { options: [options, ...above.options], rules: [] };
  const rules = [...above.rules, ...(rule.options ?? []).filter(({ everywhere }) => everywhere)];
  const subcommands = new Entries(
    spec.subcommands.map((each) => (rules.length > 0 ? applyRule(each, {}, origin, { ...below, rules }) : each)),
    ({ name, aliases = [] }) => [name, ...aliases],
  );
  for (const each of rule.subcommands ?? []) {
    for (const name of subcommands.lacking(each.names)) subcommands.add(standIn(name));
    subcommands.change(each.names, (known) => applyRule(changeHeading(known, each, origin), each, origin, below));
  }
  return { ...spec, options: options.all, subcommands: subcommands.all, ...changeOperands(rule, origin) };
}

function standIn(name: string): SubcommandSpec {
  return { name, hidden: true, gaps: NOT_READ, options: [], subcommands: [] };
}

function changeHeading(subcommand: SubcommandSpec, rule: SubcommandRule, origin: Origin): SubcommandSpec {
  if (origin === 'convention') return subcommand;
  const changed = subcommand.gaps === NOT_READ ? { ...subcommand, hidden: false, gaps: [] } : { ...subcommand };
  const keepsOwn = origin === 'taught' && subcommand.description !== undefined;
  if (rule.description !== undefined && !keepsOwn) changed.description = summarize(rule.description);
  if (rule.aliases) changed.aliases = [...new Set([...(subcommand.aliases ?? []), ...rule.aliases])];
  if (rule.hidden !== undefined) changed.hidden = rule.hidden;
  return changed;
}

/** Adds the spellings that the command lacks. An option that it inherits is copied, to be changed here alone. */
function addMissing(
  options: Entries<OptionSpec>,
  rule: Named<OptionRule>,
  origin: Origin,
  above: Above,
  isWhole: boolean,
): void {
  for (const parent of above.options) {
    for (const each of parent.named(options.lacking(rule.names))) {
      const works = each.traits?.afterSubcommand;
      if (works !== false) options.add(works || origin !== 'convention' ? each : { ...each, hidden: true });
    }
  }
  const names = options.lacking(rule.names);
  if (names.length === 0) return;
  if (origin !== 'convention') {
    const sibling = options.named(rule.names).find((each: Added) => each[ADDED_BY] !== 'convention');
    const traits = rule.everywhere && { traits: { afterSubcommand: true } };
    options.add({ argument: 'none', ...traits, ...sibling, names, ...addedBy(origin) });
  } else if (!isWhole || rule.everywhere) {
    // A whole reading shows that the installed version has no such option, though a subcommand may.
    options.add({
      names,
      hidden: true,
      ...addedBy(origin),
      ...(!rule.everywhere && { traits: { afterSubcommand: false } }),
    });
  }
}

function takesValue({ values, live, kind, extensions, separator, argumentName, locates }: OptionRule): boolean {
  return [values, live, kind, extensions, separator, argumentName, locates].some((each) => each !== undefined);
}

/** A letter that takes a value in one subcommand may be a flag in another, and then is not the option meant. */
function attach(option: OptionSpec, { live, locates, separator, argument = 'required' }: OptionRule): OptionSpec {
  if (option.argument === 'none' && argument !== 'none') return option;
  return {
    ...option,
    argument: option.argument ?? argument,
    ...(live && { live }),
    ...(locates && { locates }),
    ...(separator && { separator }),
  };
}

/** What was read of the program's code outranks its help. */
function fillIn(option: Added, rule: OptionRule): OptionSpec {
  const taught = correct(option, rule);
  if (option[ADDED_BY] === 'taught') return taught;
  const known = Object.fromEntries(Object.entries(option).filter(([, value]) => value !== undefined));
  const takesNone = option.argument === 'none';
  return { ...(takesNone ? { description: taught.description } : taught), ...known, hidden: false } as OptionSpec;
}

function correct(option: Added, rule: OptionRule): OptionSpec {
  const { argument, argumentName, description, hidden, locates, repeats, separate } = rule;
  const changed = changeValue({ ...option }, rule);
  if (option[ADDED_BY] === 'convention') Object.assign(changed, { hidden: false }, addedBy('user'));
  if (argument) changed.argument = argument;
  else if (takesValue(rule) && option.argument !== 'optional') changed.argument = 'required';
  if (argumentName) changed.argumentName = argumentName;
  if (description !== undefined) changed.description = summarize(description);
  if (hidden !== undefined) changed.hidden = hidden;
  if (locates) changed.locates = locates;
  if (repeats !== undefined) changed.repeats = repeats;
  if (separate !== undefined) changed.separate = separate || undefined;
  return changed;
}

/** Whoever says what a value can be says all of it, so that a wrong guess can be taken back. */
function changeValue<Spec extends ValueSpec>(spec: Spec, rule: ValueRule): Spec {
  const { values, live, kind, extensions, separator = spec.separator } = rule;
  if (!values && !live && !kind && !extensions) return { ...spec, separator };
  return {
    ...spec,
    values: values?.map(([value]) => value),
    valueDescriptions: values && Object.fromEntries(values.map(([value, text]) => [value, summarize(text)])),
    live,
    valueKind: kind ?? (extensions ? 'file' : values?.length ? 'word' : undefined),
    extensions: extensions?.map((each) => each.replace(/^\*?\./, '')),
    separator,
  };
}

function changeOperands({ operands }: CommandRule, origin: Origin): Pick<CommandSpec, 'operands' | 'liveOperands'> {
  if (!operands) return {};
  const operandOf = (rule: OperandRule): OperandSpec => {
    const valueCount = rule.repeats ? { min: 0 } : { min: 0, max: 1 };
    return changeValue({ name: rule.name, description: rule.description, valueCount } as OperandSpec, rule);
  };
  const list = operands.map(operandOf);
  return origin === 'convention' ? { liveOperands: list } : { operands: list, liveOperands: undefined };
}
