import type { ParserTraits } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import { Draft } from '../../draft.js';
import type { Library, Run } from '../../evaluate/run.js';
import { entry, listOf, toText, type Value } from '../../evaluate/values.js';
import { Chain, commandAt, MINIMIST_TRAITS, operandsIn, wordsIn } from './conventions.js';
import { addAction } from './results.js';

const TRAITS: ParserTraits = { ...MINIMIST_TRAITS, afterSubcommand: true };

/** A sade program is one object. Each call is about the command that was declared last, or before any, about all. */
class Sade extends Chain {
  private readonly global = new Draft('sade', TRAITS);
  private current = this.global;

  constructor(run: Run, usage: string) {
    super(new Draft('sade', TRAITS));
    const { draft } = this;
    const builtIn = new Draft('sade', TRAITS);
    builtIn.add(['-h', '--help'], { argument: 'none', description: 'Displays this message' });
    builtIn.add(['-v', '--version'], { argument: 'none', description: 'Displays current version' });
    this.global.included.push(builtIn);
    draft.included.push(this.global);
    draft.operands.push(...operandsIn(usage));
    draft.demandsSubcommand = true;
    run.built.push(draft);
    this.methods = {
      command: this.chained((positional) => this.command(positional)),
      describe: this.chained(([text]) => (this.current.description = listOf(text)[0])),
      alias: this.chained((names) => this.current.aliases.push(...names.flatMap(listOf))),
      option: this.chained((positional) => this.option(positional)),
      action: this.chained(([action]) => addAction(run, this.current === this.global ? draft : this.current, action)),
      parse: () => run.parsed(draft),
    };
  }

  private command([usage, description, settings = null]: Value[]): void {
    const command = commandAt(this.draft, wordsIn(toText(usage)));
    command.description = description;
    command.included.push(this.global);
    command.operands.push(...operandsIn(toText(usage)));
    command.aliases.push(...listOf(entry(settings, 'alias')));
    if (entry(settings, 'default') === true) this.draft.defaultCommand = command;
    this.current = command;
  }

  /** Only the default tells whether an option takes a value. */
  private option([flags, description, fallback]: Value[]): void {
    const keys = toText(flags)
      .split(/^--?|,|\s+--?|\s+/)
      .filter(Boolean);
    const isFlag = typeof fallback === 'boolean';
    this.current.add(keys.slice(0, 2).map(dashed), {
      argument: isFlag ? 'none' : fallback === undefined || fallback === null ? undefined : 'required',
      valueKind: typeof fallback === 'number' ? 'number' : undefined,
      description: typeof description === 'string' ? description : undefined,
    });
  }
}

export const SADE: Library = { sade: ({ positional: [usage] }, run) => new Sade(run, toText(usage)) };
