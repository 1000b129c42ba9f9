import type { Call } from '../../../../native/flow/call.js';
import type { OptionSpec, ParserTraits } from '../../../../spec/model.js';
import { WHOLE_WORD_TRAITS } from '../../../../spec/traits.js';
import { type Declaration, type DeclaringLibrary, optionsDeclared } from '../library.js';

const TRAITS: ParserTraits = { ...WHOLE_WORD_TRAITS, attachedValue: false, longValue: 'either', eitherDashes: true };
const SOURCE_FILE = /\.(?:c|cc|cpp|cxx|h|hpp)$/i;
const WORD = 8;
/** In Abseil's flag, the name is followed by its type's name in newer releases, the file, a function and the help. */
const FUNCTION_OFFSETS = [3 * WORD, 4 * WORD];

/** A boolean is turned off by `--noNAME`. */
function flag(source: string, name = '', help?: string, isBoolean?: boolean): Declaration | undefined {
  const argument = isBoolean === undefined ? undefined : isBoolean ? 'none' : 'required';
  const declared = optionsDeclared([`--${name}`], help, { argument, source });
  if (isBoolean) declared?.options.push({ names: [`--no${name}`], argument, needsDocumenting: 'negation', source });
  return declared;
}

function builtIn(source: string): OptionSpec[] {
  return [
    { names: ['--help'], argument: 'none', description: 'Show help', source },
    { names: ['--helpfull'], argument: 'none', description: 'Show help on all flags', source },
    { names: ['--version'], argument: 'none', description: 'Show the version', source },
    { names: ['--flagfile'], argument: 'required', valueKind: 'file', description: 'Read flags from a file', source },
  ];
}

/** `FlagRegisterer<Type>(name, help, file, &value, &default)` */
function readRegisterer(call: Call): Declaration | undefined {
  if (!SOURCE_FILE.test(call.argument(3).text ?? '')) return undefined;
  const type = /FlagRegistererC[12]I(.)/.exec(call.callee?.name ?? '')?.[1];
  return flag('gflags', call.argument(1).text, call.argument(2).text, type === undefined ? undefined : type === 'b');
}

/** `RegisterCommandLineFlag(flag, file)`, where the flag is a constant. Its function parses a value of its type. */
function readFlagObject(call: Call): Declaration | undefined {
  const { module } = call.frame;
  const object = call.argument(0);
  const offset = FUNCTION_OFFSETS.find((each) => module.image.isFunction(object.field(each).address ?? 0));
  if (offset === undefined || !SOURCE_FILE.test(object.field(offset - WORD).text ?? '')) return undefined;
  const called = module.references.from(module.functionAt(object.field(offset).address as number));
  const parsers = called.flatMap(({ target }) => /AbslParseFlag.*/.exec(module.callee(target).name ?? '') ?? []);
  const typeName = offset === FUNCTION_OFFSETS[0] ? undefined : object.field(2 * WORD).text;
  const isBoolean = typeName ? typeName === 'bool' : parsers[0]?.includes('EPb');
  const help = object.field(offset + WORD);
  const isText = !module.image.isFunction(help.address ?? 0);
  return flag('abseil', object.field(WORD).text, isText ? help.text : undefined, isBoolean);
}

export const GFLAGS: DeclaringLibrary = {
  name: 'gflags',
  source: 'gflags',
  traits: TRAITS,
  builtIn: builtIn('gflags'),
  isOpenEnded: true,
  declarers: [
    {
      symbol: /14FlagRegistererC[12]/,
      messages: ["ERROR: flag '%s' was defined more than once"],
      addsNames: true,
      read: readRegisterer,
    },
  ],
};

export const ABSEIL: DeclaringLibrary = {
  name: 'Abseil Flags',
  source: 'abseil',
  traits: TRAITS,
  builtIn: builtIn('abseil'),
  isOpenEnded: true,
  declarers: [
    {
      symbol: /14flags_internal23RegisterCommandLineFlag/,
      messages: ['Inconsistency between flag object and registration'],
      addsNames: true,
      read: readFlagObject,
    },
  ],
};
