import { isWithin } from '../../../gaps/budget.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import type { ValueKind, ValueSpec } from '../../../spec/model.js';
import type { Draft } from '../draft.js';
import { externalName } from '../evaluate/externals.js';
import { knownText, Thing, type Value } from '../evaluate/values.js';

/** Each member of a group lists all the others, so the cost of a group is the square of its size. */
const MAX_EXCLUSIVE = 64;
const EXCLUSIVE = { doing: 'reading which options exclude each other', unit: 'options', lacks: 'details' } as const;

/** A `type=` or a completer that only says what the value can be, as `argparse.FileType('r')` does. */
export class ValueType extends Thing {
  constructor(readonly facts: ValueSpec) {
    super();
  }
}

export function isSuppressed(help: Value): boolean {
  return externalName(help).startsWith('SUPPRESS') || help === '==SUPPRESS==' || help === 'SUPPRESSHELP';
}

/** For a `type=` such as `int`, or optparse's `'int'`. */
export function kindOfType(type: Value): ValueKind | undefined {
  if (type instanceof ValueType) return type.facts.valueKind;
  const name = knownText(type) ?? externalName(type);
  if (/^(?:int|long|float|complex|Decimal|INT|FLOAT)$/.test(name)) return 'number';
  return name === 'open' ? 'file' : undefined;
}

/** Whether an option with this `action=` does more when it is given again. */
export function repeatsBy(action: string): boolean | undefined {
  if (/^(?:append|append_const|extend|count)$/.test(action)) return true;
  return /^(?:store|store_true|store_false|store_const|help|version|boolean_optional)$/.test(action)
    ? false
    : undefined;
}

const takenNames = new WeakMap<Draft, Set<Value>>();

/** To be told the names of each new option. With `conflict_handler='resolve'` it takes them from those before it. */
export function replaceEarlier(draft: Draft, names: Value[], resolves: boolean): void {
  const taken = takenNames.get(draft) ?? new Set<Value>(draft.options.flatMap((option) => option.names));
  takenNames.set(draft, taken);
  for (const name of names) {
    if (resolves && taken.has(name)) draft.remove(name);
    taken.add(name);
  }
}

/** Options of which a line may have only one. */
export class ExclusiveGroup {
  private readonly members: OptionEvidence[][] = [];

  /** The forms of one member, such as `--color` and `--no-color`, do not exclude each other. */
  add(forms: OptionEvidence[]): void {
    if (!isWithin(this.members.length + 1, MAX_EXCLUSIVE, EXCLUSIVE)) return;
    for (const other of this.members.flat()) {
      for (const form of forms) {
        other.excludes = [...(other.excludes ?? []), ...form.names];
        form.excludes = [...(form.excludes ?? []), ...other.names];
      }
    }
    this.members.push(forms);
  }
}
