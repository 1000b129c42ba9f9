import type { Models } from '../core/classes.js';
import { builtins, type RubyObject, textOf } from '../language/objects.js';
import { drafting, objectOf } from './declaring.js';
import { addSwitch, OPTION_PARSER_TRAITS } from './option-parser.js';

const draftOf = drafting('Mercenary', { ...OPTION_PARSER_TRAITS, afterSubcommand: true });

const BUILT_IN = [
  ['-h', '--help', 'Show this message'],
  ['-v', '--version', 'Print the name and version'],
  ['-t', '--trace', 'Show the full backtrace when an error occurs'],
];

export const mercenary = (): Models => ({
  Mercenary: {
    singleton: builtins({
      program: (_, __, call) => {
        const program = objectOf('Mercenary::Command', call);
        call.run.built.push(draftOf(program));
        call.block?.invoke([program]);
        for (const row of BUILT_IN) addSwitch(draftOf(program), row);
        return call.run.dispatchWith(draftOf(program));
      },
    }),
  },
  'Mercenary::Command': {
    instance: builtins<RubyObject>({
      option: (self, [, ...args]) => void addSwitch(draftOf(self), args),
      command: (self, [name], call) => {
        const command = objectOf('Mercenary::Command', call);
        draftOf(self).attach(textOf(name), draftOf(command));
        return call.block?.invoke([command]);
      },
      description: (self, [text]) => void Object.assign(draftOf(self), { description: text }),
      alias: (self, [name]) => draftOf(self).aliases.push(textOf(name)),
      'action syntax version default_command': () => undefined,
    }),
  },
});
