import type { Module } from '../../../native/program/module.js';
import type { GoFunction } from './function-table.js';
import type { Initializers } from './initializers.js';
import { mentionsOf } from './reach.js';
import type { TracedMemory } from './trace/traced-memory.js';
import { PAIR_BYTES, type Word } from './trace/word.js';

/** The length of the open word. No name is as long, and other numbers are seldom just below it. */
export const OPEN_LENGTH = 333;
const CAPACITY = 8;

/**
 * The `os.Args` that a trace sees: the program's name, some subcommands, and then the *open word*, which stands for
 * whatever the user types next and equals nothing that the program knows.
 */
export class Words {
  /** Where `os.Args` is. */
  variable: number | undefined;
  /** Where the open word's characters are. */
  readonly open: number;
  /** The dashes that it starts with. */
  prefix = '';
  private readonly array: number;
  private count = 1;

  constructor(
    private readonly memory: TracedMemory,
    programName: string,
  ) {
    this.array = memory.allocate(CAPACITY * PAIR_BYTES) ?? 0;
    this.open = memory.allocate(OPEN_LENGTH) ?? 0;
    memory.setWords(this.array, memory.newString(programName));
    this.set([]);
    this.count = 1;
  }

  get slice(): Word[] {
    return [this.array, this.count, CAPACITY];
  }

  /** Where `os.Args[1:]` starts. */
  get arguments(): number {
    return this.array + PAIR_BYTES;
  }

  /** The word after the name in `os.Args` as it is now, which the program may have rewritten. */
  get first(): string | undefined {
    const { memory, variable } = this;
    const [list, length] = [memory.word(variable), memory.word(variable, 8)];
    return length === 1 ? undefined : memory.string(memory.word(list, PAIR_BYTES), memory.word(list, PAIR_BYTES + 8));
  }

  /** Runs an initializer of the package `os`, if it is the one that sets `os.Args`. */
  findVariable(module: Module, initializer: GoFunction, initializers: Initializers): void {
    initializers.run(initializer);
    this.variable ??= mentionsOf(module, initializer).find(
      ({ target }) => this.memory.peek(target) === this.array,
    )?.target;
  }

  set(subcommands: readonly string[], prefix = ''): void {
    const { memory } = this;
    const words = [...subcommands.flatMap((each) => memory.newString(each)), this.open, OPEN_LENGTH];
    memory.setWords(this.array + PAIR_BYTES, words);
    memory.fill(this.open, 'z'.charCodeAt(0), OPEN_LENGTH);
    memory.fill(this.open, '-'.charCodeAt(0), prefix.length);
    this.prefix = prefix;
    this.count = subcommands.length + 2;
    memory.setWords(this.variable, this.slice);
  }

  /** How far into the open word a pointer is, if it is to that. */
  offsetOf(pointer: Word): number | undefined {
    const offset = typeof pointer === 'number' ? pointer - this.open : -1;
    return offset >= 0 && offset < OPEN_LENGTH ? offset : undefined;
  }

  /** The index of the open word in a list of strings, which may lie just beyond the list's length. */
  indexIn(list: Word): number | undefined {
    for (let index = 0; typeof list === 'number' && index < this.count; index++) {
      if (this.offsetOf(this.memory.peek(list + PAIR_BYTES * index)) !== undefined) return index;
    }
    return undefined;
  }

  /** Whether an argument is the open word, or a list with that in it. */
  isHeldBy(word: Word): boolean {
    return this.count > 1 && (this.offsetOf(word) ?? this.indexIn(word)) !== undefined;
  }
}
