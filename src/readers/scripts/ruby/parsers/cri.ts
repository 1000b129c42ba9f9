import { GNU_TRAITS } from '../../../../spec/traits.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import type { Models } from '../core/classes.js';
import { flatten } from '../core/lists.js';
import { tell } from '../language/calls.js';
import type { Call } from '../language/frame.js';
import { type Builtin, builtins, keyword, nameOf, RubyObject, textOf } from '../language/objects.js';
import { configure, type Details, drafting, objectOf, operandOf } from './declaring.js';

const draftOf = drafting('Cri', {
  ...GNU_TRAITS,
  attachedValue: false,
  optionalFromNextWord: true,
  afterSubcommand: true,
});

const ARGUMENTS: Record<string, Details['argument']> = { required: 'required', optional: 'optional' };

/** A command is described by a block, or by source text. One object stands for it and for its builder. */
function define(command: RubyObject, [text]: Value[], { block, frame, run }: Call): RubyObject {
  if (isKnownText(text)) run.loader.evaluateText(text, { ...frame, self: command });
  else configure(command, block);
  return command;
}

function newCommand(call: Call): RubyObject {
  const command = objectOf('Cri::Command', call);
  call.run.built.push(draftOf(command));
  return command;
}

function attach(parent: RubyObject, command: Value): Value {
  if (!(command instanceof RubyObject)) return void parent.escape();
  draftOf(parent).attach(textOf(command.variables.get('@name')), draftOf(command));
  return command;
}

const addOption: Builtin<RubyObject> = (self, args, { name }) => {
  const [short, long, description] = args;
  const names = [
    ...(short === null ? [] : [`-${textOf(short) ?? HOLE}`]),
    ...(long === null ? [] : [`--${textOf(long) ?? HOLE}`]),
  ];
  return void draftOf(self).add(names, {
    argument: ARGUMENTS[nameOf(keyword(args, 'argument')) ?? name] ?? 'none',
    description: textOf(description),
    repeats: keyword(args, 'multiple') === true,
    hidden: keyword(args, 'hidden') === true || undefined,
  });
};

const COMMAND_METHODS: Record<string, Builtin<RubyObject>> = {
  'name name=': (self, args) =>
    args.length > 0 ? void self.variables.set('@name', args[0]) : self.variables.get('@name'),
  aliases: (self, names, { run }) => draftOf(self).aliases.push(...flatten(run, names).map(textOf)),
  summary: (self, [text]) => void Object.assign(draftOf(self), { description: text }),
  be_hidden: (self) => void Object.assign(draftOf(self), { hidden: true }),
  'option opt flag forbidden required optional': addOption,
  param: (self, [name]) => draftOf(self).operands.push(operandOf(nameOf(name)?.toUpperCase() ?? '')),
  'subcommand add_command': (self, args, call) =>
    attach(self, call.block ? define(newCommand(call), [], call) : args[0]),
  define_command: (self, [name], call) => {
    const command = newCommand(call);
    command.variables.set('@name', name);
    return attach(self, define(command, [], call));
  },
  modify: (self, _, call) => define(self, [], call),
  // With a block, this says what the command does.
  run: (self, _, { run, block }) => (block ? undefined : run.dispatchWith(draftOf(self))),
  'usage description runner no_params skip_option_parsing default_subcommand': () => undefined,
};

const helpCommand: Builtin = (_, __, call) => {
  const command = newCommand(call);
  command.variables.set('@name', 'help');
  draftOf(command).description = 'show help';
  return command;
};

export const cri = (): Models => ({
  Cri: {},
  'Cri::Command': {
    instance: builtins(COMMAND_METHODS),
    singleton: builtins<Value>({
      define: (_, args, call) => define(newCommand(call), args, call),
      load_file: (_, [path, ...settings], call) => {
        const command = newCommand(call);
        if (keyword(settings, 'infer_name') === true)
          command.variables.set('@name', /([^/.]+)[^/]*$/.exec(textOf(path) ?? '')?.[1]);
        return define(command, [tell(call.frame, call.run.classes.core('File'), 'read', [path])], call);
      },
      new_basic_help: helpCommand,
      new_basic_root: (self, _, call) => {
        const root = newCommand(call);
        addOption(root, ['h', 'help', 'show help for this command'], call);
        attach(root, helpCommand(self, [], call));
        return root;
      },
    }),
  },
});
