import { atMost, type Task } from '../../../gaps/budget.js';
import type { ProgramName } from '../../../native/flow/program-name.js';
import type { Module } from '../../../native/program/module.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import { readCommandTree, sizeOf } from './command-tree.js';
import { Data } from './data.js';
import { readHelpTables } from './help-tables.js';
import { hasVersion } from './owners.js';
import { best } from './records.js';
import { sizedStrings } from './search.js';

/** A program's name is in many structs that have nothing to do with its options, and each costs a look. */
const MAX_ROOTS = 200;
const SEARCHING: Task = { doing: 'searching for its table of options', unit: 'places' };

/** The slots that hold the program's name, and those that hold that of `--help`. */
interface Search {
  data: Data;
  named: number[];
  help: number[];
}

/** The option tables of a program whose strings are a pointer and a length, whichever library reads them. */
export class SizedTables {
  /** By the name that was asked about. */
  private readonly searches = new Map<string, Search>();

  constructor(
    private readonly module: Module,
    private readonly name: ProgramName,
  ) {}

  /** The commands and options under a struct that has the program's name. */
  tree(): Account[] {
    return this.name.ask((name) => {
      const trees = this.readTree(this.searchFor(name));
      // A lone list can lie beside the program's name by chance. The program's own is the one with `--version`.
      const isInDoubt = trees.some((tree) => tree.subcommands.length === 0 && !hasVersion(tree));
      return isInDoubt && this.withHelp().some(hasVersion) ? [] : trees;
    });
  }

  /** The tables that have a row for `--help`. */
  withHelp(): Account[] {
    return this.name.ask((name) => {
      const { data, help } = this.searchFor(name);
      return readHelpTables(this.module, data, name, atMost(help, MAX_ROOTS, SEARCHING));
    });
  }

  private searchFor(name: string): Search {
    let search = this.searches.get(name);
    if (!search) {
      const { image } = this.module;
      const [named = [], ...help] = sizedStrings(image, [name, 'help', '--help']);
      search = { data: new Data(image, true), named, help: help.flat() };
      this.searches.set(name, search);
    }
    return search;
  }

  private readTree({ data, named }: Search): Account[] {
    const trees = atMost(named, MAX_ROOTS, SEARCHING).flatMap((slot) => {
      const tree = readCommandTree(data, slot);
      // A struct whose like are its subcommands is too much for chance, and is all that its parser is given.
      const origin = `the table of commands at ${this.module.describe(slot)}`;
      return tree ? { ...fromCode(origin, tree.subcommands.length > 0), ...tree } : [];
    });
    const fullest = best(trees, sizeOf);
    return fullest ? [fullest] : [];
  }
}
