/** What a program tells its own completion: argcomplete's and shtab's hints, and click's and typer's callbacks. */
import type { ValueSpec } from '../../../spec/model.js';
import { Closure } from '../evaluate/closure.js';
import { External, externalName, underNames } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  choicesOf,
  entry,
  knownText,
  listOf,
  Thing,
  type Value,
} from '../evaluate/values.js';
import { isKnownText } from '../text.js';
import { ValueType } from './settings.js';

/** click's `CompletionItem`. Its kind is `plain`, or `file` or `dir` to leave the work to the shell. */
class Item extends Thing {
  constructor(
    readonly text: Value,
    readonly kind: Value,
    readonly help: Value,
  ) {
    super();
  }
}

const KINDS: Record<string, ValueSpec['valueKind']> = { FILE: 'file', DIR: 'directory', DIRECTORY: 'directory' };

/** What a callback offers when nothing is typed yet. A list that is known only in part would hide the rest, and is none. */
export function offeredBy(callback: Value, args: Arguments): ValueSpec {
  if (!(callback instanceof Thing) || callback instanceof External) return {};
  const call = () => callback.call(args);
  const result = callback instanceof Closure ? callback.scope.run.briefly(call) : call();
  const items = (result instanceof Map ? [...result] : Array.isArray(result) ? result : []).map((each) =>
    each instanceof Item ? each : new Item(listOf(each)[0], 'plain', listOf(each)[1]),
  );
  const kind = items.find((item) => item.kind !== 'plain')?.kind;
  if (kind) return kind === 'file' || kind === 'dir' ? { valueKind: KINDS[kind.toUpperCase()] } : {};
  const values = choicesOf(items.map(({ text }) => text));
  if (!values || !items.every(({ text }) => isKnownText(text))) return {};
  const described = items.flatMap(({ text, help }) => (isKnownText(help) ? [[text, help]] : []));
  return { values, valueDescriptions: Object.fromEntries(described) };
}

/** For an action's `completer` (argcomplete) or `complete` (shtab). */
export function hintsOf(completer: Value): ValueSpec {
  if (completer instanceof ValueType) return completer.facts;
  const name = externalName(completer);
  if (name === 'EnvironCompleter') return { live: ['variables'] };
  if (Object.hasOwn(KINDS, name)) return { valueKind: KINDS[name] };
  const named = new Map<string, Value>(['action', 'parser', 'parsed_args'].map((key) => [key, undefined]));
  return offeredBy(completer, { positional: [], named: named.set('prefix', '') });
}

function newFilesCompleter(args: Arguments): ValueType {
  const extensions = listOf(argument(args, 0, 'allowednames')).map(knownText);
  const isKnown = extensions.length > 0 && extensions.every(isKnownText);
  return new ValueType({ valueKind: 'file', ...(isKnown && { extensions }) });
}

const newItem = (args: Arguments): Item =>
  new Item(
    argument(args, 0, 'value'),
    argument(args, 1, 'type') ?? 'plain',
    args.positional[2] ?? entry(args.named, 'help'),
  );

export const COMPLETERS: Library = {
  ...underNames<Library[string]>(['argcomplete', 'argcomplete.completers'], {
    ChoicesCompleter: (args) => new ValueType({ values: choicesOf(argument(args, 0, 'choices')) }),
    FilesCompleter: newFilesCompleter,
    DirectoriesCompleter: () => new ValueType({ valueKind: 'directory' }),
  }),
  'click.shell_completion.CompletionItem': newItem,
};
