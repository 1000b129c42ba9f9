import { Budget, isWithin } from '../../../../gaps/budget.js';
import type { Gap } from '../../../../gaps/gap.js';
import { collectingGaps } from '../../../../gaps/notice.js';
import { type Account, fromCode, isEmpty } from '../../../../spec/evidence.js';
import type { GoFunction } from '../function-table.js';
import type { Model } from '../trace/guide.js';
import type { Word } from '../trace/word.js';
import { cobra } from './cobra.js';
import { flaggy } from './flaggy.js';
import { goArg } from './go-arg.js';
import { goFlags } from './go-flags.js';
import { kingpin } from './kingpin.js';
import { kong } from './kong.js';
import type { Definitions, Library, Linked, Take } from './library.js';
import { mitchellh } from './mitchellh.js';
import { paerser } from './paerser.js';
import { urfave } from './urfave.js';

const LIBRARIES: readonly Library[] = [cobra, urfave, kingpin, goFlags, kong, goArg, flaggy, mitchellh, paerser];
/** For the methods that a reader asks, after the program's own steps may have run out. mitchellh/cli has many. */
const READING_STEPS = 15_000_000;
/** Between two passes a program does little more than read a file of settings. */
const STEPS_BETWEEN_PASSES = 1_500_000;
/** Commands can contain themselves. No real tree is as deep, and the largest has a fraction of these parts. */
const [MAX_DEPTH, MAX_PARTS] = [8, 250_000];

/** `start` is that of one of the library's entries. */
type Recognized = Definitions & { library: Library; start: number };

/** The libraries in a program that take all its options at once, and what they were given. */
export class Libraries {
  /** Their entries and builders. */
  readonly landmarks: GoFunction[] = [];
  readonly accounts: Account[] = [];
  /** The addresses of the types that their commands have. */
  readonly commandTypes = new Set<number>();
  /** Of the library that has given a tree. */
  chosen: Definitions | undefined;
  private readonly parts = new Budget(MAX_PARTS, { doing: 'reading its commands', unit: 'options and commands' });
  private readonly byPackage = new Map<string, Recognized>();

  constructor(private readonly linked: Linked) {
    const namesOf = ({ entries, builders = [] }: Library): string[] => [...entries, ...builders];
    const found = linked.table.containing(...new Set(LIBRARIES.flatMap(namesOf).map((name) => `${name}\0`)));
    for (const { localName, packagePath, start } of found) {
      for (const library of LIBRARIES) {
        if (this.byPackage.has(packagePath) || !library.entries.includes(localName)) continue;
        const definitions = library.recognize(linked, packagePath, this.take);
        if (!definitions) continue;
        this.byPackage.set(packagePath, { ...definitions, library, start });
        for (const { address } of definitions.linking?.types ?? []) this.commandTypes.add(address);
        const isOwn = (each: GoFunction): boolean =>
          each.packagePath === packagePath && namesOf(library).includes(each.localName);
        this.landmarks.push(...found.filter(isOwn));
      }
    }
  }

  /** The libraries that are linked, as gaps, if none has been given a tree. */
  unreached(): Account[] {
    return [...(this.accounts.length === 0 ? this.byPackage : [])].map(([packagePath, { library }]) => {
      const text = `it links ${library.source}, but no commands were seen to reach that`;
      const gaps: Gap[] = [{ cause: 'parser-not-followed', text }];
      return { ...fromCode(packagePath), options: [], subcommands: [], gaps, writesHelp: true };
    });
  }

  areBuiltWith(address: number): boolean {
    for (const definitions of this.byPackage.values()) if (definitions.areBuiltWith?.(address)) return true;
    return false;
  }

  isDeclaredWith(address: number): boolean {
    for (const definitions of this.byPackage.values()) if (definitions.isDeclaredWith?.(address)) return true;
    return false;
  }

  modelOf({ packagePath, localName, start }: GoFunction): Model | undefined {
    const definitions = this.byPackage.get(packagePath);
    if (!definitions?.library.entries.includes(localName)) return definitions?.models?.get(localName);
    const { tracer } = this.linked;
    return (args) => {
      const account = this.linked.pieces.isEvaluating ? undefined : this.accountOf(definitions, args, start);
      if (!account) return [];
      // A tree that is reached only after some word is that subcommand's, or belongs to a tool that is built in.
      if (!this.linked.isInSubcommand) this.choose(definitions, account);
      tracer.stop(definitions.library.makesPasses ? STEPS_BETWEEN_PASSES : undefined);
      return [];
    };
  }

  /** What the program does to the tree on its way to the library was not seen, so the account is not whole. */
  readNamedTree(): Account[] {
    const { pieces, programName } = this.linked;
    for (const definitions of this.byPackage.values()) {
      const root = definitions.linking && pieces.rootNamed(definitions.linking, programName);
      const account = root && this.accountOf(definitions, [root.address], definitions.start);
      if (account && !this.chosen) this.choose(definitions, { ...account, coverage: 'partial', writesHelp: true });
    }
    return this.accounts;
  }

  private choose(definitions: Definitions, account: Account): void {
    this.chosen = definitions;
    this.accounts.push(account);
  }

  private accountOf(definitions: Recognized, args: readonly Word[], site: number): Account | undefined {
    const { tracer } = this.linked;
    const { source, traits } = definitions.library;
    const budget = new Budget(READING_STEPS, { doing: 'reading its commands' });
    const gaps: Gap[] = [];
    const command = collectingGaps(gaps, () => {
      this.linked.noteIfLost();
      return tracer.within(budget, () => definitions.read(args));
    });
    if (!command || isEmpty(command)) return undefined;
    return {
      ...fromCode(`${source} at ${tracer.code.module.describe(site)}`),
      traits,
      ...command,
      ...(gaps.some(({ lacks }) => !lacks) && { writesHelp: true }),
      ...(gaps.length > 0 && { gaps }),
    };
  }

  private readonly take: Take = (depth, list) => {
    const parts = (!this.parts.isOverdrawn && list()) || [];
    const fits =
      parts.length === 0 || isWithin(depth + 1, MAX_DEPTH, { doing: 'reading its commands', unit: 'levels' });
    return fits && this.parts.spend(parts.length) ? parts : [];
  };
}
