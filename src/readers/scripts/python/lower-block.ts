import {
  assignment,
  attribute,
  type Body,
  binary,
  type Expression,
  evaluation,
  type Statement,
  UNKNOWN,
  variable,
} from '../evaluate/syntax.js';
import { once } from '../text.js';
import type { Line } from './logical-lines.js';
import { lower, lowerArguments, lowerParameters, lowerSequence } from './lower-expression.js';
import { insideBrackets, type Node, parseStatement, splitAt } from './tree.js';

/** In an imported module and in a class, a statement is only evaluated when its name is used, or if it may matter. */
export type Place = 'program' | 'module' | 'class';

const STRING = /^[rRuUbBfF]{0,2}["']/;
const NO_EFFECT =
  /^(?:(?:pass|del|assert|print)\b|(?:self\.)?_?(?:log|logger|logging|warnings|LOG|LOGGER|sys\.std\w+)\.)/;
const MAY_DECLARE = /add_|pars|opt|command|main|register|append|extend|update|sys\.path|DEFINE_|argv/i;
const DECLARES_AT_ONCE = /\.add_|parse_(?:known_)?args|getopt|DEFINE_/;
const REGISTERS = /command|cmd|group|callback|register|\.default$/i;
const SIMPLE_ASSIGNMENT = /^(\w+)\s*(?::[^=]+)?=(?!=)/;

/** Lowers lines to statements, parsing none: each expression is parsed when it is first evaluated. */
export class Lowering {
  /** `charge` is told the length of each piece that gets parsed. In some modules, every class may be a command. */
  constructor(
    private readonly charge: (characters: number) => void,
    private readonly listsSubclasses: boolean,
  ) {}

  block(lines: Line[], place: Place): Body {
    return once(() => lines.flatMap((_, at) => this.statement(lines, at, place)));
  }

  docstring(lines: Line[]): Expression | undefined {
    const text = lines[0]?.text ?? '';
    return STRING.test(text) ? this.expression(text) : undefined;
  }

  private statement(lines: Line[], at: number, place: Place): Statement[] {
    const { text, body } = lines[at] as Line;
    if (!body) return this.simple(text, place);
    const [, keyword, rest = ''] = /^(?:async\s+)?(\w+)(.*)/s.exec(text) ?? [];
    const inner = this.block(body, place);
    const header = once(() => this.parse(`${text}: pass`)?.children.slice(0, -1) ?? []);
    switch (keyword) {
      case 'def':
      case 'class':
        return [this.definition(lines, at, keyword, header)];
      case 'if':
        return [this.conditional(lines, at, place)];
      case 'for': {
        const part = (position: number): Expression =>
          unparsed(() => lowerSequence(splitAt(afterKeyword(header(), 'for'), 'in')[position] ?? []));
        return place !== 'program' && !mentions(body, MAY_DECLARE)
          ? []
          : [{ kind: 'each', target: part(0), items: part(1), body: inner }];
      }
      case 'while':
        return [{ kind: 'while', test: this.expression(rest), body: inner }];
      case 'with':
        return [evaluation(unparsed(() => lowerWith(afterKeyword(header(), 'with')))), { kind: 'block', body: inner }];
      case 'try':
      case 'finally':
      case 'match':
        return [{ kind: 'block', body: inner }];
      case 'case':
        return [{ kind: 'if', test: UNKNOWN, yes: inner }];
      case 'except':
        // Looking a key up and adding it when it is missing is the one kind of failure that programs count on.
        return /\bKeyError\b/.test(rest) ? [{ kind: 'if', test: UNKNOWN, yes: inner }] : [];
      case 'else':
        return /^except\b/.test(lines[at - 1]?.text ?? '') ? [{ kind: 'block', body: inner }] : [];
      default:
        return [];
    }
  }

  private conditional(lines: Line[], at: number, place: Place): Statement {
    const { text, body = [] } = lines[at] as Line;
    const next = lines[at + 1];
    const no = /^elif\b/.test(next?.text ?? '')
      ? once(() => [this.conditional(lines, at + 1, place)])
      : next?.text.trim() === 'else'
        ? this.block(next.body ?? [], place)
        : undefined;
    return { kind: 'if', test: this.expression(text.replace(/^\w+/, '')), yes: this.block(body, place), no };
  }

  private definition(lines: Line[], at: number, keyword: 'def' | 'class', header: () => Node[]): Statement {
    const { text, body = [] } = lines[at] as Line;
    const name = /(?:def|class)\s+([\p{L}\p{N}_]+)/u.exec(text)?.[1] ?? '';
    const part = (wanted: string) => header().find((node) => node.name === wanted);
    const doc = this.docstring(body);
    const parameters = once(() => {
      const list = part('ParamList');
      return lowerParameters(list ? insideBrackets(list) : []);
    });
    const subject: Expression =
      keyword === 'def'
        ? {
            kind: 'function',
            definition: { name, receiver: 'first', parameters, doc, body: this.block(body, 'program') },
          }
        : unparsed(() => {
            const bases = lowerArguments(part('ArgList')).flatMap((item) => (item.name ? [] : [item.value]));
            return { kind: 'class', name, bases, doc, body: this.block(body, 'class') };
          });
    const written: string[] = [];
    for (let above = at - 1; lines[above]?.text.startsWith('@'); above--)
      written.unshift(lines[above]?.text.slice(1) ?? '');
    // The setter of a property must not take the getter's place.
    if (written.some((each) => /\.(?:setter|deleter)$|^(?:\w+\.)?overload$/.test(each))) return evaluation(UNKNOWN);
    const decorators = written.map((each) => this.expression(each));
    const value: Expression = decorators.length > 0 ? { kind: 'decorated', decorators, subject } : subject;
    const registers =
      (keyword === 'class' && this.listsSubclasses) || written.some((each) => REGISTERS.test(each.split('(')[0] ?? ''));
    return registers ? evaluation(assignment(variable(name), value, true)) : { kind: 'define', name, value };
  }

  private simple(text: string, place: Place): Statement[] {
    const keyword = /^\w+\b/.exec(text)?.[0];
    if (keyword === 'import' || keyword === 'from') return lowerImport(text);
    if (keyword === 'break' || keyword === 'continue') return [{ kind: keyword }];
    if (keyword === 'raise' && !/^raise\s+SystemExit\(\w/.test(text)) return [{ kind: 'return' }];
    if (keyword === 'return' || keyword === 'raise')
      return [{ kind: 'return', value: this.expression(text.slice(keyword.length).trim() || 'None') }];
    if (keyword === 'global' || keyword === 'nonlocal')
      return [{ kind: 'global', names: text.split(/[\s,]+/).slice(1) }];
    if (text.startsWith('@') || STRING.test(text) || (NO_EFFECT.test(text) && !/main|run/.test(text))) return [];
    const [left, name] = SIMPLE_ASSIGNMENT.exec(text) ?? [];
    if (left && name && place !== 'program' && !DECLARES_AT_ONCE.test(text)) {
      const right = text.slice(left.length);
      const isPlain =
        !/^\s*\w+\s*=(?!=)/.test(right) && !(right.includes(name) && right.match(/(?<![\w."'])\w+/g)?.includes(name));
      if (isPlain) return [{ kind: 'define', name, value: this.expression(right) }];
    }
    const field = place === 'class' && /^(\w+)\s*:[^=]*$/.exec(text)?.[1];
    if (field) return [{ kind: 'define', name: field, value: UNKNOWN }];
    if (place !== 'program' && !/^[\w, ]+\+?=/.test(text) && !MAY_DECLARE.test(text)) return [];
    return [evaluation(unparsed(() => lowerSimple(this.parse(text))))];
  }

  private expression(text: string): Expression {
    return unparsed(() =>
      /^\s*[a-z_]\w*\s*$/.test(text) ? variable(text.trim()) : lowerSimple(this.parse(text.trim())),
    );
  }

  private parse(text: string): Node | undefined {
    this.charge(text.length);
    return parseStatement(`${text}\n`);
  }
}

function unparsed(parse: () => Expression): Expression {
  return { kind: 'unparsed', parse: once(parse) };
}

function mentions(lines: Line[], pattern: RegExp): boolean {
  return lines.some(({ text, body }) => pattern.test(text) || mentions(body ?? [], pattern));
}

function afterKeyword(nodes: Node[], keyword: string): Node[] {
  return nodes.slice(nodes.findIndex((node) => node.name === keyword) + 1);
}

function lowerSimple(node: Node | undefined): Expression {
  const children = node?.children.filter((child) => child.name !== 'TypeDef') ?? [];
  if (node?.name === 'ExpressionStatement') return lowerSequence(children);
  if (node?.name === 'AssignStatement') {
    const sides = splitAt(children, 'AssignOp').map(lowerSequence);
    return sides.length < 2 ? UNKNOWN : sides.reduceRight((value, target) => assignment(target, value, true));
  }
  if (node?.name !== 'UpdateStatement') return lower(node);
  const [target, operator, ...value] = children;
  return assignment(
    lower(target),
    binary(operator?.text.slice(0, -1) ?? '', lower(target), lowerSequence(value)),
    true,
  );
}

function lowerWith(nodes: Node[]): Expression {
  const parts = splitAt(
    nodes.filter((node) => node.name !== '(' && node.name !== ')'),
    ',',
  ).map(([value, , target]) => (target ? assignment(lower(target), lower(value), true) : lower(value)));
  return { kind: 'opaque', parts };
}

function lowerImport(text: string): Statement[] {
  const [, from, list = ''] = /^(?:from\s*([\w.]+)[\s\\]*)?\bimport\b(.*)/s.exec(text.replace(/#.*/g, '')) ?? [];
  return list.split(',').flatMap((part): Statement[] => {
    const [, path, alias] = /([\w.*]+)(?:\s+as\s+(\w+))?/.exec(part) ?? [];
    if (!path) return [];
    if (from === undefined) {
      const module = alias ? path : path.replace(/\..*/, '');
      return [{ kind: 'define', name: alias ?? module, value: { kind: 'import', module } }];
    }
    const module: Expression = { kind: 'import', module: from };
    return [
      path === '*'
        ? { kind: 'importAll', module }
        : { kind: 'define', name: alias ?? path, value: attribute(module, path) },
    ];
  });
}
