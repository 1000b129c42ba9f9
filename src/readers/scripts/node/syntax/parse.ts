import type * as ES from 'acorn';
import { Parser, tokTypes } from 'acorn';
import { parse as parseLoosely } from 'acorn-loose';
import type { Run } from '../../evaluate/run.js';
import { Brackets } from './brackets.js';

/** Parsing and skipping are charged to the budget of steps, at about what they cost in time. */
const CHARACTERS_PER_STEP = { parsed: 2, skipped: 40 };

/** The flags of acorn's scopes. */
const SCOPE = { function: 2, async: 4, generator: 8, super: 64 | 128 };

/** The members of acorn's parser that its plugins build on, which its types leave out. */
interface ParserCore {
  type: ES.TokenType;
  start: number;
  pos: number;
  next(): void;
  nextToken(): void;
  parse(): ES.Program;
  parseBlock(hasOwnScope: boolean): ES.BlockStatement;
  parseFunctionBody(node: ES.Function, ...flags: boolean[]): void;
  startNode(): ES.BlockStatement;
  finishNode(node: ES.BlockStatement, type: string): ES.BlockStatement;
  enterScope(flags: number): void;
  exitScope(): void;
  unexpected(): never;
}

const Core = Parser as unknown as new (options: ES.Options, text: string, start: number) => ParserCore;

/** Leaves the body of each function empty, and makes none of the checks that only find errors. */
class SkippingParser extends Core {
  readonly skipped: ES.BlockStatement[] = [];

  constructor(
    private readonly file: SourceFile,
    start: number,
  ) {
    super(file.options, file.text, start);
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
    this.skipped.push(node.body);
    this.exitScope();
  }

  raiseRecoverable(): void {}
  declareName(): void {}
  checkLocalExport(): void {}
  validateRegExpPattern(): void {}
}

/** A file of JavaScript. The body of a function is parsed when it is first called. */
export class SourceFile {
  readonly brackets: Brackets;
  readonly options: ES.Options;
  /** For each body that has been parsed, those of the functions directly inside it. */
  private readonly innerBodies = new Map<ES.Node, ES.Node[]>();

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
    const program = this.parseFrom(0, (parser) => parser.parse());
    if (program) return program.body;
    this.run.spend(this.text.length);
    try {
      return parseLoosely(this.text, this.options).body;
    } catch {
      return [];
    }
  }

  /** Undefined if the body has an error. */
  statementsOf({ async, generator }: ES.Function, body: ES.BlockStatement): ES.AnyNode[] | undefined {
    body.body ??= this.parseFrom(body.start, (parser) => {
      parser.enterScope(SCOPE.function | SCOPE.super | (async ? SCOPE.async : 0) | (generator ? SCOPE.generator : 0));
      // The token after the body may belong to a template, and make no sense here.
      Object.assign(parser, { input: this.text.slice(0, body.end) });
      this.innerBodies.set(body, parser.skipped);
      parser.nextToken();
      return parser.parseBlock(false);
    })?.body as ES.Statement[];
    return body.body;
  }

  functionsIn(node: ES.Function): ES.Node[] {
    if (node.body.type === 'BlockStatement') this.statementsOf(node, node.body);
    return this.innerBodies.get(node.body) ?? [];
  }

  private parseFrom<T>(start: number, parse: (parser: SkippingParser) => T): T | undefined {
    const parser = new SkippingParser(this, start);
    const { scanned } = this.brackets;
    let result: T | undefined;
    try {
      result = parse(parser);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
    const parsed = parser.skipped.reduce((rest, body) => rest - (body.end - body.start), parser.start - start);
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
