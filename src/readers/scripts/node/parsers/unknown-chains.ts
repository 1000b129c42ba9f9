import { Draft } from '../../draft.js';
import { modelOf } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import { isObject, toText, type Value } from '../../evaluate/values.js';
import { Instance } from '../runtime/classes.js';
import { prototypeOf } from '../runtime/objects.js';
import { addFlags } from './commander-parts.js';
import { commandAt, SAFE_TRAITS, wordsIn } from './conventions.js';

const FLAGS = /^(?:-\w[,| ]+)?--\w[\w-]*(?: +[<[].*)?$/;

/** What a value was made by. Null for a module or a plain record. */
function makerOf(value: Value): Value {
  return value instanceof Instance ? value.type : prototypeOf(value);
}

/** What one object of the library stands for. */
interface Command {
  own: Draft;
  /** The command that its next option goes to. */
  current: Draft;
  root: Draft;
}

/**
 * Reads `.option('-o, --out <file>', 'where to')` and `.command('send')` where they are called on an object of a library
 * without a model. Such a parser counts only if no parse is seen.
 */
export function unknownChains(): Library {
  const commands = new Map<Value, Command>();
  /** The roots that have an option. The client of a database has a method `command` too. */
  const parsers = new Set<Draft>();
  const commandOf = (object: Value): Command | undefined => {
    if (!isObject(object) || !makerOf(object) || modelOf(object)) return undefined;
    const draft = Object.assign(new Draft('option calls', SAFE_TRAITS), { whole: false });
    if (!commands.has(object)) commands.set(object, { own: draft, current: draft, root: draft });
    return commands.get(object);
  };
  return {
    '%called.option': ({ positional: [object, , flags, description] }, run) => {
      const command = FLAGS.test(toText(flags)) ? commandOf(object) : undefined;
      if (!command) return undefined;
      addFlags(command.current, flags, description);
      if (!parsers.has(command.root)) run.built.push(command.root);
      return void parsers.add(command.root);
    },
    '%called.command': ({ positional: [object, result, usage, description] }, run) => {
      const parent = typeof usage === 'string' ? commandOf(object) : undefined;
      if (!parent) return undefined;
      const draft = Object.assign(commandAt(parent.own, wordsIn(toText(usage))), { description });
      if (result === object) parent.current = draft;
      else if (isObject(result)) {
        // Its constructor may have added options already.
        if (run.built.at(-1) === commands.get(result)?.own) draft.included.push(...run.built.splice(-1));
        commands.set(result, { own: draft, current: draft, root: parent.root });
      }
      return undefined;
    },
  };
}
