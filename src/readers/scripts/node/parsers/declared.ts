import type { ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import { Model, underNames } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import {
  ARGV,
  type Behaviour,
  type Dictionary,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Chain, Conflicts, field, MINIMIST_TRAITS, parseTable, record, STEPS_PER_ROW } from './conventions.js';
import { valuesOf } from './results.js';
import { addOperand, addRows, rowsOf, type Style } from './rows.js';
import { draftOfTree, type TreeStyle } from './trees.js';

type Entry = Library[string];

const ATTACHING: ParserTraits = { ...MINIMIST_TRAITS, attachedValue: true };
const itself: Entry = ({ positional }) => positional[0];

function draftOfTable(table: Value, style: Style): Draft {
  const draft = new Draft(style.source, style.traits);
  addRows(draft, table, style);
  return draft;
}

/** An object that parses when one of these methods is called. */
function parserOf(draft: Draft, run: Run, ...methods: string[]): Model {
  run.built.push(draft);
  run.spend(draft.options.length * STEPS_PER_ROW);
  const parser = new Model(draft);
  for (const name of methods) parser.methods[name] = () => run.parsed(draft);
  return parser;
}

const parseArgs: Entry = ({ positional: [config = null] }, run) => {
  const draft = draftOfTable(field(config, 'options'), {
    source: 'parseArgs',
    traits: ATTACHING,
    // The tokens let a program count how often an option was given.
    takesOnce: field(config, 'tokens') === null,
    negation: field(config, 'allowNegative') === true ? 'also' : undefined,
  });
  // Unless it is strict, a program may use options that it does not declare.
  const isTolerant = field(config, 'strict') === false;
  draft.whole &&= !isTolerant;
  parseTable(run, draft, isTolerant);
  return record({
    positionals: ARGV,
    values: valuesOf(run, draft, isTolerant ? 'verbatim' : undefined),
    [HOLE]: undefined,
  });
};

const meow: Entry = ({ positional }, run) => {
  const style: Style = {
    source: 'meow',
    traits: MINIMIST_TRAITS,
    camelCase: 'kebab',
    takesOnce: true,
    negation: 'also',
  };
  const settings = positional.find((each) => field(each, 'flags')) ?? null;
  const draft = draftOfTable(field(settings, 'flags'), style);
  for (const name of ['--help', '--version']) draft.add([name], { argument: 'none' });
  draft.whole = false;
  parseTable(run, draft, false, settings === null);
  return record({ input: ARGV, flags: valuesOf(run, draft, 'kebab'), [HOLE]: undefined });
};

const commandLineArgs: Entry = ({ positional: [table, settings = null] }, run) => {
  const style: Style = {
    source: 'command-line-args',
    traits: MINIMIST_TRAITS,
    untyped: 'required',
    takesOnce: true,
    isGreedy: true,
  };
  const draft = draftOfTable(table, style);
  for (const [, row] of rowsOf(table))
    if (field(row, 'defaultOption') === true) addOperand(draft, field(row, 'name'), row);
  const isTolerant = field(settings, 'partial') === true;
  draft.whole &&= !isTolerant && !field(settings, 'stopAtFirstUnknown');
  parseTable(run, draft, isTolerant);
  return valuesOf(run, draft);
};

const optionator: Entry = ({ positional: [settings] }, run) => {
  const draft = draftOfTable(field(settings, 'options'), {
    source: 'optionator',
    writesHelp: true,
    traits: MINIMIST_TRAITS,
    negation: 'instead',
  });
  const options = draft.byName();
  for (const group of listOf(field(settings, 'mutuallyExclusive') ?? null)) {
    const conflicts = new Conflicts();
    for (const option of listOf(group).flatMap((key) => options.get(`--${toText(key)}`) ?? [])) {
      conflicts.oppose(option, 'group');
      conflicts.declare('group', option);
    }
  }
  return parserOf(draft, run, 'parse', 'parseArgv');
};

const DASHDASH: Style = { source: 'dashdash', writesHelp: true, traits: ATTACHING };
const dashdash: Entry = ({ positional: [settings] }, run) =>
  parserOf(draftOfTable(field(settings, 'options'), DASHDASH), run, 'parse');

class Jack extends Chain {
  constructor(run: Run) {
    super(new Draft('jackspeak', ATTACHING));
    run.built.push(this.draft);
    const style: Style = {
      source: 'jackspeak',
      writesHelp: true,
      traits: ATTACHING,
      takesOnce: true,
      negation: 'also',
    };
    const adding = (extra: Record<string, Value>): Behaviour =>
      this.chained(([table]) => {
        const rows = rowsOf(table).map(([key = '', row]): [string, Value] => [
          key,
          new Map([...pairsOf(row), ...record(extra)]),
        ]);
        run.spend(rows.length * STEPS_PER_ROW);
        addRows(this.draft, new Map(rows), style);
      });
    for (const [method, type] of Object.entries({ opt: 'string', num: 'number', flag: 'boolean' })) {
      this.methods[method] = adding({ type });
      this.methods[`${method}List`] = adding({ type, multiple: true });
    }
    this.methods.addFields = adding({});
    this.methods.parse = () => run.parsed(this.draft);
    this.methods.parseRaw = this.methods.parse;
  }
}

const runsTree =
  (style: TreeStyle): Entry =>
  ({ positional: [root] }, run) =>
    run.parsed(draftOfTree(root, style, run));

const CITTY: TreeStyle = {
  source: 'citty',
  writesHelp: true,
  traits: MINIMIST_TRAITS,
  negation: 'also',
  isLazy: true,
  builtIn: (_, isRoot) => ({ help: ['-h', '--help'], ...(isRoot && { version: ['--version'] }) }),
};

const CLEYE: TreeStyle = {
  source: 'cleye',
  writesHelp: true,
  traits: MINIMIST_TRAITS,
  camelCase: 'kebab',
  takesOnce: true,
  unwrapCommand: (command) => field(command, 'options'),
  builtIn: (command) => ({
    ...(field(command, 'help') !== false && !field(field(command, 'flags'), 'help') && { help: ['-h', '--help'] }),
    ...(field(command, 'version') !== null && { version: ['--version'] }),
  }),
};

const BROCLI: TreeStyle = {
  source: 'brocli',
  writesHelp: true,
  traits: { ...MINIMIST_TRAITS, clusters: false },
  takesOnce: true,
  unwrapRow: (builder) => {
    const row = field(field(builder, '_'), 'config');
    return row instanceof Map ? new Map([...row, ['long', field(row, 'name')]]) : undefined;
  },
  builtIn: () => ({ help: ['-h', '--help'], version: ['-v', '--version'] }),
};

/** An option of brocli. Each call gives a new one, which keeps its row where the library's own class does. */
class BrocliOption extends Thing {
  constructor(private readonly row: Dictionary) {
    super();
  }

  override get(name: string): Value {
    if (name === '_') return record({ config: this.row });
    return new Native(({ positional }) => {
      const changes: Record<string, Record<string, Value>> = {
        alias: { aliases: positional },
        enum: { enumVals: positional },
        desc: { description: positional[0] },
        hidden: { isHidden: true },
        required: { isRequired: true },
      };
      return new BrocliOption(
        new Map([...this.row, ...record(Object.hasOwn(changes, name) ? (changes[name] ?? {}) : {})]),
      );
    });
  }
}

const brocliOption = (type: string): [string, Entry] => [
  type,
  ({ positional: [name = null] }) => new BrocliOption(record({ type, name })),
];

/** The libraries that are given their options, or their commands, as data. */
export const DECLARED: Library = {
  'util.parseArgs': parseArgs,
  '@pkgjs/parseargs.parseArgs': parseArgs,
  meow,
  'command-line-args': commandLineArgs,
  optionator,
  'dashdash.createParser': dashdash,
  'dashdash.Parser': dashdash,
  'dashdash.parse': ({ positional: [settings] }, run) =>
    parseTable(run, draftOfTable(field(settings, 'options'), DASHDASH), false),
  'jackspeak.jack': (_, run) => new Jack(run),
  'jackspeak.Jack': (_, run) => new Jack(run),
  ...underNames(['citty'], {
    defineCommand: itself,
    runMain: runsTree(CITTY),
    runCommand: runsTree(CITTY),
    createMain: (args, run) => new Native(() => runsTree(CITTY)(args, run)),
  }),
  'cleye.cli': runsTree(CLEYE),
  'cleye.command': ({ positional: [options] }) => record({ options }),
  'type-flag.typeFlag': ({ positional: [flags] }, run) =>
    parseTable(run, draftOfTable(flags, { ...CLEYE, source: 'type-flag', writesHelp: false }), true),
  ...underNames(['@drizzle-team/brocli'], {
    ...Object.fromEntries(['string', 'number', 'boolean', 'positional'].map(brocliOption)),
    command: itself,
    run: ({ positional: [commands] }, run) => run.parsed(draftOfTree(record({ commands }), BROCLI, run)),
  }),
};
