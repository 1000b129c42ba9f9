import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Argument, Argv, Rest } from '../command-line.js';
import { every, some } from '../language/control-flow.js';
import type { Frame } from '../language/frame.js';
import { Block, Hash, Range, RubyModule, Sym, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import { isSettled } from './lists.js';
import { Pattern } from './patterns.js';

type Truth = boolean | undefined;

/** `==`. Lists are compared one level deep. */
export function equals(run: RubyRun, left: Value, right: Value, isNested = false): Truth {
  if (left instanceof Argument) return right === null ? undefined : run.byHand.compare(left, [right]);
  if (right instanceof Argument || right instanceof Argv)
    return right instanceof Argv ? undefined : equals(run, right, left);
  if ([left, right].some((side) => run.truthOf(side) === undefined || side instanceof Rest)) return undefined;
  const texts = [textOf(left), textOf(right)];
  if (texts[0] !== undefined && texts[1] !== undefined) {
    if (left instanceof Sym !== right instanceof Sym) return false;
    return texts.some((text) => text?.includes(HOLE)) ? undefined : texts[0] === texts[1];
  }
  if (left === right) return true;
  if (!Array.isArray(left) || !Array.isArray(right))
    return left instanceof Hash && right instanceof Hash ? undefined : false;
  if (isNested || !isSettled(run, left) || !isSettled(run, right)) return undefined;
  run.spend(left.length);
  return left.length === right.length && every(left.map((item, at) => equals(run, item, right[at], true)));
}

export function isA(run: RubyRun, value: Value, module: Value): Truth {
  if (!(module instanceof RubyModule) || value === undefined) return undefined;
  const { classes } = run;
  if (module === classes.core('Class')) return value instanceof RubyModule;
  if (value instanceof Argument) return module === classes.core('String') || module === classes.object;
  return classes.lineageOf(value instanceof Argv ? [] : value).includes(module);
}

/** Whether `when` takes the subject for any of these. */
export function matchesAny({ run }: Pick<Frame, 'run'>, subject: Value, patterns: Value[]): Truth {
  if (subject instanceof Argument && !patterns.some((each) => each instanceof RubyModule)) {
    return run.byHand.compare(subject, patterns);
  }
  return some(
    patterns.map((pattern) => {
      if (pattern instanceof RubyModule) return isA(run, subject, pattern);
      if (pattern instanceof Pattern) return run.truthOf(pattern.match(run, subject));
      if (pattern instanceof Block) return run.truthOf(pattern.invoke([subject]));
      return pattern instanceof Range ? undefined : equals(run, pattern, subject);
    }),
  );
}

/** `<=>` for what tables are sorted by. */
export function order(left: Value, right: Value): number | undefined {
  if (typeof left === 'number' && typeof right === 'number') return Math.sign(left - right);
  const [first, second] = [textOf(left), textOf(right)];
  return first === undefined || second === undefined ? undefined : Number(first > second) - Number(first < second);
}
