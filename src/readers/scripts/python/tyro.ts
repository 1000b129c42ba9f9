import { isWithin } from '../../../gaps/budget.js';
import type { ParserTraits } from '../../../spec/model.js';
import { Draft } from '../draft.js';
import { externalName, Model, underNames } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  entry,
  itemsOf,
  knownText,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { docstringOf } from './docstrings.js';
import { type Described, fieldsOf, hyphenated, isBoolean, isRecord, Mark, typeOf, valueSpecOf } from './fields.js';
import type { Modules } from './modules.js';
import { KINDS } from './standard/signatures.js';

const TRAITS: ParserTraits = { clusters: false, longValue: 'either', abbreviations: false, afterSubcommand: false };
/** Settings are nested a few levels deep. A class may also hold itself. */
const MAX_DEPTH = 8;

/** What a field takes over from those around it. */
interface Context {
  path: string[];
  /** The names of the markers that hold, such as `Suppress`. */
  markers: string[];
  depth: number;
}

const marked = (marks: Value[], role: string) =>
  marks.findLast((each): each is Mark => each instanceof Mark && each.role === role)?.args;

/** tyro makes an option of each field, with dots for nested ones, and subcommands of a union of classes. */
class Reader {
  constructor(
    private readonly modules: Modules,
    private readonly settings: Arguments['named'],
  ) {}

  parse(fill: (draft: Draft, context: Context) => void): undefined {
    const draft = this.newDraft();
    fill(draft, { path: [], markers: itemsOf(entry(this.settings, 'config')).map(externalName), depth: 0 });
    return this.modules.run.parsed(draft, entry(this.settings, 'return_unknown_args') !== true);
  }

  /** `subject` is a function, a class or a union of classes. */
  addSubject(draft: Draft, subject: Value, outer: Context): void {
    const { members, marks } = typeOf(subject);
    const context = { ...outer, markers: [...outer.markers, ...marks.map(externalName)], depth: outer.depth + 1 };
    if (!isWithin(context.depth, MAX_DEPTH, { doing: 'reading nested settings', unit: 'levels' })) return;
    if (members.length > 1)
      return void this.addCommands(
        draft,
        members.map((each) => [this.commandName(each, context), each]),
        context,
      );
    const fields = fieldsOf(members[0], this.modules);
    if (!fields) {
      draft.whole = false;
      draft.miss('options');
    }
    for (const field of fields ?? []) this.addField(draft, field, context);
  }

  /** A second union's commands follow each of the first's. */
  addCommands(draft: Draft, commands: [string, Value][], context: Context): void {
    this.modules.run.spend(commands.length);
    if (draft.subcommands.size > 0) {
      for (const each of draft.subcommands.values()) this.addCommands(each, commands, context);
      return;
    }
    draft.demandsSubcommand = true;
    const path = context.markers.includes('OmitSubcommandPrefixes') ? [] : context.path;
    for (const [name, subject] of commands) {
      const { members, marks } = typeOf(subject);
      const command = this.newDraft();
      command.description =
        entry(marked(marks, 'subcommand')?.named ?? null, 'description') ?? docstringOf(members[0]).summary;
      this.addSubject(command, subject, { ...context, path });
      draft.attach(this.spelled(name), command);
    }
  }

  private commandName(member: Value, { path, markers }: Context): string {
    const {
      members: [type],
      marks,
    } = typeOf(member);
    const own = marked(marks, 'subcommand');
    const name =
      (own && argument(own, 0, 'name')) ?? hyphenated(toText(type instanceof Thing ? type.get('__name__') : undefined));
    const hasPrefix =
      path.length > 0 && !markers.includes('OmitSubcommandPrefixes') && own?.named.get('prefix_name') !== false;
    return (hasPrefix ? `${path.join('.')}:` : '') + toText(name);
  }

  private addField(draft: Draft, field: Described, outer: Context): void {
    const { members, marks, isOptional } = typeOf(field.annotation);
    const markers = [...outer.markers, ...marks.map(externalName)];
    const has = (marker: string) => markers.includes(marker);
    const own = marked(marks, 'arg')?.named ?? null;
    if (has('Suppress') || has('Fixed')) return;
    const name = toText(entry(own, 'name') ?? field.name);
    const prefix = entry(own, 'prefix_name') === false ? [] : outer.path;
    const context = { ...outer, markers, path: [...prefix, name].filter(Boolean) };
    // The options of these depend on the default's content, or on a function of the program's.
    const dependsOnDefault = field.default instanceof Map || (members.some(isRecord) && has('AvoidSubcommands'));
    if (dependsOnDefault || entry(own, 'constructor') !== null) {
      draft.whole = false;
      return;
    }
    if (members.every((each) => isRecord(typeOf(each).members[0]))) {
      if (members.length === 1 && !isOptional) this.addSubject(draft, field.annotation, context);
      else
        this.addCommands(
          draft,
          members.map((each) => [this.commandName(each, context), each]),
          context,
        );
      return;
    }
    const description = knownText(entry(own, 'help')) ?? field.help;
    const isFlag = isBoolean(field) && !isOptional && 'default' in field && !has('FlagConversionOff');
    const value = isBoolean(field) ? { values: ['True', 'False'] } : valueSpecOf(field.annotation, (each) => each);
    const isRequired = !('default' in field);
    if (field.kind === KINDS.POSITIONAL_ONLY || has('Positional') || (isRequired && has('PositionalRequiredArgs'))) {
      const { values, valueKind, valueCount } = value;
      draft.operands.push({
        name,
        description,
        values,
        valueKind,
        valueCount: valueCount ?? (isRequired ? undefined : { min: 0, max: 1 }),
      });
      return;
    }
    const start = has('OmitArgPrefixes') ? [] : prefix;
    const spell = (last: string) => `--${this.spelled([...start, last].join('.'))}`;
    const names = [...itemsOf(entry(own, 'aliases')), spell(name)];
    if (marks.some((each) => externalName(each) === 'UseCounterAction'))
      draft.add(names, { argument: 'none', repeats: true, description });
    else if (!isFlag)
      draft.add(names, {
        ...value,
        argument: value.valueCount?.min === 0 ? 'optional' : 'required',
        description,
        traits: { optionalFromNextWord: true },
      });
    else {
      const isSingle = has('FlagCreatePairsOff');
      if (!isSingle || field.default === false) draft.add(names, { argument: 'none', description });
      if (!isSingle || field.default === true) draft.add([spell(`no_${name}`)], { argument: 'none', description });
    }
  }

  private spelled(name: string): string {
    return entry(this.settings, 'use_underscores') === true ? name : name.replace(/(?<=[^._]_*)_/g, '-');
  }

  private newDraft(): Draft {
    const draft = new Draft('tyro', TRAITS);
    if (entry(this.settings, 'add_help') !== false)
      draft.add(['-h', '--help'], { argument: 'none', description: 'show this help message and exit' });
    return draft;
  }
}

export function tyroLibrary(modules: Modules): Library {
  const parseCommands = (commands: [string, Value][], { named }: Arguments): undefined => {
    const reader = new Reader(modules, named);
    return reader.parse((draft, context) => reader.addCommands(draft, commands, context));
  };

  function newApplication(): Model {
    const application = new Model(new Draft('tyro'));
    const commands: [string, Value][] = [];
    application.methods = {
      command: ({ positional: [first], named }) => {
        const register = ({ positional: [subject] }: Arguments): Value => {
          commands.push([
            toText(entry(named, 'name') ?? (subject instanceof Thing ? subject.get('__name__') : undefined)),
            subject,
          ]);
          return subject;
        };
        return first ? register({ positional: [first], named }) : new Native(register);
      },
      cli: (args) => parseCommands(commands, args),
    };
    return application;
  }

  return {
    'tyro.cli': (args) => {
      const reader = new Reader(modules, args.named);
      return reader.parse((draft, context) => reader.addSubject(draft, argument(args, 0, 'f'), context));
    },
    'tyro.extras.subcommand_cli_from_dict': (args) => parseCommands(pairsOf(argument(args, 0, 'subcommands')), args),
    'tyro.extras.SubcommandApp': newApplication,
    ...underNames<Library[string]>(['tyro.conf'], {
      arg: (args) => new Mark('arg', args),
      subcommand: (args) => new Mark('subcommand', args),
    }),
  };
}
