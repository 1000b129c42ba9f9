import { Budget, isWithin } from '../../../../gaps/budget.js';
import type { Gap } from '../../../../gaps/gap.js';
import { collectingGaps, noteGap } from '../../../../gaps/notice.js';
import { type Account, type CommandEvidence, fromCode, isEmpty } from '../../../../spec/evidence.js';
import type { GoFunction } from '../function-table.js';
import { mentionsOf } from '../reach.js';
import type { Model } from '../trace/guide.js';
import { cobra } from './cobra.js';
import { flaggy } from './flaggy.js';
import { goArg } from './go-arg.js';
import { goFlags } from './go-flags.js';
import { kingpin } from './kingpin.js';
import { kong } from './kong.js';
import type { Definitions, Library, Linked, Take } from './library.js';
import { mitchellh } from './mitchellh.js';
import { urfave } from './urfave.js';

const LIBRARIES: readonly Library[] = [cobra, urfave, kingpin, goFlags, kong, goArg, flaggy, mitchellh];
/** For the methods that a reader asks, after the program's own steps may have run out. mitchellh/cli has many. */
const READING_STEPS = 15_000_000;
/** Between two passes a program does little more than read a file of settings. */
const STEPS_BETWEEN_PASSES = 1_500_000;
/** Commands can contain themselves. No real tree is as deep, and the largest has a fraction of these parts. */
const [MAX_DEPTH, MAX_PARTS] = [8, 250_000];
/** A function that makes a command mostly makes one or more. Some make none that is used, such as a plugin's. */
const MAX_MAKERS_PER_COMMAND = 3;
/** A tree of this many commands is not checked against its makers: programs that have one are slow to scan. */
const LARGE_TREE = 40;

/** The libraries in a program that take all its options at once, and what they were given. */
export class Libraries {
  /** Their entries and builders. */
  readonly landmarks: GoFunction[] = [];
  readonly accounts: Account[] = [];
  private readonly parts = new Budget(MAX_PARTS, { doing: 'reading its commands', unit: 'options and commands' });
  private readonly byPackage = new Map<string, Definitions & { library: Library }>();

  constructor(private readonly linked: Linked) {
    const namesOf = ({ entries, builders = [] }: Library): string[] => [...entries, ...builders];
    const found = linked.table.containing(...new Set(LIBRARIES.flatMap(namesOf).map((name) => `${name}\0`)));
    for (const { localName, packagePath } of found) {
      for (const library of LIBRARIES) {
        if (this.byPackage.has(packagePath) || !library.entries.includes(localName)) continue;
        const definitions = library.recognize(linked, packagePath, this.take);
        if (!definitions) continue;
        this.byPackage.set(packagePath, { ...definitions, library });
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

  modelOf({ packagePath, localName, start }: GoFunction): Model | undefined {
    const definitions = this.byPackage.get(packagePath);
    if (!definitions?.library.entries.includes(localName)) return definitions?.models?.get(localName);
    const { source, traits, makesPasses } = definitions.library;
    const { tracer } = this.linked;
    return (args) => {
      const budget = new Budget(READING_STEPS, { doing: 'reading its commands' });
      const gaps: Gap[] = [];
      const command = collectingGaps(gaps, () => {
        this.linked.noteIfLost();
        const tree = tracer.within(budget, () => definitions.read(args));
        if (tree && !isEmpty(tree) && definitions.commandType)
          this.compareWithMakers(tree, definitions.commandType, packagePath);
        return tree;
      });
      if (!command || isEmpty(command)) return [];
      const origin = `${source} at ${tracer.code.module.describe(start)}`;
      // A tree that is reached only after some word is that subcommand's, or belongs to a tool that is built in.
      if (!this.linked.isInSubcommand)
        this.accounts.push({
          ...fromCode(origin),
          traits,
          ...command,
          ...(gaps.some(({ lacks }) => !lacks) && { writesHelp: true }),
          ...(gaps.length > 0 && { gaps }),
        });
      tracer.stop(makesPasses ? STEPS_BETWEEN_PASSES : undefined);
      return [];
    };
  }

  /** The linker drops unused functions. So if far more of them make a command than the tree has, most of it was missed. */
  private compareWithMakers(tree: CommandEvidence, commandType: number, library: string): void {
    const size = sizeOf(tree);
    if (size >= LARGE_TREE) return;
    const { module } = this.linked.tracer.code;
    const makes = (each: GoFunction): boolean =>
      each.packagePath !== library && mentionsOf(module, each).some(({ target }) => target === commandType);
    if (this.linked.ownFunctions().filter(makes).length > MAX_MAKERS_PER_COMMAND * size)
      noteGap({
        cause: 'parser-not-followed',
        text: 'its code makes many more commands than could be followed',
      });
  }

  private readonly take: Take = (depth, list) => {
    const parts = (!this.parts.isOverdrawn && list()) || [];
    const fits =
      parts.length === 0 || isWithin(depth + 1, MAX_DEPTH, { doing: 'reading its commands', unit: 'levels' });
    return fits && this.parts.spend(parts.length) ? parts : [];
  };
}

/** A subcommand that was left unread may hold any number. */
function sizeOf({ subcommands, coverage }: CommandEvidence): number {
  return coverage === 'unread' ? Number.POSITIVE_INFINITY : subcommands.reduce((sum, each) => sum + sizeOf(each), 1);
}
