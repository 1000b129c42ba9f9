import { MemoryModel } from '../../../native/flow/memory-model.js';
import type { State } from '../../../native/flow/state.js';
import type { Value } from '../../../native/flow/value.js';

const MAX_ROW_BYTES = 128;
const PHRASE = /^[^%]*\p{L} .*\p{L}/u;

/** Memory that remembers where each pointer was loaded from, which for a word of a table is its row. */
export class WordTables extends MemoryModel {
  private readonly slots = new Map<number, number>();

  override load(state: State, pointer: Value, offset: number, size: number): Value {
    const loaded = super.load(state, pointer, offset, size);
    const isPointer = size === this.process.program.architecture.pointerBytes && typeof loaded === 'number';
    if (isPointer && typeof pointer === 'number') this.slots.set(loaded, pointer + offset);
    return loaded;
  }

  /** For words at these addresses that head the rows of one table, the phrases in another of its columns. */
  descriptionsOf(words: ReadonlyMap<string, number>): Record<string, string> | undefined {
    // A compiler may take the first word out of the loop, so that its row is never loaded.
    const [second, third] = [...words.values()].slice(1, 3).map((address) => this.slots.get(address));
    if (second === undefined || third === undefined || third - second > MAX_ROW_BYTES) return undefined;
    const rowBytes = third - second;
    const { image, architecture } = this.process.moduleAt(second);
    const { pointerBytes } = architecture;
    const rows = [...words].map(([word, address], at) => ({ word, address, slot: second + (at - 1) * rowBytes }));
    if (rows.some(({ slot, address }) => image.memory.integer(slot, pointerBytes) !== address)) return undefined;
    const textAt = (slot: number): string => image.memory.string(image.memory.integer(slot, pointerBytes) ?? 0) ?? '';
    for (let column = pointerBytes; column < rowBytes; column += pointerBytes) {
      const texts = rows.map(({ word, slot }) => [word, textAt(slot + column)] as const);
      // If the description came before the word, this column would be the next row's, and missing from the last.
      const isFilled = texts.every(([, text]) => text !== '');
      if (isFilled && texts.filter(([, text]) => PHRASE.test(text)).length * 2 > rows.length)
        return Object.fromEntries(texts);
    }
    return undefined;
  }
}
