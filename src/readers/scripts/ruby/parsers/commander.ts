import { Draft } from '../../draft.js';
import type { Models } from '../core/classes.js';
import { Block, builtins, nameOf, type RubyObject, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import { drafting, objectOf } from './declaring.js';
import { addSwitch, OPTION_PARSER_TRAITS } from './option-parser.js';

const draftOf = drafting('Commander', { ...OPTION_PARSER_TRAITS, afterSubcommand: true });

const BUILT_IN = [
  ['-h', '--help', 'Display help documentation'],
  ['-v', '--version', 'Display version information'],
  ['-t', '--trace', 'Display backtrace when an error occurs'],
];

/** Commander has one runner for the whole program, whichever object its methods are called on. */
function programOf(run: RubyRun): Draft {
  return draftOf(run.classes.core('Commander'));
}

/** A command's name may be several words, such as `remote add`. */
function commandAt(program: Draft, name: string): Draft {
  return name.split(' ').reduce((parent, word) => {
    const command = parent.subcommands.get(word) ?? new Draft(program.source, program.traits);
    parent.attach(word, command);
    return command;
  }, program);
}

function start(run: RubyRun): undefined {
  const program = programOf(run);
  for (const row of BUILT_IN) addSwitch(program, row);
  commandAt(program, 'help').description ??= 'Display global or [command] help documentation';
  program.demandsSubcommand = true;
  return run.dispatchWith(program);
}

/** `require 'commander/import'` puts the methods at the top level, and runs the program when the script ends. */
export function importCommander(run: RubyRun): void {
  run.classes.mix(run.classes.object.included, run.classes.core('Commander::Methods'));
  run.atExit.unshift(new Block(() => start(run)));
}

export function commander(): Models {
  const instance = builtins<RubyObject>({
    command: (_, [name], call) => {
      const draft = commandAt(programOf(call.run), textOf(name) ?? '');
      const command = Object.assign(objectOf('Commander::Command', call), { draft });
      call.block?.invoke([command]);
      return command;
    },
    global_option: (_, args, { run }) => void addSwitch(programOf(run), args),
    alias_command: (_, [alias, name], { run }) =>
      programOf(run)
        .subcommands.get(nameOf(name) ?? '')
        ?.aliases.push(nameOf(alias)),
    default_command: (_, [name], { run }) =>
      void Object.assign(programOf(run), { defaultCommand: commandAt(programOf(run), nameOf(name) ?? '') }),
    'run!': (_, __, { run }) => start(run),
    'program always_trace! never_trace!': () => undefined,
  });
  const configure = builtins({
    configure: (_, __, call) => {
      call.block?.invoke([], { self: objectOf('Commander::Methods', call) });
      return start(call.run);
    },
  });
  return {
    Commander: { singleton: configure },
    'Commander::Methods': { instance },
    'Commander::Delegates': { instance },
    'Commander::Command': {
      instance: builtins<RubyObject>({
        option: (self, args) => void addSwitch(draftOf(self), args),
        'summary=': (self, [text]) => void Object.assign(draftOf(self), { description: text }),
        'description=': (self, [text]) =>
          void Object.assign(draftOf(self), { description: draftOf(self).description ?? text }),
        'action when_called example syntax=': () => undefined,
      }),
    },
  };
}
