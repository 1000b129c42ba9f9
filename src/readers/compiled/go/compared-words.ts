import type { Comparison } from '../../../native/flow/arithmetic.js';
import type { Call } from '../../../native/flow/call.js';
import { atomsOf, type Origin, Symbolic, type Value } from '../../../native/flow/value.js';
import type { Module } from '../../../native/program/module.js';
import { type Account, fromCode, type OptionEvidence } from '../../../spec/evidence.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { documentedOptions } from './documented.js';
import { Evaluator } from './evaluator.js';
import type { FunctionTable } from './function-table.js';
import { mentionsOf } from './reach.js';
import { type Runtime, STRING_BYTES } from './runtime.js';

/** Bounds the time spent on a program that may have no parser at all. */
const MAX_STEPS = 200_000;
/** `os.Args` is mostly first read by `main` or a function that it calls. */
const MAX_SEARCH_DEPTH = 2;
/** The tests of one constant's pieces follow each other with only a load and a branch or two between. */
const MAX_INSTRUCTIONS_BETWEEN = 6;
/** Fewer are a check for `-h` and `--help` before some parser that was not recognized. */
const MIN_OPTIONS = 3;
const COMPARES_STRINGS = /^(?:runtime\.memequal|(?:strings|internal\/stringslite)\.(?:HasPrefix|CutPrefix))$/;
const OPTION = /^(--?[A-Za-z\d](?:[\w.-]*\w)?|-\?)(=?)$/;

/** Some bytes of the word, compared with a constant. */
interface Piece {
  offset: number;
  bytes: Buffer;
}

/**
 * The constants that a program compares its first argument with. Later arguments do not count: what they are compared
 * with may belong to a subcommand. A loop over all arguments has the first one in its first round.
 */
export class ComparedWords {
  private readonly module: Module;
  private readonly word: Origin | undefined;
  private readonly pieces = new Map<number, Piece>();
  private readonly whole = new Map<string, number>();

  constructor(
    private readonly table: FunctionTable,
    private readonly runtime: Runtime,
  ) {
    this.module = runtime.heap.process.program;
    this.word = runtime.argv.at(STRING_BYTES).content(8)?.origin;
  }

  read(): Account | undefined {
    const evaluator = new Evaluator(this.table, this.runtime, {
      maxSteps: MAX_STEPS,
      model: ({ name }) => (COMPARES_STRINGS.test(name) ? (call) => this.compareStrings(call, name) : undefined),
      stepsFor: (call, callee) => {
        const readsArguments = (): boolean =>
          mentionsOf(this.module, callee).some(([target]) => this.isArguments(target));
        const isWanted = call.someArgument(this.leadsToWord) || (call.depth <= MAX_SEARCH_DEPTH && readsArguments());
        return isWanted ? MAX_STEPS : 0;
      },
      onCompare: (comparison, site) => this.comparePiece(comparison, site),
    });
    const starts = this.table.containing('os.init.', 'main.main\0');
    for (const each of starts) if (/^(?:os\.init\.\d+|main\.main)$/.test(each.name)) evaluator.evaluate(each);
    for (const [site, { offset }] of this.pieces) if (offset === 0) this.whole.set(this.chainFrom(site), site);
    const options = [...this.whole.keys()].flatMap((constant) => this.optionFor(constant));
    const [site] = this.whole.values();
    if (options.length < MIN_OPTIONS || site === undefined) return undefined;
    const origin = `comparisons near ${this.module.describe(site)}`;
    const mentions = documentedOptions(this.module.image);
    return { options, subcommands: [], ...fromCode(origin), mentions, traits: WHOLE_WORD_TRAITS };
  }

  /** A prefix with `=` shows an argument, but only without the bare name does it show that one is needed. */
  private optionFor(constant: string): OptionEvidence[] {
    const [, name, equals] = OPTION.exec(constant) ?? [];
    if (!name || (equals && this.whole.has(name))) return [];
    return [
      { names: [name], ...(equals && { argument: 'required' }), needsDocumenting: 'option', source: 'go-compare' },
    ];
  }

  private isArguments(variable: number): boolean {
    return this.runtime.heap.field(variable, 0) === this.runtime.argv.at(0);
  }

  private readonly leadsToWord = (value: Value): boolean => {
    const [first] = atomsOf(value);
    return (
      first instanceof Symbolic &&
      (first.origin === this.word || (first.origin === this.runtime.argv && first.offset <= STRING_BYTES))
    );
  };

  /** `memequal` takes two pointers and a length; the others take two strings. */
  private compareStrings(call: Call, name: string): undefined {
    const sides: [number, number, number][] = name.startsWith('runtime.')
      ? [
          [0, 1, 2],
          [1, 0, 2],
        ]
      : [[0, 2, 3]];
    for (const [word, constant, length] of sides) {
      const text =
        atomsOf(call.value(word))[0] === this.word?.at(0) &&
        this.runtime.heap.string(call.value(constant), call.value(length));
      if (text) this.whole.set(text, call.site);
    }
    return undefined;
  }

  private comparePiece({ left, right, size }: Comparison, site: number): void {
    for (const [loaded, constant] of [
      [left, right],
      [right, left],
    ]) {
      const [first] = atomsOf(loaded);
      if (
        !(first instanceof Symbolic) ||
        first.offset !== 0 ||
        (typeof constant !== 'number' && typeof constant !== 'bigint')
      )
        continue;
      const { from } = first.origin;
      if (!from || from.origin !== this.word || !from.exact || this.pieces.has(site)) continue;
      const bytes = Buffer.alloc(8);
      bytes.writeBigInt64LE(BigInt.asIntN(64, BigInt(constant)));
      this.pieces.set(site, { offset: from.offset, bytes: bytes.subarray(0, Math.min(size, first.origin.size)) });
    }
  }

  /** A short constant is compared in place, a word at a time: each test leads to the next if it found them equal. */
  private chainFrom(start: number): string {
    let text = '';
    let [address, gap] = [start, 0];
    for (let pending = ''; gap++ < MAX_INSTRUCTIONS_BETWEEN; ) {
      const piece = this.pieces.get(address);
      if (piece && piece.offset !== text.length) break;
      if (piece) [pending, gap] = [piece.bytes.toString('latin1'), 0];
      const { flow, next, ops } = this.module.instruction(address);
      const condition = flow?.kind === 'branch' ? flow.condition : ops.find((op) => op.kind === 'select')?.condition;
      // Any other order is a binary search among the cases of a switch.
      if (condition && (!pending || (condition !== 'equal' && condition !== 'notEqual'))) break;
      if (condition) [text, pending] = [text + pending, ''];
      if (flow && flow.kind !== 'branch') break;
      address = flow?.condition === 'equal' ? flow.target : next;
    }
    return text;
  }
}
