import type { ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import type { Models } from '../core/classes.js';
import { toList } from '../core/lists.js';
import { anonymousClass } from '../core/modules.js';
import { builtins, keyword, nameOf, RubyModule, type RubyObject, Sym, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import { addNegatable, operandOf, stateOf } from './declaring.js';

/** A subcommand has the options of the classes that it inherits from, and those are listed with it. */
const TRAITS: ParserTraits = {
  clusters: true,
  attachedValue: true,
  longValue: 'either',
  abbreviations: false,
  afterSubcommand: false,
};

const declaredBy = stateOf(() => ({
  draft: new Draft('Clamp', TRAITS),
  subcommands: [] as { names: Value[]; description: Value; type: Value }[],
}));

function draftOf(type: RubyModule, run: RubyRun, outer: RubyModule[] = []): Draft {
  const draft = new Draft('Clamp', TRAITS);
  for (const ancestor of run.classes.ancestors(type)) draft.included.push(declaredBy(ancestor).draft);
  const help = new Draft('Clamp', TRAITS);
  help.add(['-h', '--help'], { argument: 'none', description: 'print help' });
  draft.included.push(help);
  draft.operands.push(...declaredBy(type).draft.operands);
  run.spend(draft.included.length);
  for (const { names, description, type: inner } of outer.includes(type) ? [] : declaredBy(type).subcommands) {
    const isKnown = inner instanceof RubyModule;
    const command = isKnown
      ? draftOf(inner, run, [...outer, type])
      : Object.assign(new Draft('Clamp', TRAITS), { whole: false });
    const [name, ...aliases] = names.map(textOf);
    command.aliases.push(...aliases);
    draft.attach(name, Object.assign(command, { description }));
  }
  draft.demandsSubcommand = draft.operands.length === 0;
  return draft;
}

export function clamp(): Models {
  const declarations = builtins<RubyObject>({
    option: (self, args) => {
      const [switches, type, description] = args;
      const isFlag = type instanceof Sym && type.name === 'flag';
      addNegatable(declaredBy(self).draft, toList(switches), {
        ...(isFlag ? { argument: 'none' } : { argument: 'required', argumentName: nameOf(type) }),
        description: textOf(description),
        repeats: keyword(args, 'multivalued') === true,
        hidden: keyword(args, 'hidden') === true || undefined,
      });
      return undefined;
    },
    parameter: (self, [usage, description]) =>
      declaredBy(self).draft.operands.push(operandOf(textOf(usage) ?? HOLE, description)),
    subcommand: (self, [names, description, ...given], call) => {
      const base = given.length > 0 ? given[0] : self;
      return declaredBy(self).subcommands.push({
        names: toList(names),
        description,
        type: call.block ? anonymousClass(base, call) : base,
      });
    },
    run: (self, _, { run }) => self instanceof RubyModule && run.dispatchWith(draftOf(self, run)),
  });
  return {
    Clamp: {},
    'Clamp::Command': { singleton: declarations },
    'Clamp::Option': {},
    'Clamp::Option::Declaration': { instance: declarations },
    clampFunction: {
      instance: builtins({
        Clamp: (_, __, call) =>
          call.run.dispatchWith(draftOf(anonymousClass(call.run.classes.core('Clamp::Command'), call), call.run)),
      }),
    },
  };
}
