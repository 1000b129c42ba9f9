import { isWithin } from '../../../gaps/budget.js';
import { Draft } from '../draft.js';
import { BoundMethod, Closure } from '../evaluate/closure.js';
import { evaluate } from '../evaluate/expressions.js';
import { pairsOf } from '../evaluate/members.js';
import type { Library } from '../evaluate/run.js';
import { argument, given, type Value } from '../evaluate/values.js';
import { docstringOf } from './docstrings.js';
import { PythonClass } from './objects/classes.js';
import { Instance } from './objects/instances.js';

const TRAITS = { clusters: false, attachedValue: false, longValue: 'either', abbreviations: false } as const;
/** Objects refer to each other, and each is a group of commands. Few programs mean more levels than this. */
const MAX_DEPTH = 3;

/** Each parameter of a function can be given as an option. */
function addParameters(draft: Draft, callee: Value, owner: Value = null): void {
  const closure = callee instanceof BoundMethod ? callee.closure : callee;
  if (!(closure instanceof Closure)) return;
  const documented = new Map([...docstringOf(owner).parameters, ...docstringOf(closure).parameters]);
  for (const { target, fallback, rest } of closure.definition.parameters().slice(closure === callee ? 0 : 1)) {
    if (rest === 'record') draft.whole = false;
    if (rest || target.kind !== 'name') continue;
    const isFlag = fallback !== undefined && typeof evaluate(fallback, closure.scope) === 'boolean';
    draft.add([`--${target.name}`], {
      argument: isFlag ? 'none' : 'required',
      repeats: false,
      description: documented.get(target.name),
    });
  }
}

/** A function is a command. The members of an object, class or dictionary are subcommands. */
function draftOf(component: Value, depth: number): Draft | undefined {
  const draft = new Draft('fire', TRAITS);
  const object = component instanceof PythonClass ? new Instance(component) : component;
  if (object instanceof Closure || object instanceof BoundMethod) addParameters(draft, object);
  else if (!(object instanceof Instance || object instanceof Map)) return undefined;
  else if (
    !isWithin(depth + 1, MAX_DEPTH, { doing: 'reading its groups of commands', unit: 'levels', lacks: 'subcommands' })
  )
    return undefined;
  else {
    if (object instanceof Instance && object !== component) addParameters(draft, object.get('__init__'), component);
    for (const [name, member] of pairsOf(object)) {
      const subcommand = name.startsWith('_') ? undefined : draftOf(member, depth + 1);
      if (subcommand) draft.attach(name, subcommand);
    }
  }
  draft.description = docstringOf(object).summary;
  return draft;
}

export const FIRE: Library = {
  'fire.Fire': (args, run) => {
    // Without a component, the commands are what the calling module defines.
    const defined = () =>
      new Map(
        pairsOf(run.library.globals?.(given(), run)).filter(
          ([, each]) => each instanceof Closure || each instanceof PythonClass,
        ),
      );
    const component = argument(args, 0, 'component');
    const draft = draftOf(component === null ? defined() : component, 0);
    return draft && run.parsed(draft);
  },
};
