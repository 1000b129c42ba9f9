import type { Module } from '../../../native/program/module.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import { readCommandTree, sizeOf } from './command-tree.js';
import { Data } from './data.js';
import { readHelpTables } from './help-tables.js';
import { best } from './records.js';
import { sizedStrings } from './search.js';

/** A program's name is in many structs that have nothing to do with its options, and each costs a look. */
const MAX_ROOTS = 200;

/** The option tables of a program whose strings are a pointer and a length, whichever library reads them. */
export class SizedTables {
  private readonly data: Data;
  private found: { named: number[]; help: number[] } | undefined;

  constructor(
    private readonly module: Module,
    private readonly name: string,
  ) {
    this.data = new Data(module.image, true);
  }

  private get slots(): { named: number[]; help: number[] } {
    if (!this.found) {
      const [named = [], ...help] = sizedStrings(this.module.image, [this.name, 'help', '--help']);
      this.found = { named: named.slice(0, MAX_ROOTS), help: help.flat().slice(0, MAX_ROOTS) };
    }
    return this.found;
  }

  /** The commands and options under a struct that has the program's name. */
  tree(): Account[] {
    const trees = this.slots.named.flatMap((slot) => {
      const tree = readCommandTree(this.data, slot);
      // A struct whose like are its subcommands is too much for chance, and is all that its parser is given.
      const origin = `the table of commands at ${this.module.describe(slot)}`;
      return tree ? { ...fromCode(origin, tree.subcommands.length > 0), ...tree } : [];
    });
    const fullest = best(trees, sizeOf);
    return fullest ? [{ ...fullest, ...this.data.limit }] : [];
  }

  /** The tables that have a row for `--help`. */
  withHelp(): Account[] {
    return readHelpTables(this.module, this.data, this.name, this.slots.help);
  }
}
