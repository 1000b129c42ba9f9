import type * as ES from 'acorn';
import { Parser, tokTypes } from 'acorn';
import { LooseParser } from 'acorn-loose';
import type { Run } from '../../evaluate/run.js';
import { Brackets } from './brackets.js';
import { limitDepth, TooDeep } from './depth-limit.js';

/** Parsing and skipping are charged to the budget of steps, at about what they cost in time. */
const CHARACTERS_PER_STEP = { parsed: 2, skipped: 40 };

/** A shorter class or table is parsed at once, since skipping it would gain little. */
const MIN_SKIPPED_LENGTH = 400;

/** The flags of acorn's scopes. */
const SCOPE = { function: 2, async: 4, generator: 8, super: 64 | 128 };

/** The members of acorn's parser that its plugins build on, which its types leave out. */
interface ParserCore {
  type: ES.TokenType;
  start: number;
  pos: number;
  lastTokEnd: number;
  next(): void;
  nextToken(): void;
  parse(): ES.Program;
  parseBlock(hasOwnScope: boolean): ES.BlockStatement;
  parseFunctionBody(node: ES.Function, ...flags: boolean[]): void;
  parseClassSuper(node: ES.Class): void;
  parseExprAtom(...details: unknown[]): ES.Expression;
  startNode(): ES.BlockStatement;
  finishNode(node: ES.BlockStatement, type: string): ES.BlockStatement;
  enterScope(flags: number): void;
  exitScope(): void;
  unexpected(): never;
}

type Span = Pick<ES.Node, 'start' | 'end'>;

const Core = Parser as unknown as new (options: ES.Options, text: string, start: number) => ParserCore;

/** Leaves each function, long class and long table empty, and makes none of the checks that only find errors. */
class SkippingParser extends Core {
  readonly skipped: Span[] = [];

  constructor(
    private readonly file: SourceFile,
    private readonly origin: number,
    end: number,
  ) {
    // The token after the end may belong to a template, and make no sense here.
    super(file.options, file.text.slice(0, end), origin);
  }

  override parseFunctionBody(node: ES.Function, ...flags: boolean[]): void {
    if (this.type !== tokTypes.braceL) {
      super.parseFunctionBody(node, ...flags);
      return;
    }
    const body = this.startNode();
    this.pos = this.file.brackets.closerOf(this.start);
    if (this.pos < 0) this.unexpected();
    this.next();
    this.next();
    node.body = this.finishNode(body, 'BlockStatement');
    this.skipped.push(body);
    this.exitScope();
  }

  override parseClassSuper(node: ES.Class): void {
    super.parseClassSuper(node);
    if (this.type === tokTypes.braceL && node.start !== this.origin) this.skipContents(node.start);
  }

  /** Only after `=` is a bracket sure to open a table, and no pattern. */
  override parseExprAtom(...details: unknown[]): ES.Expression {
    const opensTable = this.type === tokTypes.braceL || this.type === tokTypes.bracketL;
    if (opensTable && this.start !== this.origin && this.file.text[this.lastTokEnd - 1] === '=')
      this.skipContents(this.start);
    return super.parseExprAtom(...details);
  }

  private skipContents(nodeStart: number): void {
    const { brackets, text, emptied } = this.file;
    const closer = brackets.closerOf(this.start);
    if (closer - this.start < MIN_SKIPPED_LENGTH || /^.\s?=[^=]/.test(text.slice(closer, closer + 4))) return;
    emptied.add(nodeStart);
    this.skipped.push({ start: this.start, end: closer });
    this.pos = closer;
  }

  raiseRecoverable(): void {}
  declareName(): void {}
  checkLocalExport(): void {}
  validateRegExpPattern(): void {}
}

class TolerantParser extends LooseParser {}

limitDepth(SkippingParser);
limitDepth(TolerantParser);

/** A file of JavaScript. A function, a class or a table in it is parsed when it is first used. */
export class SourceFile {
  readonly brackets: Brackets;
  readonly options: ES.Options;
  /** Where the classes and tables start whose contents were skipped. */
  readonly emptied = new Set<number>();
  /** For each body that has been parsed, the functions, classes and tables that were skipped in it. */
  private readonly skippedParts = new Map<ES.Node, Span[]>();
  /** Why the last parse failed. */
  private isTooDeep = false;

  constructor(
    readonly text: string,
    private readonly run: Run,
  ) {
    this.brackets = new Brackets(text);
    this.options = {
      ecmaVersion: 'latest',
      allowHashBang: true,
      allowReturnOutsideFunction: true,
      allowAwaitOutsideFunction: true,
      allowImportExportEverywhere: true,
      checkPrivateFields: false,
      // Without this, each parser would search back for the start of its line, which in a bundle is far.
      startLocation: { line: 1, column: 0 },
      // Acorn puts this on each node.
      directSourceFile: this as unknown as string,
    };
  }

  /** The tolerant parser is far slower, and is only needed for a file with an error. */
  statements(): ES.AnyNode[] {
    const program = this.parsePart({ start: 0, end: this.text.length }, (parser) => parser.parse());
    if (program || this.isTooDeep) return program?.body ?? [];
    this.run.spend(this.text.length);
    try {
      return TolerantParser.parse(this.text, this.options).body;
    } catch {
      return [];
    }
  }

  /** Undefined if the body has an error. */
  statementsOf({ async, generator }: ES.Function, body: ES.BlockStatement): ES.AnyNode[] | undefined {
    body.body ??= this.parsePart(body, (parser) => {
      parser.enterScope(SCOPE.function | SCOPE.super | (async ? SCOPE.async : 0) | (generator ? SCOPE.generator : 0));
      this.skippedParts.set(body, parser.skipped);
      parser.nextToken();
      return parser.parseBlock(false);
    })?.body as ES.Statement[];
    return body.body;
  }

  /** A class or table with its contents. Undefined if they have an error. */
  filled<T extends ES.Node>(node: T): T | undefined {
    if (!this.emptied.has(node.start)) return node;
    return this.parsePart(node, (parser) => {
      parser.enterScope(SCOPE.function | SCOPE.super | SCOPE.async);
      parser.nextToken();
      return parser.parseExprAtom() as ES.Node as T;
    });
  }

  /** The texts of the functions, classes and tables directly inside a function. */
  partsOf(node: ES.Function): string[] {
    if (node.body.type === 'BlockStatement') this.statementsOf(node, node.body);
    return (this.skippedParts.get(node.body) ?? [node.body]).map(({ start, end }) => this.text.slice(start, end));
  }

  private parsePart<T>({ start, end }: Span, parse: (parser: SkippingParser) => T): T | undefined {
    const parser = new SkippingParser(this, start, end);
    const { scanned } = this.brackets;
    let result: T | undefined;
    try {
      result = parse(parser);
    } catch (error) {
      this.isTooDeep = error instanceof TooDeep;
      if (!(error instanceof SyntaxError || this.isTooDeep)) throw error;
    }
    const parsed = Math.max(
      0,
      parser.skipped.reduce((rest, part) => rest - (part.end - part.start), parser.start - start),
    );
    const skipped = this.brackets.scanned - scanned;
    this.run.spendOnReading(parsed / CHARACTERS_PER_STEP.parsed + skipped / CHARACTERS_PER_STEP.skipped);
    return result;
  }
}

export function fileOf(node: ES.Node): SourceFile {
  return (node as ES.Node & { sourceFile: SourceFile }).sourceFile;
}

export function textOf(node: ES.Node): string {
  return fileOf(node).text.slice(node.start, node.end);
}

export function nameOf(node: ES.AnyNode | null | undefined): string {
  if (node?.type === 'Literal') return String(node.value);
  return node?.type === 'Identifier' ? node.name : node?.type === 'PrivateIdentifier' ? `#${node.name}` : '';
}

/** The variables that a pattern binds. */
export function namesIn(pattern: ES.AnyNode | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'Property':
      return namesIn(pattern.value);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

export function isFunction(node: ES.AnyNode | null | undefined): node is ES.AnyNode & ES.Function {
  return /^(?:Arrow)?Function/.test(node?.type ?? '');
}
