import type { ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import type { Library, Run } from '../../evaluate/run.js';
import { entry, toText, type Value } from '../../evaluate/values.js';
import { addFlags } from './commander-parts.js';
import { Chain, commandAt, MINIMIST_TRAITS, operandsIn, record, wordsIn } from './conventions.js';
import { addAction, parseAndGoOn, valuesOf } from './results.js';

const TRAITS: ParserTraits = { ...MINIMIST_TRAITS, optionalFromNextWord: true, afterSubcommand: true };

/** One command of cac, or the part of the program that holds the options of all. */
class CacCommand extends Chain {
  constructor(draft: Draft, root: Draft, run: Run) {
    super(draft);
    this.set('options', undefined);
    this.methods = {
      option: this.chained(([flags, description, settings]) => {
        // `--env.* <value>` stands for options such as `--env.HOME`.
        const option = addFlags(draft, toText(flags).replace(/\.\*/g, ''), description);
        if (Array.isArray(entry(settings, 'type'))) option.repeats = true;
        if (option.argument !== 'none' && typeof entry(settings, 'default') === 'number') option.valueKind = 'number';
        option.valueCount = undefined;
      }),
      action: this.chained(([action]) => addAction(run, draft, action)),
      version: this.chained(([, flags]) => addFlags(draft, flags ?? '-v, --version', 'Display version number')),
      alias: this.chained(([name]) => {
        // An alias gives a name to the command that has none, and `!` makes a command the default.
        if (name === '!') root.defaultCommand = draft;
        else if (root.defaultCommand === draft && ![...root.subcommands.values()].includes(draft))
          root.attach(name, draft);
        else draft.aliases.push(name);
      }),
    };
  }
}

class Cac extends CacCommand {
  constructor(run: Run, root: Draft) {
    const global = new Draft('cac', TRAITS);
    super(global, root, run);
    root.included.push(global);
    run.built.push(root);
    const commands: Value[] = [];
    this.set('commands', commands);
    this.set('globalCommand', this);
    for (const name of ['args', 'rawArgs', 'matchedCommand', 'matchedCommandName']) this.set(name, undefined);
    this.methods.help = this.chained(() => addFlags(global, '-h, --help', 'Display this message'));
    this.methods.parse = () => {
      parseAndGoOn(run, root);
      return record({ args: undefined, options: valuesOf(run, root) });
    };
    this.methods.command = ({ positional: [usage, description] }) => {
      const words = wordsIn(toText(usage));
      const draft = words.length > 0 ? commandAt(root, words) : new Draft('cac', TRAITS);
      draft.description = description;
      draft.included.push(global);
      draft.operands.push(...operandsIn(toText(usage)));
      // A command without a name is the one that runs when none is named.
      if (words.length === 0) {
        root.defaultCommand = draft;
        root.operands.push(...draft.operands);
      }
      const command = new CacCommand(draft, root, run);
      command.set('name', words.join(' '));
      commands.push(command);
      return command;
    };
  }
}

const create: Library[string] = (_, run) => new Cac(run, new Draft('cac', TRAITS));

export const CAC: Library = { cac: create, 'cac.cac': create, 'cac.CAC': create };
