import { LIMITS } from '../../../../host/limits.js';
import { Draft } from '../../draft.js';
import { Closure } from '../../evaluate/closure.js';
import type { Run } from '../../evaluate/run.js';
import { invoke, isObject, listOf, toText, type Value } from '../../evaluate/values.js';
import { field, forSubcommand, operandsIn, STEPS_PER_ROW, textField } from './conventions.js';
import { addHandler, valuesOf } from './results.js';
import { addRows, rowsOf, type Style } from './rows.js';

export const OPTIONS_FIELDS = ['flags', 'options', 'args'];
export const COMMANDS_FIELDS = ['subCommands', 'subcommands', 'commands', 'cmds', 'routes'];

/** How one library treats a command that is declared as an object, with its options and subcommands in it. */
export interface TreeStyle extends Style {
  /** Any part may be a function that gives it, as in `build: () => import('./build.js')`. */
  isLazy?: boolean;
  /** The plain object that the library's own one holds. */
  unwrapCommand?(command: Value): Value;
  /** The names of the options that the library adds to a command. */
  builtIn?(command: Value, isRoot: boolean): Partial<Record<'help' | 'version', string[]>>;
}

const BUILT_IN_TEXTS = { help: 'Show help', version: 'Show the version' };

export function draftOfTree(root: Value, style: TreeStyle, run: Run): Draft {
  const traits = { ...style.traits, afterSubcommand: false };
  const drafts = new Map<Value, Draft>();
  const resolve = (value: Value): Value => (style.isLazy && value instanceof Closure ? invoke(value) : value);

  const fill = (draft: Draft, command: Value, depth: number): void => {
    const meta = resolve(field(command, 'meta')) ?? command;
    draft.description =
      textField(meta, 'shortDesc', 'summary', 'description', 'desc', 'brief') ??
      textField(field(command, 'help'), 'description');
    draft.hidden = field(meta, 'hidden') === true;
    draft.aliases.push(...listOf(field(meta, 'aliases', 'alias') ?? null));
    const spelling: Partial<Style> = field(command, 'toKebab') === true ? { camelCase: 'kebab' } : {};
    addRows(draft, resolve(field(command, ...OPTIONS_FIELDS)), { ...style, ...spelling });
    run.spend(draft.options.length * STEPS_PER_ROW);
    // citty gives it the values as `args`, and the others directly.
    addHandler(run, draft, () =>
      invoke(field(command, 'run', 'handler'), valuesOf(run, draft, undefined, { args: valuesOf(run, draft) })),
    );
    const parameters = listOf(field(command, 'parameters') ?? null);
    draft.operands.push(...operandsIn(parameters.map(toText).join(' ')));
    for (const [name, names] of Object.entries(style.builtIn?.(command, depth === 0) ?? {})) {
      const description = BUILT_IN_TEXTS[name as keyof typeof BUILT_IN_TEXTS];
      // Most libraries look for these before they parse.
      draft.add(names, { argument: 'none', description, traits: { clusters: false } });
    }
  };

  const addSubcommands = (draft: Draft, command: Value, depth: number): void => {
    const table = resolve(field(command, ...COMMANDS_FIELDS));
    const rows: [Value, Value][] = Array.isArray(table)
      ? table.map((each) => [field(unwrap(each), 'name'), each])
      : rowsOf(table ?? null);
    run.spend(rows.length);
    for (const [name, subcommand] of rows) draft.attach(name, read(subcommand, depth + 1));
  };

  const unwrap = (command: Value): Value => style.unwrapCommand?.(command) ?? command;

  const read = (declared: Value, depth: number): Draft => {
    const known = drafts.get(declared);
    if (known) return known;
    const draft = new Draft(style.source, traits);
    if (isObject(declared)) drafts.set(declared, draft);
    if (depth === 0) run.built.push(draft);
    let command: Value;
    forSubcommand(run, draft, () => {
      command = unwrap(resolve(declared));
      fill(draft, command, depth);
    });
    // One level more than is listed, so that the draft can tell that there were more.
    if (depth <= LIMITS.nesting) addSubcommands(draft, command, depth);
    return draft;
  };

  return read(root, 0);
}
