import { basename, dirname, extname, resolve } from 'node:path';
import { isCourtesyOption } from '../../../../spec/text.js';
import { External, ParserModule } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import {
  ARGV,
  type Behaviour,
  invoke,
  isObject,
  knownText,
  listOf,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { onHost } from '../../files.js';
import { Chain, field, forSubcommand, isConstantLine, operandsIn, record, STEPS_PER_ROW } from './conventions.js';
import { filesUnder, type Program } from './program.js';
import { addHandler, parseAndGoOn, parseWithoutEnding, valuesOf } from './results.js';
import { Level, TYPES } from './yargs-level.js';

const BUILT_IN = { help: 'Show help', version: 'Show version number' };
const DEFAULT_COMMAND = /^(?:\$0|\*)$/;

/** A yargs program is one object, which a command's builder is given too. Its calls then add to that command. */
class Yargs extends Chain {
  private readonly root: Level;
  private level: Level;
  private isHelpOff = false;

  /** optimist, which yargs grew out of, has no options of its own. */
  constructor(
    private readonly run: Run,
    private readonly program: Program,
    hasBuiltIns: boolean,
  ) {
    const root = new Level();
    super(root.draft);
    this.root = root;
    this.level = root;
    if (hasBuiltIns)
      for (const [name, describe] of Object.entries(BUILT_IN))
        root.configure(name, record({ type: 'boolean', describe }));
    run.built.push(root.draft);
    this.onCall = () => this;
    this.methods = { ...this.optionMethods(), ...this.commandMethods() };
  }

  override get(name: string): Value {
    return name === 'argv' ? this.parse() : super.get(name);
  }

  override escape(): void {
    this.level.draft.whole = false;
  }

  private optionMethods(): Record<string, Behaviour> {
    const setting = (name: string, fixed?: Value): Behaviour =>
      this.keyed((key, value) => this.level.configure(key, record({ [name]: fixed ?? value })));
    const option = this.keyed((key, settings) => this.level.configure(key, settings));
    const declare = this.chained(([keys]) => {
      for (const key of listOf(keys)) if (typeof key === 'string') this.level.configure(key, null);
    });
    const help = this.chained(([name = 'help', text]) => this.builtIn('help', name, text));
    const showHidden = this.chained(([name = 'show-hidden', describe = 'Show hidden options']) => {
      if (typeof name === 'string') this.level.configure(name, record({ type: 'boolean', describe }));
    });
    return {
      ...Object.fromEntries([...TYPES, 'requiresArg', 'normalize'].map((name) => [name, setting(name, true)])),
      ...Object.fromEntries(
        ['alias', 'describe', 'choices', 'default', 'nargs', 'global', 'conflicts'].map((name) => [
          name,
          setting(name),
        ]),
      ),
      ...Object.fromEntries(['demandOption', 'demand', 'required', 'require', 'group'].map((name) => [name, declare])),
      defaults: setting('default'),
      hide: setting('hidden', true),
      option,
      options: option,
      help,
      addHelpOpt: help,
      showHidden,
      addShowHiddenOpt: showHidden,
      version: this.chained(([first, ...rest]) => {
        const isNamed = rest.length > 0 && knownText(first) !== undefined;
        this.builtIn('version', isNamed || first === false ? first : 'version', rest.length > 1 ? rest[0] : null);
      }),
      config: this.chained(([name = 'config', text]) => {
        const describe = typeof text === 'string' ? text : 'Path to JSON config file';
        if (typeof name === 'string') this.level.configure(name, record({ describe, normalize: true }));
      }),
      parserConfiguration: this.chained(([features]) => {
        this.level.draft.stopsAtOperand ||= field(features, 'halt-at-non-option') === true;
        for (const [feature, isOn] of pairsOf(features)) if (isOn === false) this.level.switchOff(feature);
      }),
    };
  }

  private commandMethods(): Record<string, Behaviour> {
    const command = this.chained((positional) => this.command(positional));
    const parse: Behaviour = ({ positional: [words] }) => (isConstantLine(words, this.run) ? undefined : this.parse());
    return {
      command,
      commands: command,
      commandDir: this.chained(([directory, settings = null]) => this.commandDirectory(directory, settings)),
      usage: this.chained(
        (positional) => positional.length > 1 && /^\$0/.test(toText(positional[0])) && this.command(positional),
      ),
      completion: this.chained(([name = 'completion', text]) =>
        this.command([
          typeof name === 'string' ? name : 'completion',
          text === false || typeof text === 'string' ? text : 'generate completion script',
          null,
        ]),
      ),
      check: this.chained(([check]) => this.addHandler(() => check)),
      positional: this.chained(([key, settings]) => this.level.describeOperand(key, settings)),
      demandCommand: this.chained(([least]) => (this.level.draft.demandsSubcommand = least !== 0)),
      parse,
      parseSync: parse,
      parseAsync: parse,
      ...Object.fromEntries(
        ['getOptions', 'getInternalMethods', 'getHelp', 'terminalWidth'].map((name) => [name, () => undefined]),
      ),
    };
  }

  /** Most methods take a key and a value, a list of keys, or an object of both. */
  private keyed(apply: (key: Value, value: Value) => void): Behaviour {
    return this.chained(([keys, ...rest]) => {
      this.run.spend((keys instanceof Map ? keys.size : listOf(keys).length) * STEPS_PER_ROW);
      if (keys instanceof Map) for (const [key] of pairsOf(keys)) apply(key, field(keys, key));
      else for (const key of listOf(keys)) apply(key, rest.length > 0 ? rest[0] : null);
    });
  }

  private builtIn(standard: keyof typeof BUILT_IN, name: Value, text: Value): void {
    if (standard === 'help' && this.level === this.root) this.isHelpOff = name === false;
    if (name !== standard) this.level.rename(standard, name);
    if (typeof name === 'string')
      this.level.configure(name, record({ type: 'boolean', describe: text ?? BUILT_IN[standard] }));
  }

  /**
   * Builders of old ended in `.argv`, which is not yet the program's parse. A program that turns help off may be taking
   * a first look at its arguments, and go on to declare more.
   */
  private parse(): Value {
    const { run, draft } = this;
    if (this.level !== this.root) return undefined;
    // A program that declares nothing has the options whose keys it reads.
    const isBare =
      draft.subcommands.size === 0 &&
      !draft.defaultCommand &&
      draft.allOptions().every(({ names }) => names.some(isCourtesyOption));
    if (this.isHelpOff) run.parsed(draft, false);
    else if (isBare) parseWithoutEnding(run, draft);
    else parseAndGoOn(run, draft);
    return valuesOf(run, draft, isBare && !this.isHelpOff ? 'kebab' : undefined);
  }

  private command(positional: Value[], fileName?: string): void {
    const [first, description, builder = null] = positional;
    if (Array.isArray(first) && first.some(isObject)) for (const module of first) this.command([module]);
    else if (first instanceof Map || first instanceof Thing) {
      const lines = [field(first, 'command') ?? fileName, field(first, 'aliases') ?? null].flatMap(listOf);
      this.addCommand(lines, field(first, 'describe', 'description', 'desc'), first);
    } else {
      const isModule = builder instanceof Map ? builder.has('builder') : field(builder, 'builder') instanceof Thing;
      this.addCommand(
        listOf(first),
        description,
        isModule ? builder : record({ builder: positional.length > 2 ? positional[2] : null, handler: positional[3] }),
      );
    }
  }

  private addCommand(lines: Value[], description: Value, module: Value): void {
    const parent = this.level;
    const child = new Level(parent);
    const { draft } = child;
    const names = lines.map((line) => toText(line).trim().split(' ')[0] ?? '');
    const [name, ...aliases] = names.filter((each) => !DEFAULT_COMMAND.test(each));
    Object.assign(draft, { description, hidden: description === false });
    draft.aliases.push(...aliases);
    draft.operands.push(...operandsIn(toText(lines[0])));
    if (name !== undefined) parent.draft.attach(name, draft);
    this.level = child;
    try {
      forSubcommand(this.run, draft, () => this.build(module));
      this.addHandler(() => field(module, 'handler'));
    } finally {
      this.level = parent;
    }
    if (!names.some((each) => DEFAULT_COMMAND.test(each))) return;
    parent.draft.defaultCommand = draft;
    parent.draft.operands.push(...draft.operands);
  }

  /** The function is only looked up when it is called, since that may load its module. */
  private addHandler(handler: () => Value): void {
    const { run } = this;
    const { draft } = this.level;
    addHandler(run, draft, () => invoke(handler(), valuesOf(run, draft)));
  }

  private build(module: Value): void {
    const builder = field(module, 'builder');
    if (builder instanceof Map) invoke(this.get('options'), builder);
    else if (builder instanceof Thing) invoke(builder, this);
    else if (builder === undefined && module instanceof Map) {
      this.escape();
      this.level.draft.miss('options');
    }
  }

  private commandDirectory(name: Value, settings: Value): void {
    const { host } = this.program;
    const { callerPath } = this.run;
    const extensions = listOf(field(settings, 'extensions') ?? 'js').map((each) => `.${toText(each)}`);
    const directory = onHost(host, resolve(dirname(callerPath), toText(name)));
    const paths = directory ? filesUnder(host, directory, field(settings, 'recurse') === true) : [];
    this.run.spend(paths.length * STEPS_PER_ROW);
    for (const path of paths) if (extensions.includes(extname(path))) this.commandFile(path, field(settings, 'visit'));
  }

  private commandFile(path: string, visitor: Value): void {
    let module: Value;
    forSubcommand(this.run, this.level.draft, () => {
      module = this.run.dialect.importModule(path, path);
      if (visitor) module = invoke(visitor, module, path, basename(path));
    });
    // yargs takes any file for a command. One that does not describe itself is hidden, and most often a helper.
    if (field(module, 'command', 'describe', 'description', 'desc'))
      this.command([module], basename(path, extname(path)));
  }
}

export function yargsLibrary(program: Program): Library {
  const entries = (name: string, hasBuiltIns: boolean): Library => {
    let shared: Yargs | undefined;
    return {
      // In the versions that have one shared parser, calling the module makes that one anew.
      [name]: (_, run) => (shared = new Yargs(run, program, hasBuiltIns)),
      [`=${name}`]: (_, run) => new ParserModule(run, name, () => (shared ??= new Yargs(run, program, hasBuiltIns))),
    };
  };
  return {
    ...entries('yargs', true),
    ...entries('optimist', false),
    'yargs/yargs': (_, run) => new Yargs(run, program, true),
    // No part of yargs: it stands in for the function that a bundler wraps its main module in.
    'yargs/yargs.bundledIndex': ({ positional }, run) => {
      const module = positional.find((each) => each instanceof Map && each.has('exports'));
      if (module instanceof Map) module.set('exports', External.named(run, 'yargs'));
      return null;
    },
    'yargs/helpers.hideBin': () => ARGV,
  };
}
