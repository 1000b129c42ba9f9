import type { GoFunction } from './function-table.js';
import { isStandard } from './reach.js';
import type { Code } from './trace/code.js';
import type { Activation, Effort } from './trace/guide.js';

export const LEADING: Effort = { steps: Number.POSITIVE_INFINITY, guesses: 4096 };
/** For a function of a parser's own package, or one that is handed the program's arguments. */
export const TRUSTED: Effort = { steps: 1_500_000, guesses: 256 };
/**
 * What a function that does not lead to a parser may take. One of the program's own may well build a command's
 * settings or a table of names; one of another project hardly ever does.
 */
const STEPS = {
  own: 60_000,
  foreign: 4000,
  standard: 100_000,
  accessor: 1500,
  ownInitializer: 100_000,
  foreignInitializer: 30_000,
};
/** What it takes to decode code that runs straight through, as an initializer's does. */
const STEPS_PER_BYTE = 7;
const GUESSES = 24;
/** What all such functions may take together, after which only accessors are followed. */
const MAX_OPTIONAL_STEPS = 2_500_000;
/** A second reading takes any function for one that may feed a declaration, whichever project it is of. */
const GENEROUS_STEPS = {
  ...STEPS,
  own: 1_500_000,
  foreign: 1_500_000,
  ownInitializer: 1_500_000,
  foreignInitializer: 1_500_000,
};
const MAX_GENEROUS_STEPS = 30_000_000;
/** A function that has used up its allowance this often is not tried again. */
const MAX_OVERRUNS = 2;
/** The parts of the standard library that compute with strings, lists and types alone. */
const PURE_PACKAGES =
  /^(?:bytes|cmp|container\/\w+|context|errors|iter|maps|path|path\/filepath|reflect|slices|sort|strconv|strings|sync\/atomic|unicode(?:\/utf8)?|internal\/(?:abi|bytealg|filepathlite|reflectlite|strconv|stringslite))$/;
/** The runtime's functions that convert, compare and copy values, and those that the compiler writes to compare structs. */
const PURE_RUNTIME =
  /^(?:type[:.]\.eq\.|runtime\.(?:\w*(?:equal|eq|[sS]tring|[sS]lice|rune|Off)\w*|assert|conv|getStatic|typed|divRoundUp|roundupsize|rtype\.|\(\*(?:_type|moduledata)\)\.))/;

/** `github.com/owner/name` for a package on a site that hosts many, else the first two parts of its path, or the first. */
const PROJECT = /^(?:(?:git\w*\.[\w.]+|golang\.org|codeberg\.org)\/[^/]+\/[^/]+|[^/]*\.[^/]*\/[^/]+|[^/]*)/;

type Kind = 'standard' | 'impure' | 'parser' | 'other';

/** Shares the steps out among the functions that do not lead to a parser. */
export class Efforts {
  private optionalSteps = 0;
  private mainProjects = new Set(['main']);
  private readonly steps: typeof STEPS;
  private readonly maxOptionalSteps: number;
  private readonly kinds = new Map<GoFunction, Kind>();
  private readonly overruns = new Map<GoFunction, number>();
  private readonly followed = new Set<GoFunction>();
  private readonly projects = new Map<string, string>();
  private readonly ownProjects = new Set(['main']);

  constructor(
    private readonly code: Code,
    private readonly parserPackages: ReadonlySet<string>,
    isGenerous: boolean,
  ) {
    [this.steps, this.maxOptionalSteps] = isGenerous
      ? [GENEROUS_STEPS, MAX_GENEROUS_STEPS]
      : [STEPS, MAX_OPTIONAL_STEPS];
  }

  adoptAsMain(callee: GoFunction): void {
    this.adopt(callee);
    this.mainProjects = new Set(this.ownProjects);
  }

  isOfMain(callee: GoFunction): boolean {
    return this.mainProjects.has(this.projectOf(callee));
  }

  isOfParser(callee: GoFunction): boolean {
    return this.parserPackages.has(callee.packagePath);
  }

  /** Notes that a function leads to a parser, which makes its project the program's own. */
  adopt(callee: GoFunction): void {
    if (this.kindOf(callee) === 'other') this.ownProjects.add(this.projectOf(callee));
  }

  isOwn(callee: GoFunction): boolean {
    return this.ownProjects.has(this.projectOf(callee));
  }

  /** What the names of the program's own functions start with. */
  get ownPrefixes(): string[] {
    return [...this.ownProjects].flatMap((project) =>
      project.includes('/') ? project : [`${project}.`, `${project}/`],
    );
  }

  forInitializer(initializer: GoFunction): Effort {
    const length = Math.min(STEPS_PER_BYTE * (initializer.end - initializer.start), MAX_OPTIONAL_STEPS / 4);
    const steps = this.isOwn(initializer) ? this.steps.ownInitializer + length : this.steps.foreignInitializer;
    return { steps: this.optionalSteps > this.maxOptionalSteps ? STEPS.foreign : steps, guesses: TRUSTED.guesses };
  }

  /** With `isFrugal`, only accessors are followed, and what has been decoded already. */
  for(callee: GoFunction, caller: Activation | undefined, isFrugal: boolean): Effort | undefined {
    const kind = this.kindOf(callee);
    if (kind === 'impure') return undefined;
    const left = caller && !caller.isLeading ? caller.limit - this.code.steps : Number.POSITIVE_INFINITY;
    if (caller?.effort.isHandedDown) return { ...caller.effort, steps: left };
    if (kind === 'parser') return TRUSTED;
    // With values that are not known, a function of strings has no result worth guessing.
    if (kind === 'standard') return { steps: Math.max(0, Math.min(STEPS.standard, left)), guesses: 0 };
    if ((this.overruns.get(callee) ?? 0) >= MAX_OVERRUNS) return undefined;
    const isOwn = this.isOwn(callee);
    const most =
      (isFrugal || this.optionalSteps > this.maxOptionalSteps) && !this.followed.has(callee)
        ? STEPS.accessor
        : isOwn
          ? this.steps.own
          : this.steps.foreign;
    const steps = Math.min(most, left / 2);
    // Decoding a function takes several steps for each of its bytes, but one path runs through only a part of them.
    if (2 * (callee.end - callee.start) > steps) return undefined;
    if (most > STEPS.accessor) this.followed.add(callee);
    return { steps, guesses: GUESSES };
  }

  /** What a parser's own functions take is not charged to their callers, which may declare hundreds of flags. */
  onReturn({ callee, caller, limit, isLeading, effort }: Activation, steps: number): void {
    if (isLeading || effort.isHandedDown) return;
    const kind = this.kindOf(callee);
    if (kind === 'other' && this.code.steps > limit) this.overruns.set(callee, (this.overruns.get(callee) ?? 0) + 1);
    if (kind === 'other' && (!caller || caller.isLeading)) this.optionalSteps += steps;
    if (kind === 'parser' && caller && this.kindOf(caller.callee) !== 'parser') caller.limit += steps;
  }

  private kindOf(callee: GoFunction): Kind {
    let kind = this.kinds.get(callee);
    if (!kind) {
      const { packagePath, name } = callee;
      const isPure = PURE_PACKAGES.test(packagePath) || PURE_RUNTIME.test(name);
      kind = isPure
        ? 'standard'
        : isStandard(callee)
          ? 'impure'
          : this.parserPackages.has(packagePath)
            ? 'parser'
            : 'other';
      this.kinds.set(callee, kind);
    }
    return kind;
  }

  projectOf({ packagePath }: GoFunction): string {
    const project = this.projects.get(packagePath) ?? PROJECT.exec(packagePath.replace(/^.*\/vendor\//, ''))?.[0] ?? '';
    this.projects.set(packagePath, project);
    return project;
  }
}
