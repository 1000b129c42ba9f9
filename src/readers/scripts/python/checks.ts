/**
 * Values from the checks that follow a parse, such as `if args.level not in LEVELS: parser.error(...)`. The evaluation
 * ends at the parse, so these are found in the outline, and only the table that they name is evaluated.
 */
import type { ValueSpec } from '../../../spec/model.js';
import type { Draft } from '../draft.js';
import { Closure } from '../evaluate/closure.js';
import { evaluate } from '../evaluate/expressions.js';
import { externalName } from '../evaluate/externals.js';
import { choicesOf, itemsOf, knownText, type Value } from '../evaluate/values.js';
import { isKnownText } from '../text.js';
import type { PythonModule } from './module.js';
import type { Modules } from './modules.js';
import { type Line, outline } from './syntax/logical-lines.js';
import { lowerSimple } from './syntax/lower-simple.js';
import { parseStatement } from './syntax/tree.js';

/** Enough for a few dozen tables. */
const STEPS = 10_000;
/** An attribute of the parse's result, by the names that programs give to that. */
const RESULT = /^(?:self\.)?(?:args|arguments|opts?|options|ns|namespace|parsed(?:_args)?)\.(\w+)$/;
const MAY_CHECK =
  /\b(?:args|arguments|opts?|options|ns|namespace|parsed)\.\w+(?:\.lower\(\))?(?: not in | == |:\n\s*case )/;
const REFUSES = /^(?:raise\b|(?:\w+\.)*(?:error|exit|die|fatal|fail|usage)\((?!0?\))|return [1-9])/;
/** `if x not in TABLE`, perhaps after `x and` or `x is not None and`. */
const IS_OUTSIDE = /^(?:el)?if\s+(?:([\w.]+)(?: is not None)? and )?([\w.]+)(?:\.lower\(\))?\s+not in\s+(.+)$/s;
const IS_EQUAL = /^(?:el)?if\s+([\w.]+)(?:\.lower\(\))?\s+(==|in)\s+(.+)$/s;

/** `table` is an expression, in source form, of all that `subject` may be. */
interface Check {
  subject: string;
  table: string;
  /** The innermost function around it. */
  within: string | undefined;
}

const destinations = new WeakMap<ValueSpec, { name: string | undefined; converter: Value }>();

/** Says which attribute of the result holds this value, and which `type=` function it passes through. */
export function noteDestination(spec: ValueSpec, name: Value, converter: Value = null): void {
  destinations.set(spec, { name: knownText(name), converter: externalName(converter) === 'str' ? null : converter });
}

const refuses = (line: Line | undefined): boolean => line?.body?.some(({ text }) => REFUSES.test(text)) ?? false;

/** `if x == 'a': ... elif x in ('b', 'c'): ... else: refuse`. */
function chainAt(lines: Line[], start: number): Omit<Check, 'within'> | undefined {
  const tests: (RegExpExecArray | null)[] = [];
  let at = start;
  do tests.push(IS_EQUAL.exec((lines[at++] as Line).text));
  while (/^elif\b/.test(lines[at]?.text ?? ''));
  const subject = tests[0]?.[1];
  if (!subject || lines[at]?.text !== 'else' || !refuses(lines[at])) return undefined;
  if (tests.some((test) => test?.[1] !== subject || /\s(?:and|or)\s/.test(test[3] as string))) return undefined;
  return { subject, table: `[${tests.map((test) => (test?.[2] === 'in' ? '*' : '') + test?.[3]).join()}]` };
}

function checkAt(lines: Line[], at: number): Omit<Check, 'within'> | undefined {
  const line = lines[at] as Line;
  const [, guard, subject, table] = IS_OUTSIDE.exec(line.text) ?? [];
  if (subject && table)
    return (guard ?? subject) === subject && refuses(line) && !/\s(?:and|or)\s/.test(table)
      ? { subject, table }
      : undefined;
  if (/^if\b/.test(line.text)) return chainAt(lines, at);
  const matched = /^match\s+([\w.]+)$/.exec(line.text)?.[1];
  const cases = line.body ?? [];
  if (!matched || cases.at(-1)?.text !== 'case _' || !refuses(cases.at(-1))) return undefined;
  const patterns = cases.slice(0, -1).map(({ text }) => text.slice('case'.length).replace(/(?<=['"]\s*)\|/g, ','));
  return { subject: matched, table: `[${patterns.join()}]` };
}

/** One under an `if` holds only for some lines, and is left out. */
function checksIn(lines: Line[], within?: string): Check[] {
  return lines.flatMap(({ text, body }, at) => {
    if (!body) return [];
    const check = checkAt(lines, at);
    const isOpen = /^(?:(?:async\s+)?(?:def|with)|class|try)\b|^if __name__/.test(text);
    return [
      ...(check ? [{ ...check, within }] : []),
      ...(isOpen ? checksIn(body, /\bdef\s+(\w+)/.exec(text)?.[1] ?? within) : []),
    ];
  });
}

function valuesOf({ table }: Check, { scope }: PythonModule): string[] | undefined {
  scope.run.spend(table.length);
  const value = evaluate(lowerSimple(parseStatement(`(${table})\n`)), scope);
  return itemsOf(value).every(isKnownText) ? choicesOf(value) : undefined;
}

function specsOf(drafts: Draft[]): ValueSpec[] {
  const all = new Set(drafts);
  for (const { subcommands } of all) for (const each of subcommands.values()) all.add(each);
  return [...new Set([...all].flatMap(({ options, operands }) => [...options, ...operands]))];
}

export function addCheckedValues({ run, loaded }: Modules): void {
  const specs = specsOf(run.parses.map(({ draft }) => draft));
  const known = new Map<PythonModule, Check[]>();
  const checksOf = (module: PythonModule): Check[] =>
    known.get(module) ?? (known.set(module, checksIn(outline(module.text))).get(module) as Check[]);
  // A name that two options share does not show whose check it is.
  const byName = new Map<string | undefined, ValueSpec | undefined>();
  for (const spec of specs) {
    const { name, converter } = destinations.get(spec) ?? {};
    byName.set(name, byName.has(name) || converter !== null ? undefined : spec);
  }
  const give = (spec: ValueSpec | undefined, check: Check | undefined, module: PythonModule): void => {
    if (spec && check && !spec.values) spec.values = valuesOf(check, module);
  };
  const read = (): void => {
    for (const spec of specs) {
      const { converter } = destinations.get(spec) ?? {};
      const module = converter instanceof Closure && loaded.get(converter.scope.path);
      if (!module || spec.values) continue;
      const { name, parameters } = converter.definition;
      const target = parameters()[0]?.target;
      const isOwn = ({ within, subject }: Check) =>
        within === name && target?.kind === 'name' && subject === target.name;
      give(spec, checksOf(module).find(isOwn), module);
    }
    for (const module of [...loaded.values()].filter(
      ({ path, text }) => run.parserFiles.has(path) && MAY_CHECK.test(text),
    ))
      for (const check of checksOf(module)) give(byName.get(RESULT.exec(check.subject)?.[1] ?? ''), check, module);
  };
  if (specs.length > 0) run.attempt(read, STEPS);
}
