import type { Gap } from '../../../gaps/gap.js';
import { collectingGaps, noteGap } from '../../../gaps/notice.js';
import type { Datum } from '../../../native/flow/datum.js';
import type { Module } from '../../../native/program/module.js';
import type { Process } from '../../../native/program/process.js';
import { type Account, fromCode } from '../../../spec/evidence.js';
import type { OptionSpec, ParserTraits } from '../../../spec/model.js';
import type { CommandLine } from '../command-line.js';
import type { Handler } from '../values/handler.js';
import { Fillers } from './fillers.js';
import { type OptionParser, Table } from './parser.js';
import { ParserSites } from './parser-sites.js';
import { type ParserCall, ParserWalk } from './parser-walk.js';

/** What one walk found. */
export interface Reading {
  /** One for each distinct table that the command line is parsed with. */
  accounts: Account[];
  /** Also those that only the rest of it is parsed with. */
  everyTable: Account[];
  /** The `origin` of each of `accounts`: the calls that parse the program's own options. */
  ownCalls: Set<string>;
  unread: Datum[];
  gaps: Gap[];
  /** What it cost, with the walks that led up to it. */
  steps: number;
  /** The code for the options of `accounts`. */
  handlers: Handler[];
  /** Whether the program may pick among tables, by something that a thorough walk could know. */
  isAmbiguous: boolean;
  hasOwnArgv: boolean;
  hasShiftedArgv: boolean;
  /** The file whose code hands the command line to a parser. */
  parsingModule?: Module;
}

/** Filling in one table can show that another is unread, as when the first is made from the second. */
const MAX_ROUNDS = 3;

const PARTLY_READ: Gap = { cause: 'parser-not-followed', text: 'a part of its table of options could not be read' };

/** The tables that a program hands to option parsers when it is run with this command line. */
export function readTables(process: Process, main: number | undefined, commandLine: CommandLine): Reading | undefined {
  const reading = bestReading(process, main, commandLine);
  // Other walks may have been cut short where this one was not.
  for (const gap of reading?.gaps ?? []) noteGap(gap);
  return reading;
}

function bestReading(process: Process, main: number | undefined, commandLine: CommandLine): Reading | undefined {
  const { sites, roots, leading } = ParserSites.of(process.program);
  if (main !== undefined) {
    const direct = sites.length > 0 ? readFrom(process, commandLine, main, false) : undefined;
    if (direct?.hasOwnArgv || direct?.hasShiftedArgv) return direct;
    const followed = readFrom(process, commandLine, main, true);
    if (followed.accounts.length > 0 || followed.hasOwnArgv) return followed;
    if (leading.has(main)) return direct;
  }
  // Among several functions that each parse options, as subcommands and applets do, we cannot tell which one runs.
  const [only, ...others] = roots.filter((root) => root !== process.program.image.entry);
  return only !== undefined && others.length === 0 ? readFrom(process, commandLine, only, false) : undefined;
}

export function readFrom(process: Process, commandLine: CommandLine, entry: number, followsArgv: boolean): Reading {
  let steps = 0;
  const walk = (fillers?: Fillers): Reading => {
    const gaps: Gap[] = [];
    const parserWalk = new ParserWalk(process, commandLine, { followsArgv, fillers });
    const reading = collectingGaps(gaps, () => readCalls(process, parserWalk.from(entry)));
    steps += parserWalk.stepsTaken;
    if (reading.unread.length > 0) gaps.push(PARTLY_READ);
    if (gaps.length > 0) for (const account of reading.accounts) account.coverage = 'partial';
    return { ...reading, gaps };
  };
  let best = walk();
  const fillers = new Fillers(process);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (!fillers.add(best.unread) && !(round === 0 && (best.isAmbiguous || best.unread.length > 0))) break;
    const next = walk(fillers);
    if (optionCount(next) === 0 && optionCount(best) > 0) break;
    best = next;
  }
  return { ...best, steps };
}

function optionCount({ accounts }: Reading): number {
  return accounts.reduce((sum, { options }) => sum + options.length, 0);
}

function readCalls(process: Process, found: readonly ParserCall[]): Reading {
  const hasOwnArgv = found.some(({ argv }) => argv === 'own');
  const hasShiftedArgv = found.some(({ argv }) => argv === 'shifted');
  const reading: Reading = {
    hasShiftedArgv,
    accounts: [],
    everyTable: [],
    ownCalls: new Set(),
    unread: [],
    gaps: [],
    steps: 0,
    handlers: [],
    isAmbiguous: false,
    hasOwnArgv,
  };
  reading.parsingModule = found.find(({ argv }) => argv === 'own')?.call.frame.module;
  for (const parser of new Set(found.map((each) => each.parser))) {
    const own = found.filter((each) => each.parser === parser);
    const calls = own.map(({ call }) => call);
    const distinct = new Set<string>();
    const accounts = new Map<string, Account>();
    for (const { call, definition, argv } of own) {
      if (!definition) continue;
      const table = new Table();
      definition.read(call, table, { host: process.host, calls });
      const key = table.options.map(({ names }) => names.join()).join();
      const origin = `${definition.name} at ${call.frame.module.describe(call.site)}`;
      const account: Account = {
        ...fromCode(origin, !table.isPartial),
        traits: traitsOf(parser, table),
        options: table.options,
        subcommands: [],
      };
      if (!distinct.has(key)) reading.everyTable.push(account);
      distinct.add(key);
      // Beside a call that is given the command line, one that is given something else parses something else.
      if (hasOwnArgv && argv !== 'own' && definition.argv !== undefined) continue;
      reading.unread.push(...table.unread);
      reading.isAmbiguous ||= table.hasAlternatives;
      if (key !== '' && !accounts.has(key)) {
        accounts.set(key, account);
        reading.ownCalls.add(origin);
        reading.handlers = reading.handlers.concat(table.handlers);
      }
      reading.hasOwnArgv ||= key !== '' && definition.argv === undefined;
    }
    const options = [...accounts.values()].flatMap((account) => account.options);
    preferShown(options);
    [...accounts.values()].at(-1)?.options.push(...(parser.builtIn?.(calls, options) ?? []));
    reading.accounts.push(...accounts.values());
    reading.isAmbiguous ||= distinct.size > 1 && !parser.accumulates;
  }
  return reading;
}

/** The parser's own object where possible, by which several accounts are known to be of one parser. */
function traitsOf(parser: OptionParser, { traits }: Table): ParserTraits {
  return Object.keys(traits).length > 0 ? { ...parser.traits, ...traits } : parser.traits;
}

/** A name that one row hides and another shows is documented, so it is offered. */
function preferShown(options: readonly OptionSpec[]): void {
  const shown = new Set(options.flatMap(({ hidden, names }) => (hidden ? [] : names)));
  for (const option of options) if (option.hidden) option.names = option.names.filter((name) => !shown.has(name));
}
