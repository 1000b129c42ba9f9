import { dirname, join } from 'node:path';
import { modelOf, underNames } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import { argument, entry, invoke, Native, Thing, type Value } from '../../evaluate/values.js';
import type { Modules } from '../modules.js';
import { PythonClass } from '../objects/classes.js';
import { Namespace } from '../objects/python-object.js';
import { Command, IGNORED, Loader, newGroup, newScope, Settings } from './loader.js';
import { Tree } from './tree.js';

/** knack builds its parser only for the command that is typed, so its declarations are read instead. */
export function knackLibrary(modules: Modules): Library {
  function parse(type: Value): undefined {
    const object = invoke(type);
    const loader = modelOf(object);
    if (!(type instanceof PythonClass && object instanceof Thing && loader instanceof Loader)) return undefined;
    const tree = new Tree(modules);
    const { path } = type.members;
    for (const file of [path, join(dirname(path), '_help.py')]) tree.readHelp(modules.readOwn(file) ?? '');
    tree.load(object, loader, (name, command) => {
      if (command instanceof Command) tree.addCommand(name, command, loader, new Map());
    });
    return modules.run.parsed(tree.finished());
  }

  return {
    ...underNames<Library[string]>(['knack', 'knack.cli'], {
      CLI: (args) => Namespace.of({ invoke: new Native(() => parse(entry(args.named, 'commands_loader_cls'))) }),
    }),
    ...underNames<Library[string]>(['knack', 'knack.commands'], {
      CLICommandsLoader: ({ named }) => new Loader(named),
      CommandGroup: newGroup,
    }),
    ...underNames<Library[string]>(['knack', 'knack.arguments'], {
      ArgumentsContext: newScope,
      CLIArgumentType: (args) => new Settings(argument(args, 0, 'overrides'), args.named),
      CaseInsensitiveList: ({ positional }) => positional[0],
      enum_choice_list: ({ positional }) => new Map([['choices', positional[0]]]),
    }),
    '=knack.arguments.ignore_type': () => new Settings(null, IGNORED),
  };
}
