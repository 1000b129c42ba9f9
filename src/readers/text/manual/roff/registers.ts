const REFERENCE = /\\n([+-]?)(?:\((..)|\[([^\]]*)\]|(.))/g;
/** A number loses its unit: a page compares lengths only to learn whether one is set. */
const TOKEN = /(\d+\.?\d*|\.\d+)[icpPmnvuszM]?|[<>=]=|[-+*/%<>=&:()]/g;

const OPERATORS: Readonly<Record<string, (left: number, right: number) => number | boolean>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => right && Math.trunc(left / right),
  '%': (left, right) => right && left % right,
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
  '=': (left, right) => left === right,
  '==': (left, right) => left === right,
  '&': (left, right) => left > 0 && right > 0,
  ':': (left, right) => left > 0 || right > 0,
};

/** What has been worked out so far inside one pair of parentheses. */
interface Level {
  value: number;
  /** What joins the next number to it. Undefined right after a number. */
  operator: string | undefined;
  sign: number;
}

/** A page's number registers. One that was never set is 0, except `.g`, which says "this is groff". */
export class Registers {
  private readonly values = new Map([['.g', 1]]);
  private readonly steps = new Map<string, number>();

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** `.nr name 2` sets it, `.nr name +2` adds to it, and a third argument is the step for `\n+`. */
  set(name: string, expression: string, step?: string): void {
    const start = /^[+-]/.test(expression) ? (this.values.get(name) ?? 0) : 0;
    this.values.set(name, start + this.evaluate(expression));
    if (step) this.steps.set(name, this.evaluate(step));
  }

  remove(name: string): void {
    this.values.delete(name);
  }

  /** roff works from left to right, with no precedence. */
  evaluate(expression: string): number {
    const begin = (): Level => ({ value: 0, operator: '+', sign: 1 });
    const outer: Level[] = [];
    let level = begin();
    const take = (number: number): void => {
      const value = OPERATORS[level.operator ?? '']?.(level.value, level.sign * number) ?? level.value;
      level = { value: Number(value), operator: undefined, sign: 1 };
    };
    for (const [token, digits] of this.withValues(expression).matchAll(TOKEN)) {
      if (digits) take(Number(digits));
      else if (token === '(') {
        outer.push(level);
        level = begin();
      } else if (token === ')') {
        const { value } = level;
        level = outer.pop() ?? begin();
        take(value);
      } else if (level.operator === undefined) level.operator = token;
      else if (token === '-') level.sign = -level.sign;
    }
    return level.value;
  }

  private withValues(text: string): string {
    return text.replace(REFERENCE, (_, direction: string, two?: string, long?: string, one?: string) => {
      const name = two ?? long ?? one ?? '';
      if (direction) this.set(name, `${direction}${this.steps.get(name) ?? 0}`);
      return String(this.values.get(name) ?? 0);
    });
  }
}
