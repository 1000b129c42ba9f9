import type { Module } from '../../../native/program/module.js';
import type { OptionParser, ParserFunction } from './parser.js';
import { PARSERS } from './registry.js';

export interface KnownFunction {
  parser: OptionParser;
  /** Undefined for a companion. */
  definition: ParserFunction | undefined;
}

export const KNOWN_FUNCTIONS: ReadonlyMap<string, KnownFunction> = new Map(
  PARSERS.flatMap((parser): [string, KnownFunction][] => [
    ...parser.functions.map((definition): [string, KnownFunction] => [definition.name, { parser, definition }]),
    ...(parser.companions ?? []).map((name): [string, KnownFunction] => [name, { parser, definition: undefined }]),
  ]),
);

const ITERATORS = new Set(PARSERS.flatMap(({ iterators = [] }) => iterators));
/** An `int` of -1. */
export const NO_MORE_OPTIONS = 0xffffffff;

export function namesIterator(name: string | undefined): boolean {
  return name !== undefined && ITERATORS.has(name);
}

const MAX_CALLER_DEPTH = 8;
const MAX_LEADING_FUNCTIONS = 2000;
const sitesByModule = new WeakMap<Module, ParserSites>();

/** Where a module calls known parsers, and the functions that lead there. Found by scanning, with no decoding. */
export class ParserSites {
  readonly parsers = new Set<OptionParser>();
  /** How many places call a parser. */
  readonly callCount: number = 0;
  /** The entries of the functions that call a parser, or call one that leads to it. */
  readonly leading = new Set<number>();
  /** The calls to a parser or to a leading function. */
  readonly sites: number[] = [];
  /** The leading functions that no code calls: they are reached through a table of pointers, if at all. */
  readonly roots: number[] = [];

  private constructor(module: Module) {
    let callees = new Set<number>();
    for (const [name, { parser }] of KNOWN_FUNCTIONS) {
      const address = module.addressOf(name);
      if (address === undefined) continue;
      callees.add(address);
      this.parsers.add(parser);
    }
    const called = new Set<number>();
    for (
      let depth = 0;
      callees.size > 0 && depth < MAX_CALLER_DEPTH && this.leading.size < MAX_LEADING_FUNCTIONS;
      depth++
    ) {
      const uses = module.usesOf(callees);
      callees = new Set();
      for (const { site, target } of uses) {
        const { start } = module.functionAt(site);
        if (start === target) continue;
        this.sites.push(site);
        called.add(target);
        if (depth === 0) this.callCount++;
        if (!this.leading.has(start)) callees.add(start);
        this.leading.add(start);
      }
    }
    this.roots.push(...[...this.leading].filter((entry) => !called.has(entry)));
  }

  static of(module: Module): ParserSites {
    const sites = sitesByModule.get(module) ?? new ParserSites(module);
    sitesByModule.set(module, sites);
    return sites;
  }
}
