import type { OptionEvidence } from '../../../../spec/evidence.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { flatten } from '../core/lists.js';
import { type Builtin, builtins, keyword, nameOf, type RubyObject, textOf } from '../language/objects.js';
import { choicesIn, drafting, kindOfType, objectOf, stateOf } from './declaring.js';

const draftOf = drafting('Optimist', {
  clusters: true,
  attachedValue: false,
  longValue: 'either',
  optionalFromNextWord: true,
});

const declaredBy = stateOf(() => ({
  options: new Map<string, OptionEvidence>(),
  /** Those that get the first letter of their name that is still free. */
  wantingLetter: [] as OptionEvidence[],
  subcommands: [] as string[],
  stopsAtOperand: false,
  hasVersion: false,
}));

/** The type that is given, or else that of the default. */
function typeOf(args: Value[]): string | undefined {
  const [type, fallback] = [keyword(args, 'type'), keyword(args, 'default')];
  if (type !== null) return (nameOf(type) ?? (type as { name?: string } | undefined)?.name)?.toLowerCase();
  if (Array.isArray(fallback)) return keyword(args, 'multi') === true ? 'string' : 'strings';
  if (fallback === null || typeof fallback === 'boolean') return 'flag';
  return typeof fallback === 'number' ? 'integer' : fallback === undefined ? undefined : 'string';
}

const opt: Builtin<RubyObject> = (self, args, { run }) => {
  const [name = HOLE, description] = args.map(textOf);
  const long = `--${(textOf(keyword(args, 'long')) ?? name.replaceAll('_', '-')).replace(/^--/, '')}`;
  const short = keyword(args, 'short');
  const letters = flatten(run, short).flatMap((each) =>
    each === false || textOf(each) === 'none' ? [] : `-${textOf(each)?.replace(/^-/, '') ?? HOLE}`,
  );
  const alternatives = flatten(run, keyword(args, 'alt')).map(
    (each) => `--${textOf(each)?.replace(/^--/, '') ?? HOLE}`,
  );
  const type = typeOf(args);
  const isFlag = /^(?:flag|bool|boolean|trueclass|falseclass)$/.test(type ?? '');
  const shared = {
    description: textOf(keyword(args, 'desc')) ?? description,
    hidden: keyword(args, 'hidden') === true || undefined,
  };
  const option = draftOf(self).add([...letters, long, ...alternatives], {
    ...shared,
    argument: isFlag ? 'none' : type ? 'required' : undefined,
    values: choicesIn(keyword(args, 'permitted')),
    valueKind: kindOfType(type),
    valueCount: !isFlag && type?.endsWith('s') ? { min: 1 } : undefined,
    repeats: keyword(args, 'multi') === true,
  });
  if (isFlag && keyword(args, 'default') === true && !long.startsWith('--no-')) {
    draftOf(self).add([long.replace('--', '--no-')], { ...shared, argument: 'none' });
  }
  declaredBy(self).options.set(name, option);
  if (short === null) declaredBy(self).wantingLetter.push(option);
  return null;
};

const parse: Builtin<RubyObject> = (self, args, call) => {
  const { run } = call;
  const draft = draftOf(self);
  const declared = declaredBy(self);
  const taken = new Set(draft.byName().keys());
  if (declared.hasVersion && !taken.has('--version')) opt(self, ['version', 'Print version and exit'], call);
  if (!taken.has('--help')) opt(self, ['help', 'Show this message'], call);
  // An option that could not be read may have taken any letter.
  for (const option of draft.whole && !self.variables.has('explicit') ? declared.wantingLetter.splice(0) : []) {
    const letter = [...(option.names[0] ?? '')]
      .map((each) => `-${each}`)
      .find((each) => /[^\d-]$/.test(each) && !taken.has(each));
    if (letter && taken.add(letter)) option.names.unshift(letter);
  }
  draft.traits = { ...draft.traits, afterSubcommand: !declared.stopsAtOperand };
  const rest = run.parseWith(
    draft,
    args.length > 0 ? args[0] : run.argv,
    declared.stopsAtOperand ? 'upToOperand' : 'anywhere',
  );
  if (rest?.known.length === 0) for (const word of declared.subcommands) run.byHand.noteOperandWords([word]);
  return undefined;
};

const initialize: Builtin<RubyObject> = (self, args, { run, block }) => {
  run.built.push(draftOf(self));
  if (keyword(args, 'explicit_short_opts') === true) self.variables.set('explicit', true);
  block?.invoke(args, { self });
  return self;
};

/** Trollop is its earlier name. */
export function optimist(): Models {
  const instance = builtins<RubyObject>({
    initialize,
    opt,
    parse,
    version: (self) => void Object.assign(declaredBy(self), { hasVersion: true }),
    'stop_on stop_on_unknown': (self, words, { run }) =>
      void Object.assign(declaredBy(self), {
        stopsAtOperand: true,
        subcommands: flatten(run, words).flatMap((word) => nameOf(word) ?? []),
      }),
    'conflicts either': (self, names) => {
      const rivals = names.flatMap((name) => declaredBy(self).options.get(nameOf(name) ?? '') ?? []);
      for (const option of rivals) {
        option.excludes = [
          ...(option.excludes ?? []),
          ...rivals.filter((each) => each !== option).flatMap((each) => each.names),
        ];
      }
      return null;
    },
  });
  const singleton = builtins({
    options: (_, args, call) => {
      const parser = objectOf('Optimist::Parser', call);
      initialize(parser, args.slice(1), call);
      return parse(parser, args.slice(0, 1), call);
    },
    with_standard_exception_handling: (_, __, { block }) => block?.invoke([]),
  });
  return {
    Optimist: { singleton },
    Trollop: { singleton },
    'Optimist::Parser': { instance },
    'Trollop::Parser': { instance },
  };
}
