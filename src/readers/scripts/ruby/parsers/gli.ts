import { dashed } from '../../../../spec/text.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { flatten } from '../core/lists.js';
import { toText } from '../core/strings.js';
import type { Call } from '../language/frame.js';
import {
  type Builtin,
  builtins,
  keyword,
  nameOf,
  type RubyObject,
  textOf,
  withoutKeywords,
} from '../language/objects.js';
import { addNegatable, choicesIn, configure, drafting, kindOfType, objectOf, stateOf } from './declaring.js';
import { OPTION_PARSER_TRAITS } from './option-parser.js';

const draftOf = drafting('GLI', { ...OPTION_PARSER_TRAITS, afterSubcommand: false });

/** What `desc` and `arg_name` have said of the option or command that comes next. */
const saidOfNext = stateOf(() => new Map<string, Value>());

function namesIn(args: Value[], { run }: Call): string[] {
  return flatten(run, withoutKeywords(args)).map((name) => textOf(name) ?? HOLE);
}

const addOption: Builtin<RubyObject> = (self, args, call) => {
  const said = saidOfNext(self);
  const setting = (name: string) => keyword(args, name) ?? said.get(name);
  const isSwitch = call.name.startsWith('s');
  const isNegatable = isSwitch && keyword(args, 'negatable') !== false;
  const names = namesIn(args, call).map((name) => (isNegatable && name.length > 1 ? `--[no-]${name}` : dashed(name)));
  addNegatable(draftOf(self), names, {
    description: textOf(setting('desc')),
    argument: isSwitch ? 'none' : 'required',
    argumentName: isSwitch ? undefined : nameOf(setting('arg_name')),
    values: choicesIn(keyword(args, 'must_match')),
    valueKind: kindOfType(keyword(args, 'type')),
    repeats: keyword(args, 'multiple') === true,
  });
  said.clear();
  return undefined;
};

const DECLARATIONS: Record<string, Builtin<RubyObject>> = {
  'desc d arg_name': (self, [text], { name }) => void saidOfNext(self).set(name === 'd' ? 'desc' : name, text),
  'flag f switch s': addOption,
  'command c': (self, args, call) => {
    const [name, ...aliases] = namesIn(args, call);
    const command = objectOf('GLI::Command', call);
    Object.assign(draftOf(command), { description: saidOfNext(self).get('desc') }).aliases.push(...aliases);
    saidOfNext(self).clear();
    draftOf(self).attach(name, draftOf(command));
    configure(command, call.block);
    return command;
  },
  'action pre post around on_error long_desc default_value arg': () => undefined,
};

export const gli = (): Models => ({
  GLI: {},
  'GLI::Command': { instance: builtins(DECLARATIONS) },
  'GLI::App': {
    instance: builtins<RubyObject>({
      ...DECLARATIONS,
      version: (self) =>
        void draftOf(self).add(['--version'], { argument: 'none', description: 'Display the program version' }),
      commands_from: (_, [directory], { run, frame }) =>
        void run.loader.requireAll(toText(directory, frame), frame.file),
      run: (self, _, call) => {
        const draft = draftOf(self);
        draft.add(['--help'], { argument: 'none', description: 'Show this message' });
        draft.attach(
          'help',
          Object.assign(draftOf(objectOf('GLI::Command', call)), {
            description: 'Show a list of commands or help for one command',
          }),
        );
        draft.demandsSubcommand = true;
        return call.run.dispatchWith(draft);
      },
    }),
  },
});
