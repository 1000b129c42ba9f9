import type { Gap } from '../../../gaps/gap.js';
import type { Efforts } from './efforts.js';
import type { GoFunction } from './function-table.js';
import { mentionsOf } from './reach.js';
import type { Block } from './trace/code.js';
import type { Tracer } from './trace/tracer.js';
import type { Word } from './trace/word.js';

/**
 * Most programs have a few declarations that are never used, such as those for another system or behind a variable.
 * With a smaller share than this in the tree, names are taken to be missing.
 */
const MIN_SHARE = 1 / 2;

/** A command is made in one place and added in another. */
const MAX_PER_NAME = 2;
/** These are told a type too, but make nothing new of it. */
const COPIES = /^runtime\.(?:wb|typed|growslice|makeslice)/;

/** What a declaration makes: a command by its address, or a flag by its name. Undefined if that is not known. */
type Made = Word | string;

/** A place that makes a command or a flag, or adds one. */
export interface Declaration {
  within: GoFunction;
  /** The function that it calls, or the type that it makes. */
  target: number;
  isFound: boolean;
}

export interface Count {
  found: number;
  declared: number;
  missed: Declaration[];
}

/** Compares the places where a program's code declares a command or a flag with what a trace has made of them. */
export class Census {
  private readonly made = new Map<Block, Made[]>();
  private readonly kept = new Set<Made>();

  constructor(
    private readonly tracer: Tracer,
    private readonly efforts: Efforts,
  ) {}

  /** The program's call that is under way makes this. */
  noteMade(made: Made): void {
    let caller = this.tracer.activation;
    while (caller && this.efforts.isOfParser(caller.callee)) caller = caller.caller;
    if (!caller?.calling) return;
    const known = this.made.get(caller.calling);
    if (known) known.push(made);
    else this.made.set(caller.calling, [made]);
  }

  /** This was read as a part of the tree. */
  noteKept(made: NonNullable<Made>): void {
    this.kept.add(made);
  }

  /** A project other than that of `main` counts only if it is mostly used: a library may have flags or a tool of its own. */
  count(functions: readonly GoFunction[], isDeclaration: (address: number) => boolean, names: number): Count {
    const { efforts } = this;
    const byProject = new Map<string, Declaration[]>();
    for (const each of functions.filter((code) => !efforts.isOfParser(code))) {
      const known = byProject.get(efforts.projectOf(each)) ?? [];
      known.push(...this.declarationsIn(each, isDeclaration));
      byProject.set(efforts.projectOf(each), known);
    }
    const isUsed = (all: readonly Declaration[]): boolean =>
      all.some(({ within }) => efforts.isOfMain(within)) ||
      all.filter(({ isFound }) => isFound).length >= MIN_SHARE * all.length;
    const counted = [...byProject.values()].filter(isUsed).flat();
    const missed = counted.filter(({ isFound }) => !isFound);
    // What is made in place, like a flag of urfave/cli, is not followed further. But the tree has to have room for it.
    const found = Math.min(counted.length - missed.length, MAX_PER_NAME * (names + 1));
    return { found, declared: counted.length, missed };
  }

  /** One is found if a trace came by it, and did not lose all that it made. */
  private declarationsIn(within: GoFunction, isDeclaration: (address: number) => boolean): Declaration[] {
    const { module, table } = this.tracer.code;
    const mentions = mentionsOf(module, within);
    const isKept = (block: Block): boolean => this.made.get(block)?.some((each) => this.kept.has(each)) ?? true;
    const blocks = this.tracer.followed.get(within) ?? [];
    return mentions.flatMap(({ site, target, use }, index) => {
      if ((use !== 'call' && use !== 'address') || !isDeclaration(target)) return [];
      const call = mentions.find((each, at) => at >= index && each.use === 'call');
      if (COPIES.test(table.at(call?.target ?? 0)?.name ?? '')) return [];
      return {
        within,
        target,
        isFound: blocks.some((each) => site >= each.address && site < each.next && isKept(each)),
      };
    });
  }
}

/** Undefined if all declarations are in the tree. */
export function gapOf({ found, declared }: Count): Gap | undefined {
  if (found === declared) return undefined;
  return {
    cause: 'parser-not-followed',
    text: `${declared - found} of the ${declared} places that declare its commands and options could not be followed`,
    ...(found >= MIN_SHARE * declared && { lacks: 'details' }),
    explained: { found, declared },
  };
}
