import {
  assignment,
  attribute,
  type Body,
  constant,
  type Expression,
  evaluation,
  type Statement,
  UNKNOWN,
  variable,
} from '../../evaluate/syntax.js';
import { once } from '../../text.js';
import { endOfAnnotation, type Line } from './logical-lines.js';
import { lowerArguments, lowerParameters, lowerSequence } from './lower-expression.js';
import { type Import, importsIn, lowerImport, lowerSimple, lowerWith } from './lower-simple.js';
import { decorated, functionOf, iterated, operation } from './operations.js';
import { amendment, annotation, attempt, classOf, deferred, failuresIn, raising, statement } from './statements.js';
import { type Node, parseStatement, splitAt } from './tree.js';

/** In an imported module and in a class, a statement is only evaluated when its name is used, or if it may matter. */
export type Place = 'program' | 'module' | 'class';

/** The module that is being lowered. */
export interface Source {
  text: string;
  /** Is shown each piece that gets parsed. */
  charge(piece: string): void;
  /** Loads what an import names now, if that is imported for what loading it does. */
  importForEffect(imported: Import): void;
}

const STRING = /^[rRuUbBfF]{0,2}["']/;
const DOTTED_NAME = /^(?!True$|False$|None$)[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*$/;
const PLAIN_STRING = /^(?:'([^'\\\n]*)'|"([^"\\\n]*)")$/;
const NO_EFFECT = /^(?:(?:pass|assert|print)\b|(?:self\.)?_?(?:log|logger|logging|warnings|LOG|LOGGER|sys\.std\w+)\.)/;
const MAY_DECLARE = /^add|add_|pars|opt|command|main|register|append|extend|update|sys\.path|DEFINE_|argv|setattr/i;
const DECLARES_AT_ONCE = /\.add_|parse_(?:known_)?args|getopt|DEFINE_/;
const SPEAKS_OF_PARSING = /^[^"'#]*?(?:pars|argv|argument|option|getopt|docopt|plugin|command|cmd|main|cli\b)/i;
const REGISTERS = /command|cmd|group|callback|register|subpars|expose|\.default$/i;
/** Classes that their base or metaclass may gather as they are defined. */
const GATHERS_CLASSES = /__subclasses__|__set_name__|__init_subclass__|\(type\):|metaclass=(?!(?:abc\.)?ABCMeta)/;
const COMMAND_CLASS = /\(.*(?:Command|Cmd|Plugin)/s;
const SIMPLE_ASSIGNMENT = /^(\w+)\s*(?::([^=]+))?=(?!=)/;
const CHANGES_VARIABLE = /^(\w+)(?:\[|\.\w+\s*=(?!=)|\.(?:add|insert|setdefault)\()/;
const LITERAL_CASE = /^\s*(?:(?:'[^']*'|"[^"]*")\s*(?:\|\s*|$))+$/;

/** Lowers lines to statements, parsing none: each expression is parsed when it is first evaluated. */
export class Lowering {
  private readonly gathersClasses = once(() => GATHERS_CLASSES.test(this.source.text));

  constructor(private readonly source: Source) {}

  block(lines: Line[], place: Place): Body {
    return once(() => {
      const rebound = place === 'program' ? new Set<string>() : reboundIn(lines);
      return lines.flatMap(({ text, body }, at) =>
        body ? this.compound(lines, at, place) : this.simple(text, place, rebound),
      );
    });
  }

  docstring(lines: Line[]): Expression | undefined {
    const text = lines[0]?.text ?? '';
    return STRING.test(text) ? this.expression(text) : undefined;
  }

  private compound(lines: Line[], at: number, place: Place): Statement[] {
    const { text, body = [] } = lines[at] as Line;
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
        if (place !== 'program' && !mentions(body, MAY_DECLARE)) return [];
        // The loop's variable changes, so nothing in its body can be put off.
        return [{ kind: 'each', target: part(0), items: iterated(part(1)), body: this.block(body, 'program') }];
      }
      case 'while':
        return [{ kind: 'while', test: this.expression(rest), body: inner }];
      case 'with':
        return [evaluation(unparsed(() => lowerWith(afterKeyword(header(), 'with')))), { kind: 'block', body: inner }];
      case 'try':
        return [this.attempt(lines, at, place)];
      case 'finally':
        return [{ kind: 'block', body: inner }];
      case 'match':
        return [evaluation(assignment(variable('%subject'), this.expression(rest), true)), ...this.cases(body, 0)];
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

  /** Only a pattern of texts is matched. Any other may fit. */
  private cases(lines: Line[], at: number): Statement[] {
    const line = lines[at];
    if (!line) return [];
    const pattern = line.text.slice('case'.length);
    const test = LITERAL_CASE.test(pattern)
      ? operation('in', variable('%subject'), this.expression(`[${pattern.replace(/(?<=['"]\s*)\|/g, ',')}]`))
      : UNKNOWN;
    return [
      { kind: 'if', test, yes: this.block(line.body ?? [], 'program'), no: once(() => this.cases(lines, at + 1)) },
    ];
  }

  private attempt(lines: Line[], at: number, place: Place): Statement {
    let end = at + 1;
    while (/^except\b/.test(lines[end]?.text ?? '')) end++;
    const blockAt = (position: number) => this.block(lines[position]?.body ?? [], place);
    const handlers = lines
      .slice(at + 1, end)
      .map(({ text }, position) => ({ catches: failuresIn(text), body: blockAt(at + 1 + position) }));
    return attempt(blockAt(at), handlers, lines[end]?.text.trim() === 'else' ? blockAt(end) : undefined);
  }

  private definition(lines: Line[], at: number, keyword: 'def' | 'class', header: () => Node[]): Statement {
    const { text, body = [] } = lines[at] as Line;
    const name = /(?:def|class)\s+([\p{L}\p{N}_]+)/u.exec(text)?.[1] ?? '';
    const part = (wanted: string) => header().find((node) => node.name === wanted);
    const subject = unparsed(() => {
      const doc = this.docstring(body);
      if (keyword === 'class') return classOf(name, lowerArguments(part('ArgList')), doc, this.block(body, 'class'));
      const parameters = once(() => lowerParameters(part('ParamList')));
      const speaksOfParsing = once(() => mentions([{ text, body }], SPEAKS_OF_PARSING));
      return functionOf({
        name,
        receiver: 'first',
        parameters,
        doc,
        speaksOfParsing,
        body: this.block(body, 'program'),
      });
    });
    const written: string[] = [];
    for (let above = at - 1; lines[above]?.text.startsWith('@'); above--)
      written.unshift(lines[above]?.text.slice(1) ?? '');
    // The setter of a property must not take the getter's place.
    if (written.some((each) => each.endsWith('.setter'))) return deferred(`${name}.setter`, subject);
    if (written.some((each) => /\.deleter$|^(?:\w+\.)?overload$/.test(each))) return evaluation(UNKNOWN);
    const decorators = written.map((each) => this.expression(each));
    const value = decorators.length > 0 ? decorated(decorators, subject) : subject;
    const registers =
      (keyword === 'class' && (COMMAND_CLASS.test(text) || this.gathersClasses())) ||
      written.some((each) => REGISTERS.test(each.split('(')[0] ?? ''));
    return registers ? evaluation(assignment(variable(name), value, true)) : deferred(name, value);
  }

  private simple(text: string, place: Place, rebound: ReadonlySet<string>): Statement[] {
    const keyword = /^\w+\b/.exec(text)?.[0];
    switch (keyword) {
      case 'import':
      case 'from':
        return importsIn(text).flatMap((each) => [
          lowerImport(each),
          statement(() => void this.source.importForEffect(each)),
        ]);
      case 'break':
      case 'continue':
        return [{ kind: keyword }];
      case 'raise':
        return [this.raise(text.slice(keyword.length).trim())];
      case 'return':
        return [{ kind: 'return', value: this.expression(text.slice(keyword.length).trim() || 'None') }];
      case 'global':
      case 'nonlocal':
        return [{ kind: 'global', names: text.split(/[\s,]+/).slice(1) }];
    }
    if (text.startsWith('@') || STRING.test(text) || (NO_EFFECT.test(text) && !/main|run/.test(text))) return [];
    const whole = evaluation(unparsed(() => lowerSimple(this.parse(text))));
    if (place === 'program') return [whole];
    const [start, field] = /^(\w+)\s*:/.exec(text) ?? [];
    if (!start || !field) return this.putOff(text, whole, rebound);
    const end = endOfAnnotation(text);
    const type = text.slice(start.length, end);
    const declared = place === 'class' && !type.includes('ClassVar') ? [annotation(field, this.expression(type))] : [];
    return end === text.length ? declared : [...declared, ...this.putOff(field + text.slice(end), whole, rebound)];
  }

  private raise(raised: string): Statement {
    if (/^SystemExit\(\w/.test(raised)) return { kind: 'return', value: this.expression(raised) };
    const [failure] = failuresIn(/^\w*/.exec(raised)?.[0] ?? '');
    return failure ? raising(failure) : { kind: 'return' };
  }

  /** A statement of an imported module or a class. */
  private putOff(text: string, whole: Statement, rebound: ReadonlySet<string>): Statement[] {
    const [left, name] = SIMPLE_ASSIGNMENT.exec(text) ?? [];
    if (left && name && !DECLARES_AT_ONCE.test(text)) {
      const right = text.slice(left.length);
      if (/^\s*\w+\s*=(?!=)/.test(right)) return [whole];
      const used = rebound.size > 0 || right.includes(name) ? new Set(right.match(/(?<![\w."'])\w+/g)) : [];
      const changing = [...used].filter((each) => each === name || rebound.has(each));
      if (!changing.includes(name)) return [deferred(name, this.expression(right), changing)];
    }
    if (/^[\w, ]+[+|]?=/.test(text) || MAY_DECLARE.test(text)) return [whole];
    const changed = CHANGES_VARIABLE.exec(text)?.[1];
    return changed && !rebound.has(changed) ? [amendment(changed, whole)] : [];
  }

  private expression(written: string): Expression {
    return unparsed(() => {
      // The parser takes long to start, and most expressions are this simple.
      const text = written.trim();
      const [first = '', ...path] = DOTTED_NAME.test(text) ? text.split('.') : [];
      if (first) return path.reduce(attribute, variable(first));
      const [, single, double] = PLAIN_STRING.exec(text) ?? [];
      const literal = single ?? double;
      return literal === undefined ? lowerSimple(this.parse(text)) : constant(literal);
    });
  }

  private parse(text: string): Node | undefined {
    this.source.charge(text);
    return parseStatement(`${text}\n`);
  }
}

function unparsed(parse: () => Expression): Expression {
  return { kind: 'unparsed', parse: once(parse) };
}

/** The names that these lines assign more than once. */
function reboundIn(lines: Line[]): Set<string> {
  const [seen, rebound] = [new Set<string>(), new Set<string>()];
  for (const { text } of lines) {
    const name = SIMPLE_ASSIGNMENT.exec(text)?.[1];
    if (name) (seen.has(name) ? rebound : seen).add(name);
  }
  return rebound;
}

function mentions(lines: Line[], pattern: RegExp): boolean {
  return lines.some(({ text, body }) => pattern.test(text) || mentions(body ?? [], pattern));
}

function afterKeyword(nodes: Node[], keyword: string): Node[] {
  return nodes.slice(nodes.findIndex((node) => node.name === keyword) + 1);
}
