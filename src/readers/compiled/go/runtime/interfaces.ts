import type { Types } from '../go-type.js';
import type { Model } from '../trace/guide.js';
import type { TracedMemory } from '../trace/traced-memory.js';
import type { Word } from '../trace/word.js';

/** Where an interface's table of methods has the type of its value. */
export const CONCRETE_TYPE = 8;
/** Where the compiler's records for an assertion and for a type switch have their interfaces. */
const [ASSERTED, CASE_COUNT, CASES] = [8, 8, 16];
const MAX_CASES = 256;

/** Stands in for the runtime where it finds out whether a type has an interface's methods. */
export function interfaceModels(memory: TracedMemory, types: Types): Record<string, Model> {
  const known = new Map<string, Word>();

  /** Zero if a method is missing. */
  const tableFor = (wanted: Word, type: Word): Word => {
    if (typeof wanted !== 'number' || typeof type !== 'number') return undefined;
    const key = `${wanted} ${type}`;
    if (known.has(key)) return known.get(key);
    const { methods, hash } = types.at(type);
    const code = types.at(wanted).demandedMethods.map((name) => methods.get(name));
    const words = [wanted, type, hash, ...code];
    const table = code.includes(undefined) ? 0 : memory.allocate(8 * words.length);
    memory.setWords(table, words);
    known.set(key, table);
    memory.onUndo(() => known.delete(key));
    return table;
  };

  return {
    'runtime.getitab': ([wanted, type]) => [tableFor(wanted, type)],
    'runtime.typeAssert': ([record, type]) => [tableFor(memory.word(record, ASSERTED), type)],
    'runtime.interfaceSwitch': ([record, type]) => {
      const count = memory.word(record, CASE_COUNT);
      if (typeof count !== 'number' || count > MAX_CASES || type === undefined) return [];
      for (let index = 0; index < count; index++) {
        const table = tableFor(memory.word(record, CASES + 8 * index), type);
        if (table) return [index, table];
      }
      return [count, 0];
    },
  };
}
