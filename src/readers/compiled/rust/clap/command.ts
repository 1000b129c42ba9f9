import { isWithin } from '../../../../gaps/budget.js';
import type { Gap } from '../../../../gaps/gap.js';
import type { ProgramName } from '../../../../native/flow/program-name.js';
import type { Tracer } from '../../../../native/trace/tracer.js';
import type { SubcommandEvidence } from '../../../../spec/evidence.js';
import { type Focus, UNREAD } from '../../../../spec/focus.js';
import type { OperandSpec, OptionSpec } from '../../../../spec/model.js';
import { Instance, isSlice } from '../instance.js';
import { READ_IN_PART } from '../library.js';
import { spelled } from '../names.js';
import { NONE, option, type Struct } from '../types.js';
import { type Argument, ArgumentReader } from './arguments.js';
import { HELP, HELP_COMMAND, VERSION, withSwitch } from './built-in.js';
import { type Group, withConflicts } from './conflicts.js';
import { formOfItems, type Recognized, STALE_FIELDS } from './layout.js';
import { type ClapVersion, type CommandSetting, Settings } from './settings.js';
import { wasSkipped } from './skipper.js';
import type { ClapStructs } from './structs.js';
import { styledText, ValueReader } from './values.js';

/** One of clap's `Command` structs, which clap 2 calls `App`. */
interface Node {
  command: Instance;
  children: Node[];
  /** False if some of its subcommands could not be read. */
  isWhole: boolean;
}

type Heading = Pick<SubcommandEvidence, 'name' | 'aliases' | 'description'>;

/** What a command gets from those above it. */
interface Inheritance {
  /** The nearest first. */
  ancestors: readonly Instance[];
  globals: readonly Argument[];
  hasVersion: boolean;
  /** The names from the first subcommand down to this command. */
  path: readonly string[];
}

/** No real tree is as deep or as large. These end the reading of memory that only looks like one. */
const MAX_DEPTH = 10;
const MAX_COMMANDS = 8000;
const NESTING = { doing: 'reading subcommands', unit: 'levels' };
const LISTING = { doing: 'reading subcommands', unit: 'subcommands' };
/** For the function that `Command::defer` was given. */
const MAX_DEFERRED_STEPS = 4_000_000;

const NO_SUBCOMMANDS: Gap = {
  cause: 'run-time',
  lacks: 'subcommands',
  text: 'it demands a subcommand, and only knows which there are when it runs',
};

/** Reads a command, with its subcommands, from the memory that its builder left. */
export class CommandReader {
  private readonly structs: ClapStructs;
  private readonly settings: Settings;
  private readonly reader: ArgumentReader;
  /** The form of the items in each of a command's vectors of arguments. */
  private readonly forms = new Map<string, Struct>();
  private readonly commands: Instance[] = [];

  constructor(
    private readonly root: Recognized,
    private readonly tracer: Tracer,
    version: ClapVersion | undefined,
    private readonly focus: Focus,
    /** Is given the id of each argument that is read. */
    private readonly ids: Set<string>,
  ) {
    const { structs, command } = root;
    this.structs = structs;
    this.settings = new Settings(command, structs.major, version);
    this.reader = new ArgumentReader(structs, this.settings, new ValueReader(command.memory, tracer, structs));
  }

  /** Undefined if no layout fits the arguments. `name` picks the applet of a multi-call program. */
  read(name: ProgramName): SubcommandEvidence | undefined {
    const { command } = this.root;
    const tree = this.nodeOf(command, 0);
    for (const [field, forms] of Object.entries(this.structs.arguments)) {
      const vectors = this.commands.map((each) => each.read(field)).filter(isSlice);
      // clap 2's operands are a map by position, which has holes.
      const form = field === 'operands' ? forms[0] : formOfItems(command.memory, vectors, forms);
      if (!form) return undefined;
      this.forms.set(field, form);
    }
    const top = { ancestors: [], globals: [], hasVersion: this.structs.major === 2, path: [] };
    const spec = { ...this.headingOf(tree.command), ...this.describe(tree, top) };
    const isNamed = (applet: SubcommandEvidence): boolean =>
      [applet.name, ...(applet.aliases ?? [])].includes(name.whole);
    const applet = this.settings.ofCommand([command], 'multicall') ? spec.subcommands.find(isNamed) : undefined;
    return applet ? { ...applet, name: name.whole } : spec;
  }

  private nodeOf(given: Instance, depth: number): Node {
    const command = this.completed(given);
    this.commands.push(command);
    const all = command.instances('subcommands', command.struct);
    const children: Node[] = [];
    for (const child of all.filter((each) => each.fits(STALE_FIELDS) && each.text('name'))) {
      if (isWithin(depth + 1, MAX_DEPTH, NESTING) && isWithin(this.commands.length, MAX_COMMANDS, LISTING))
        children.push(this.nodeOf(child, depth + 1));
    }
    return { command, children, isWhole: children.length === all.length && isSlice(command.read('subcommands')) };
  }

  /** clap calls the function of `defer` only when the command is used. */
  private completed(command: Instance): Instance {
    const { memory, struct, address } = command;
    const entry = command.number('deferred');
    if (entry === undefined) return command;
    const [copy, resultPlace] = [memory.allocate(struct.bytes), memory.allocate(struct.bytes)];
    memory.copy(copy, address, struct.bytes);
    memory.setInteger(copy + command.addressOf('deferred') - address, 8, 0);
    const result = new Instance(memory, struct, resultPlace);
    const returned = this.tracer.request({ entry, words: [copy], resultPlace, maxSteps: MAX_DEFERRED_STEPS });
    return returned && result.fits(STALE_FIELDS) ? result : command;
  }

  private describe(
    { command, children, isWhole }: Node,
    inherited: Inheritance,
  ): Omit<SubcommandEvidence, keyof Heading> {
    const { major } = this.structs;
    const ancestors: [Instance, ...Instance[]] = [command, ...inherited.ancestors];
    const has = (setting: CommandSetting): boolean => this.settings.ofCommand(ancestors, setting);
    const found = this.argumentsOf(command);
    const own = found.filter((argument) => argument !== undefined);
    for (const { name } of own) this.ids.add(name);
    const isRead = isWhole && own.length === found.length && !command.isSome('deferred');
    const all = [...own, ...inherited.globals.filter(({ id }) => !own.some((argument) => argument.id === id))];
    // clap 3 marks its own `--version` as global, but hands it down only with `propagate_version`.
    const globals = all.filter(
      ({ isGlobal, options }) => isGlobal && !(major === 3 && options[0]?.names.includes(VERSION.long)),
    );

    const hasVersion = inherited.hasVersion || command.isSome('version') || command.isSome('longVersion');
    const declared = [
      ...withConflicts(all, this.groupsOf(command)),
      ...children.flatMap((child) => this.flagOf(child.command)),
    ];
    const help = { ...HELP, short: `-${command.letter('helpShort') ?? 'h'}` };
    const version = { ...VERSION, short: `-${command.letter('versionShort') ?? 'V'}` };
    const withHelp = withSwitch(declared, help, !has('disableHelpFlag'), major);
    const options = withSwitch(withHelp, version, hasVersion && !has('disableVersionFlag'), major);

    const handedDown = { ancestors, globals, hasVersion: hasVersion && has('propagateVersion') };
    const subcommands = children.map((child): SubcommandEvidence => {
      const heading = this.headingOf(child.command);
      const path = [...inherited.path, heading.name];
      const isWanted = !wasSkipped(child.command) && this.focus.wants(path, heading.aliases);
      return { ...heading, ...(isWanted ? this.describe(child, { ...handedDown, path }) : UNREAD) };
    });
    const hasHelp = has('disableHelpSubcommand') || subcommands.some(({ name }) => name === HELP_COMMAND.name);
    if (subcommands.length > 0 && !hasHelp) subcommands.push(HELP_COMMAND);
    const takesOthers = has('externalSubcommands') || command.isSome('externalValueParser');
    const demandsSubcommand = has('subcommandRequired') && !takesOthers;
    const operands = withSubcommand(operandsOf(own, has('trailingValues')), subcommands.length > 0, demandsSubcommand);
    const takesNegative = has('negativeNumbers') || own.some(({ takesNegative }) => takesNegative);
    const knowsOperands = isRead && (major > 2 || isSlice(command.read('operands'))) && !takesOthers;
    return {
      ...(has('hidden') && { hidden: true }),
      ...(isRead && demandsSubcommand && children.length === 0 && { gaps: [NO_SUBCOMMANDS] }),
      ...(has('inferLongNames') && { traits: { abbreviations: true } }),
      ...(wasSkipped(command) ? { coverage: 'unread' } : isRead ? { coverage: 'whole' } : READ_IN_PART),
      options: takesNegative ? options.map(withNegativeOperands) : options,
      ...((knowsOperands || own.some(({ operand }) => operand) || has('subcommandRequired')) && { operands }),
      subcommands,
    };
  }

  private headingOf(command: Instance): Heading {
    const description = styledText(command, 'about', this.structs) || styledText(command, 'longAbout', this.structs);
    const aliases = command.instances('aliases', this.reader.alias).flatMap((alias) => alias.text('name') ?? []);
    return {
      name: command.text('name') ?? '',
      ...(aliases.length > 0 && { aliases }),
      ...(description && { description }),
    };
  }

  /** With undefined for each that could not be read. */
  private argumentsOf(command: Instance): (Argument | undefined)[] {
    return [...this.forms].flatMap(([field, form]) => {
      if (field !== 'operands' && !isSlice(command.read(field))) return [undefined];
      const isHole = ({ memory, address }: Instance): boolean =>
        field === 'operands' && option(form).read(memory, address) === NONE;
      const items = command.instances(field, form).filter((item) => !isHole(item));
      return items.map((item) => (item.fits(STALE_FIELDS) ? this.reader.read(item) : undefined));
    });
  }

  private groupsOf(command: Instance): Group[] {
    return command.instances('groups', this.structs.group).map((group) => ({
      id: this.reader.identifier(group, group.read('id')),
      members: this.reader.identifiers(group, 'members'),
      conflicts: this.reader.identifiers(group, 'conflicts'),
      allowsSeveral: group.number('multiple') !== 0,
    }));
  }

  /** A subcommand can also be started by a flag, as `pacman -S` is. */
  private flagOf(command: Instance): OptionSpec[] {
    const names = [...spelled('-', command.letter('shortFlag')), ...spelled('--', command.text('longFlag'))];
    if (names.length === 0 || this.settings.ofCommand([command], 'hidden')) return [];
    const description = styledText(command, 'about', this.structs);
    return [{ names, argument: 'none', ...(description && { description }), source: 'clap' }];
  }
}

function withNegativeOperands(option: OptionSpec): OptionSpec {
  return { ...option, traits: { ...option.traits, negativeOperands: true } };
}

/** In the order of the line. */
function operandsOf(own: readonly Argument[], lastEndsOptions: boolean): OperandSpec[] {
  let next = 1;
  return own
    .flatMap(({ operand, index }) => (operand ? { operand, place: index ?? next++ } : []))
    .sort((a, b) => a.place - b.place)
    .map(({ operand }, at, all) =>
      lastEndsOptions && at === all.length - 1 ? { ...operand, endsOptions: true } : operand,
    );
}

function withSubcommand(before: OperandSpec[], hasSubcommands: boolean, demandsSubcommand: boolean): OperandSpec[] {
  if (!hasSubcommands) return before;
  if (demandsSubcommand) return [...before, { valueKind: 'subcommand' }];
  // A subcommand that is optional mostly stands in place of the operands, so it is offered from the first word on.
  const optional = before.map((operand) => ({ ...operand, valueCount: { ...operand.valueCount, min: 0 } }));
  return [...optional, { valueKind: 'subcommand', valueCount: { min: 0, max: 1 } }];
}
