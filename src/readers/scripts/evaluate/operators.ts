import { HOLE, isKnownText } from '../text.js';
import { External } from './externals.js';
import type { Run } from './run.js';
import { ARGUMENT, ARGV, entry, isObject, itemsOf, listOf, Thing, toText, type Value } from './values.js';

const PRINTF_DIRECTIVE = /%(?:\((\w+)\))?[-+#0]*\d*(?:\.\d+)?([a-z%])/g;
/** How much text can be built for the price of one step of evaluation. */
export const CHARACTERS_PER_STEP = 64;
/** An argument that is looked up in a longer list is being sorted for another program, so those are not our options. */
const MAX_COMPARED_AT_ONCE = 8;

/** An object that can be false, as an empty container of the program's own is. */
interface Testable {
  truth(): boolean | undefined;
}

/** Undefined when only the running program can tell. */
export function truthOf(value: Value, run: Run): boolean | undefined {
  if (value === undefined || isOpaque(value, run)) return undefined;
  if (typeof value === 'string') return value !== '' && (/[^\ue000]/.test(value) || undefined);
  if (!isObject(value)) return Boolean(value);
  if (value instanceof Thing) return 'truth' in value ? (value as Testable).truth() : true;
  if (!run.dialect.pythonic) return true;
  const items = itemsOf(value);
  return items.length > 0 && (items.some((item) => item !== undefined) || undefined);
}

export function operate(operator: string, left: Value, right: Value, run: Run): Value {
  if (operator === '==') return equals(left, right, run);
  if (operator === 'in') return contains(right, left, run);
  if (operator === '+') return add(left, right, run);
  if (operator === '%' && typeof left === 'string') return formatPercent(charged(left, run), right, run);
  if (operator === '|' && (left instanceof Thing || right instanceof Thing))
    return new External(run, 'Union', [left, right]);
  if (typeof left !== 'number' || typeof right !== 'number') return undefined;
  const results: Record<string, Value> = {
    '-': left - right,
    '*': left * right,
    '<': left < right,
    '>': left > right,
    '<=': left <= right,
    '>=': left >= right,
  };
  return results[operator];
}

/** Charges the run for a text's length, so that a program that keeps doubling one soon stops. */
export function charged(text: string, run: Run): string {
  run.spend(text.length / CHARACTERS_PER_STEP);
  return text;
}

export function contains(container: Value, item: Value, run: Run): boolean | undefined {
  if (container === ARGV) return noteComparison([item], run);
  if (item === ARGUMENT) return isObject(container) ? noteComparison(itemsOf(container), run) : undefined;
  if (typeof container === 'string') {
    return isKnownText(item) && (container.includes(item) || isKnownText(container))
      ? container.includes(item)
      : undefined;
  }
  if (!(Array.isArray(container) || container instanceof Map) || run.isDoubted(container)) return undefined;
  const items = itemsOf(container);
  run.spend(items.length / CHARACTERS_PER_STEP);
  const verdicts = items.map((each) => equals(each, item, run));
  return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
}

/** Records the options among the constants that one of the program's arguments is compared with. */
export function noteComparison(constants: Value[], run: Run): undefined {
  run.dialect.noteWords?.(constants);
  const names = constants.filter(isKnownText).filter((text) => /^--?\w[\w-]*=?$/.test(text) && !/-$/.test(text));
  if (names.length > MAX_COMPARED_AT_ONCE) return;
  const attached = names.filter((name) => name.endsWith('=')).map((name) => name.slice(0, -1));
  const plain = names.filter((name) => !name.endsWith('='));
  // A list of more than two is a set of options, not the spellings of one.
  for (const spellings of plain.length > 2 ? plain.map((name) => [name]) : [plain]) {
    if (spellings.length > 0) run.compared.add(spellings);
  }
  for (const name of attached) run.compared.add([name], { argument: 'required' });
}

function isOpaque(value: Value, run: Run): boolean {
  return value instanceof External || value === ARGV || value === ARGUMENT || run.isDoubted(value);
}

function equals(left: Value, right: Value, run: Run): boolean | undefined {
  if (left === ARGUMENT || right === ARGUMENT) return noteComparison([left, right], run);
  if (left instanceof External && right instanceof External) return left.name === right.name || undefined;
  const sides = [left, right];
  if (sides.includes(null) && sides.some((side) => side === ARGV || typeof side === 'string')) return false;
  if (sides.some((side) => side === undefined || isOpaque(side, run))) return undefined;
  if (sides.some((side) => typeof side === 'string' && side.includes(HOLE))) return undefined;
  return left === right || (sides.every((side) => Array.isArray(side) || side instanceof Map) ? undefined : false);
}

function add(left: Value, right: Value, run: Run): Value {
  if (typeof left === 'number' && typeof right === 'number') return left + right;
  if (typeof left === 'string' || typeof right === 'string') return charged(toText(left) + toText(right), run);
  if (!Array.isArray(left) && !Array.isArray(right)) return undefined;
  const joined = [left, right].flatMap((side) => (side === ARGV ? [ARGV] : itemsOf(side)));
  run.spend(joined.length);
  return joined;
}

function formatPercent(format: string, values: Value, run: Run): string {
  const positional = [...listOf(values)];
  return format.replace(PRINTF_DIRECTIVE, (_, key: string | undefined, conversion: string) =>
    conversion === '%' ? '%' : charged(toText(key ? entry(values, key) : positional.shift()), run),
  );
}
