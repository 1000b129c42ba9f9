import { MemoryModel } from '../../../native/flow/memory-model.js';
import type { State } from '../../../native/flow/state.js';
import type { Value } from '../../../native/flow/value.js';

/** With fewer words, even spacing may be chance. */
const MIN_ROWS = 3;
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
    const rows = [...words].flatMap(([word, address]) => {
      const slot = this.slots.get(address);
      return slot === undefined ? [] : { word, slot };
    });
    const [first, second] = rows;
    if (!first || !second || rows.length < MIN_ROWS) return undefined;
    const rowBytes = second.slot - first.slot;
    if (rowBytes > MAX_ROW_BYTES || rows.some(({ slot }, at) => slot !== first.slot + at * rowBytes)) return undefined;
    const { image, architecture } = this.process.moduleAt(first.slot);
    const { pointerBytes } = architecture;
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
