import { Budget, isWithin, SIDE_LOOK } from '../../../../gaps/budget.js';
import { noteGap } from '../../../../gaps/notice.js';
import {
  type Account,
  type Branch,
  type CommandEvidence,
  fromCode,
  isEmpty,
  type OptionEvidence,
  type SubcommandEvidence,
} from '../../../../spec/evidence.js';
import { isCommandWord, isCourtesyOption, isCourtesyWord } from '../../../../spec/text.js';
import { WHOLE_WORD_TRAITS } from '../../../../spec/traits.js';
import { endingOptions } from '../conventions.js';
import { documentedCommands, documentedOptions } from '../documented.js';
import type { Parse } from '../libraries/flag-sets.js';
import { MAX_STEPS, type StartUp } from '../start-up.js';
import { Probe } from './probe.js';

/** For all the traces of subcommands together. Those that are left over are listed without their options. */
const MAX_SUBCOMMAND_STEPS = 10_000_000;
const MAX_DEPTH = 3;
/** More words are data, such as the names of colours. */
const MAX_COMMANDS = 400;
/** How many words that no text lists are tried, in search of one with flags of its own. */
const MAX_BLIND_TRIALS = 6;
/** So many subcommands are tried even if none is wanted, as what they all share may be the program's own. */
const MIN_TRIALS = 4;
/** Fewer are a check for `-h` and `--help` before some parser that was not recognized. */
const MIN_OPTIONS = 3;
const OPTION = /^(--?[A-Za-z\d](?:[\w.-]*\w)?|-\?)([=:]?)$/;

/** A command whose subcommands are still to be tried. */
interface Visit {
  path: string[];
  probe: Probe;
  command: CommandEvidence;
}

/** What came of tracing the program with one more word. */
interface Trial {
  path: string[];
  command: Branch;
  /** It has options that the program itself has not. */
  hasOptions: boolean;
  /** The sets that it parses from the first argument on. */
  leading?: Parse[];
  /** Set if it compares the next word with constants of its own. */
  next?: Probe | undefined;
}

/**
 * Reads a program that looks at its arguments by itself, or hands them to sets of flags. `main` is traced with an
 * open word, which shows the sets that are parsed and the constants that the word is compared with. Then it is traced
 * again after each constant that could be a subcommand.
 */
export class Dispatch {
  private readonly budget = new Budget(MAX_SUBCOMMAND_STEPS, { doing: 'reading the options of all subcommands' });
  private rootNames: ReadonlySet<string> = new Set();
  private documented: ReadonlySet<string> | undefined;

  constructor(private readonly startUp: StartUp) {}

  read(): Account[] {
    const { startUp } = this;
    const readsArguments = startUp.followArguments();
    const probe = this.probe([]);
    probe.parses.unshift(...startUp.early);
    const own = this.topLevel(probe.parses);
    const root = this.commandOf([], probe, own);
    this.rootNames = new Set(root.options.flatMap(({ names }) => names));
    startUp.noteIfLost();
    if (own.length > 0) startUp.flagSets.noteIfUnknown();
    const visits: Visit[] = [{ path: [], probe, command: root }];
    for (const visit of visits) visits.push(...this.addSubcommands(visit));
    if (!root.branches?.length) root.subcommands = this.namedSets(probe.parses.filter((each) => !own.includes(each)));
    const hasWords = Boolean(root.branches?.length || root.subcommands.length);
    const hasOptions = root.options.some(
      ({ names }) => !names.every((name) => isCourtesyOption(name) || isCourtesyOption(`-${name}`)),
    );
    if ((readsArguments || probe.isTested) && !hasWords && !hasOptions)
      noteGap({ cause: 'parser-not-followed', text: 'it reads its arguments in a way that could not be followed' });
    if (isEmpty(root) && !hasWords) return [];
    const [first] = own;
    // A program that picks words out before it parses the rest may take other options.
    const isWhole = own.length > 0 && own.every(({ openIndex }) => openIndex === 0) && root.subcommands.length === 0;
    const mentions = documentedOptions(startUp.module.image);
    // A set with no flags still answers to these, and refuses whatever else a text seems to list.
    if (first && (isWhole || root.options.length > 0)) addHelp(root, first, mentions);
    const place = startUp.module.describe(first?.site ?? probe.site ?? startUp.table.text);
    const origin = first ? `${first.dialect.source} at ${place}` : `comparisons near ${place}`;
    const line = first?.endsAtOperand && probe.parses.length === 1 && !hasWords && endingOptions();
    return [{ ...root, ...line, ...fromCode(origin, isWhole), mentions }];
  }

  private probe(path: readonly string[], prefix = '', before?: Probe): Probe {
    const { tracer, initializers, budget } = this.startUp;
    const probe = new Probe(this.startUp, before).run(path, prefix, path.length > 0 ? this.budget : budget);
    // The next trace would need the same variables. This only saves it the time.
    tracer.within(new Budget(MAX_STEPS, SIDE_LOOK), () => {
      for (const each of initializers.wanted) initializers.run(each);
    });
    return probe;
  }

  private topLevel(parses: readonly Parse[]): Parse[] {
    const given = parses.filter(({ openIndex }) => openIndex !== undefined);
    if (given.length > 0 || parses.length === 1) return given.length > 0 ? given : [...parses];
    return parses.filter(({ name }) => !name || name === this.startUp.programName);
  }

  /** Where the arguments were lost track of, a set's own name tells the subcommand that it is for. */
  private namedSets(parses: readonly Parse[]): SubcommandEvidence[] {
    return parses.flatMap((parse) => {
      const name = parse.name?.replace(`${this.startUp.programName} `, '') ?? '';
      return isCommandWord(name) && name !== this.startUp.programName ? [{ name, ...optionsOfSets([parse]) }] : [];
    });
  }

  private commandOf(path: readonly string[], probe: Probe, parses: readonly Parse[]): CommandEvidence {
    const command = optionsOfSets(parses);
    if (
      command.options.length > 0 ||
      (path.length > 0 && (!probe.isTested || probe.parses.some(({ openIndex }) => openIndex === 0)))
    )
      return command;
    const probes = [probe];
    for (const prefix of ['-', '--']) probes.push(this.probe(path, prefix, probes.at(-1)));
    const options = comparedOptions(new Set(probes.flatMap(({ constants }) => [...constants.keys()])));
    // A program may cut dashes off any word, as it would for the name of a login shell.
    const areOperands = options.every(({ names }) =>
      names.every((name) => probe.constants.has(name.replace(/^-+/, ''))),
    );
    return options.length < MIN_OPTIONS || areOperands
      ? command
      : { options, subcommands: [], traits: WHOLE_WORD_TRAITS, coverage: 'partial' };
  }

  private addSubcommands({ path, probe, command }: Visit): Visit[] {
    const names = [...probe.constants.keys()].filter((name) => isCommandWord(name) && !probe.affixes.has(name));
    const real = names.filter((name) => !isCourtesyWord(name));
    if (real.length === 0 || real.length > MAX_COMMANDS) return [];
    // An operand can be compared with constants too, such as the keywords of a query. But no text lists those.
    const listed = real.filter((name) => probe.constants.get(name) || this.isDocumented(name));
    const areListed = real.length > 1 && 2 * listed.length >= real.length;
    if (areListed)
      isWithin(path.length + 1, MAX_DEPTH, { doing: 'reading subcommands', unit: 'levels', lacks: 'subcommands' });
    if (path.length >= MAX_DEPTH) return [];
    let isWorthTrying = areListed;
    const trials: Trial[] = [];
    for (const [index, name] of names.entries()) {
      if (!isWorthTrying && index >= MAX_BLIND_TRIALS) break;
      const isLeftOut = isWorthTrying && trials.length >= MIN_TRIALS && !this.startUp.focus.wants([...path, name]);
      const trial = isLeftOut ? untried([...path, name], probe, 'unread') : this.trialOf([...path, name], probe);
      if (trial) trials.push(trial);
      isWorthTrying ||= trial !== undefined && !isCourtesyWord(name) && this.showsDispatch(trial);
    }
    if (!isWorthTrying) return [];
    // Listed words that are checked together are a choice, also if only one leads to code of its own: `telemetry on|off`.
    const [only] = trials;
    if (areListed && path.length > 0 && trials.length === 1 && only && !only.hasOptions && !only.next)
      for (const name of real) if (name !== only.command.word) trials.push(untried([...path, name], probe));
    if (path.length === 0 && command.options.length === 0) moveLeadingOptions(trials, command);
    command.branches = trials.map((trial) => Object.assign(trial.command, { choosesCode: areListed }));
    return trials.flatMap(({ command, path, next }) => (next ? [{ path, probe: next, command }] : []));
  }

  /** The other words are worth a trace each if this one has options of its own, or further words of which one has. */
  private showsDispatch({ hasOptions, next, path }: Trial): boolean {
    const further = next && path.length < MAX_DEPTH ? [...next.constants.keys()].slice(0, MAX_BLIND_TRIALS) : [];
    return (
      hasOptions ||
      further.some((name) => isCommandWord(name) && next && this.trialOf([...path, name], next)?.hasOptions)
    );
  }

  private isDocumented(name: string): boolean {
    this.documented ??= documentedCommands(this.startUp.module.image, this.startUp.programName);
    return this.documented.has(name);
  }

  /** Undefined if the program does with the last word just what it does with one that it does not know. */
  private trialOf(path: string[], outer: Probe): Trial | undefined {
    const name = path.at(-1) as string;
    const probe = this.budget.isOverdrawn ? undefined : this.probe(path);
    if (!probe || this.budget.isOverdrawn) return untried(path, outer);
    const calls = [...probe.called].filter((each) => !outer.called.has(each)).map(({ start }) => start);
    const inherited = new Set(outer.parses.map(signatureOf));
    const own = probe.parses.filter((each) => each.openIndex === 0 || !inherited.has(signatureOf(each)));
    // Where the same words are tried again, the program goes over all its arguments in search of them.
    const again = [...outer.constants.keys()].filter((each) => probe.constants.has(each));
    const repeats = again.includes(name) && 2 * again.length > outer.constants.size;
    const leadsOn = !repeats && probe.constants.size > again.length;
    if (calls.length === 0 && own.length === 0 && !leadsOn) return undefined;
    const code = [calls, own.map(signatureOf), ...probe.constants.keys()].join();
    const heading = { word: name, code, description: outer.constants.get(name) };
    const command = { ...heading, ...(repeats ? optionsOfSets(own) : this.commandOf(path, probe, own)) };
    return {
      path,
      command,
      leading: own.filter(({ openIndex }) => openIndex === path.length),
      hasOptions: command.options.some(({ names }) => !names.some((each) => this.rootNames.has(each))),
      next: leadsOn && !isCourtesyWord(name) ? probe : undefined,
    };
  }
}

function untried(path: string[], outer: Probe, coverage?: 'unread'): Trial {
  const name = path.at(-1) as string;
  const command = { word: name, description: outer.constants.get(name), coverage, options: [], subcommands: [] };
  return { path, command, hasOptions: false };
}

/** A program may find its subcommand first, and only then parse the words before that. */
function moveLeadingOptions(trials: readonly Trial[], root: CommandEvidence): void {
  const isEverywhere = ({ options }: Parse): boolean =>
    trials.every(({ leading }) => !leading || leading.some((each) => each.options === options));
  const { options, traits } = optionsOfSets(trials[0]?.leading?.filter(isEverywhere) ?? []);
  if (options.length === 0 || trials.length < 2) return;
  Object.assign(root, { options, traits });
  const moved = new Set(options.map(({ names }) => names));
  for (const { command } of trials) command.options = command.options.filter(({ names }) => !moved.has(names));
}

/** A set answers to `help` and `-h` by itself, unless it has such flags. One spelling will do if no text shows both. */
function addHelp({ options }: CommandEvidence, parse: Parse, mentions: ReadonlySet<string>): void {
  const taken = new Set(options.flatMap(({ names }) => names));
  const names = [...(mentions.has('-h') ? ['-h'] : []), parse.dialect.spell('help')].filter((name) => !taken.has(name));
  if (names.length === 0) return;
  const dashesOpen = areDashesOpen(parse);
  options.push({ names, argument: 'none', description: 'show help', dashesOpen, source: parse.dialect.source });
}

function signatureOf({ options }: Parse): string {
  return options.map(({ names }) => names).join();
}

/** The flag package takes one dash or two, and a program that rewrites its arguments can make pflag take one. */
function areDashesOpen({ dialect, openIndex }: Parse): true | undefined {
  return dialect.traits.eitherDashes || openIndex === undefined || undefined;
}

function optionsOfSets(parses: readonly Parse[]): CommandEvidence {
  // A program may first parse with the flags of all its commands, to find the command among the words.
  const last = new Set(parses.at(-1)?.options.flatMap(({ names }) => names));
  const isSuperset = ({ options }: Parse): boolean =>
    last.size > 0 && options.flatMap(({ names }) => names).filter((name) => last.has(name)).length === last.size;
  const meant = parses.filter((each) => each === parses.at(-1) || !isSuperset(each));
  const options = meant.flatMap((parse) =>
    parse.options.map((each) => ({ ...each, dashesOpen: areDashesOpen(parse) })),
  );
  return { options, subcommands: [], traits: parses[0]?.dialect.traits };
}

/** A prefix that ends in `=` or `:` shows an argument, but only without the bare name does it show that one is needed. */
function comparedOptions(constants: ReadonlySet<string>): OptionEvidence[] {
  return [...constants].flatMap((constant): OptionEvidence[] => {
    const [, name, joiner] = OPTION.exec(constant) ?? [];
    if (!name || (joiner && constants.has(name)) || (joiner === ':' && constants.has(`${name}=`))) return [];
    const option: OptionEvidence = { names: [name], needsDocumenting: 'option', source: 'go-compare' };
    if (!joiner) return [option];
    return [{ ...option, argument: 'required', traits: { longValue: 'joined' }, ...(joiner === ':' && { joiner }) }];
  });
}
