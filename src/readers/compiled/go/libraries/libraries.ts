import { type Account, fromCode, isEmpty } from '../../../../spec/evidence.js';
import type { GoFunction } from '../function-table.js';
import type { Model } from '../trace/guide.js';
import { cobra } from './cobra.js';
import { flaggy } from './flaggy.js';
import { goArg } from './go-arg.js';
import { goFlags } from './go-flags.js';
import { kingpin } from './kingpin.js';
import { kong } from './kong.js';
import { type Definitions, type Library, type Linked, TreeBudget } from './library.js';
import { mitchellh } from './mitchellh.js';
import { urfave } from './urfave.js';

const LIBRARIES: readonly Library[] = [cobra, urfave, kingpin, goFlags, kong, goArg, flaggy, mitchellh];
/** For the methods that a reader asks, after the program's own steps may have run out. */
const READING_STEPS = 3_000_000;
/** Between two passes a program does little more than read a file of settings. */
const STEPS_BETWEEN_PASSES = 1_500_000;

/** The libraries in a program that take all its options at once, and what they were given. */
export class Libraries {
  /** Their entries and builders. */
  readonly landmarks: GoFunction[] = [];
  readonly accounts: Account[] = [];
  private readonly budget = new TreeBudget();
  private readonly byPackage = new Map<string, Definitions & { library: Library }>();

  constructor(private readonly linked: Linked) {
    const namesOf = ({ entries, builders = [] }: Library): string[] => [...entries, ...builders];
    const found = linked.table.containing(...new Set(LIBRARIES.flatMap(namesOf).map((name) => `${name}\0`)));
    for (const { localName, packagePath } of found) {
      for (const library of LIBRARIES) {
        if (this.byPackage.has(packagePath) || !library.entries.includes(localName)) continue;
        const definitions = library.recognize(linked, packagePath, this.budget);
        if (!definitions) continue;
        this.byPackage.set(packagePath, { ...definitions, library });
        const isOwn = (each: GoFunction): boolean =>
          each.packagePath === packagePath && namesOf(library).includes(each.localName);
        this.landmarks.push(...found.filter(isOwn));
      }
    }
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
      const { deadline } = tracer;
      tracer.deadline = tracer.code.steps + READING_STEPS;
      const command = definitions.read(args);
      tracer.deadline = deadline;
      if (!command || isEmpty(command)) return [];
      const limit = this.budget.isSpent && {
        coverage: 'partial' as const,
        limit: 'the tree of commands is too large to read whole',
      };
      this.accounts.push({
        ...fromCode(`${source} at ${tracer.code.module.describe(start)}`),
        traits,
        ...command,
        ...limit,
      });
      if (makesPasses) tracer.deadline = Math.min(deadline, tracer.code.steps + STEPS_BETWEEN_PASSES);
      else tracer.stop();
      return [];
    };
  }
}
