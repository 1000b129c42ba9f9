import type { ParserTraits } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { tell } from '../language/calls.js';
import type { Call } from '../language/frame.js';
import { type Builtin, builtins, keyword, nameOf, RubyObject, textOf, withoutKeywords } from '../language/objects.js';
import { configure, drafting, kindOfType, objectOf } from './declaring.js';

const TRAITS: ParserTraits = {
  clusters: true,
  attachedValue: true,
  longValue: 'either',
  optionalFromNextWord: true,
  abbreviations: false,
};

const draftOf = drafting('Slop', TRAITS);

/** Slop 4: `o.string '-n', '--name', 'what it is'`. The method is the type. */
const addTyped: Builtin<RubyObject> = (self, args, { name }) => {
  const type = name === 'on' ? (nameOf(keyword(args, 'type')) ?? 'null') : name;
  const names = withoutKeywords(args).map(textOf);
  const description = names.at(-1)?.startsWith('-') ? undefined : names.pop();
  draftOf(self).add(names, {
    argument: /^(?:bool|boolean|null)$/.test(type) ? 'none' : 'required',
    description,
    valueKind: kindOfType(type),
    hidden: keyword(args, 'help') === false || undefined,
    ...(type === 'array' && {
      repeats: true,
      separator: keyword(args, 'delimiter') === null ? ',' : nameOf(keyword(args, 'delimiter')),
    }),
  });
  return undefined;
};

/** Slop 3: `on :n, :name=, 'what it is'`, where `=` asks for a value and `=?` allows one. It takes Slop 4's flags too. */
const add: Builtin<RubyObject> = (self, args, call) => {
  if (keyword(args, 'type') !== null) return addTyped(self, args, call);
  const texts = withoutKeywords(args).map((each) => textOf(each) ?? HOLE);
  const names: string[] = [];
  if (/^-?.=?\??$/.test(texts[0] ?? '')) names.push(texts.shift() as string);
  while (
    /^-/.test(texts[0] ?? '') ||
    (names.every((name) => name.replace(/=\??$|^-/g, '').length === 1) &&
      /^[a-z\ue000][\w\ue000-]*=?\??$/i.test(texts[0] ?? ''))
  ) {
    names.push(texts.shift() as string);
  }
  const given = nameOf(keyword(args, 'argument'));
  const isOptional =
    names.some((name) => name.endsWith('=?')) || keyword(args, 'optional_argument') === true || given === 'optional';
  const isRequired =
    names.some((name) => name.endsWith('=')) ||
    keyword(args, 'argument') === true ||
    self.variables.get('arguments') === true;
  draftOf(self).add(
    names.map((name) => name.replace(/=\??$/, '')).map((name) => (name.startsWith('-') ? name : dashed(name))),
    {
      argument: isOptional ? 'optional' : isRequired ? 'required' : 'none',
      description: texts[0],
      valueKind: kindOfType(keyword(args, 'as')),
      hidden: keyword(args, 'help') === false || undefined,
    },
  );
  return undefined;
};

const initialize: Builtin<RubyObject> = (self, args, { run, block }) => {
  const draft = draftOf(self);
  run.built.push(draft);
  if (keyword(args, 'multiple_switches') === false) draft.traits = { ...TRAITS, clusters: false };
  self.variables.set('arguments', keyword(args, 'arguments'));
  configure(self, block);
  if (keyword(args, 'help') === true)
    draft.add(['-h', '--help'], { argument: 'none', description: 'Display this help message' });
  return self;
};

function parse(options: Value, args: Value[], { run }: Call): undefined {
  const words = withoutKeywords(args);
  if (options instanceof RubyObject) run.parseWith(draftOf(options), words.length > 0 ? words[0] : run.argv);
}

export function slop(): Models {
  const instance = builtins<RubyObject>({
    initialize,
    'on opt option': add,
    'string bool boolean integer int float array regexp symbol null': addTyped,
    // A type of the program's own, such as `o.path`.
    method_missing: (self, [type, ...args], call) =>
      textOf(args[0])?.startsWith('-') ? addTyped(self, args, { ...call, name: nameOf(type) ?? '' }) : undefined,
    command: (self, [name, ...args], call) => {
      const inner = objectOf('Slop', call);
      initialize(inner, args, call);
      draftOf(self).attach(textOf(name), draftOf(inner));
      draftOf(self).traits = { ...draftOf(self).traits, afterSubcommand: false };
      return inner;
    },
    'description description=': (self, [text]) => void Object.assign(draftOf(self), { description: text }),
    'parse parse!': parse,
  });
  return {
    Slop: {
      instance,
      singleton: builtins({
        'parse parse!': (_, args, call) => parse(initialize(objectOf('Slop', call), args, call), args, call),
      }),
    },
    'Slop::Options': { instance },
    'Slop::Parser': {
      instance: builtins<RubyObject>({
        initialize: (self, [options], { run }) => run.store(self, '@options', options),
        parse: (self, args, { frame }) => tell(frame, self.variables.get('@options'), 'parse', args),
      }),
    },
  };
}
