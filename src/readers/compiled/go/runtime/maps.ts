import type { GoType, Types } from '../go-type.js';
import type { Model } from '../trace/guide.js';
import type { TracedMemory } from '../trace/traced-memory.js';
import { isKnown, type Word } from '../trace/word.js';

/** Where a key and its element are kept. */
export interface Entry {
  key: number;
  element: number;
}

type Entries = Map<string, Entry>;

/** In every version a map's header starts with its length, and has a word here that is zero in a new map. */
const NUMBER_OFFSET = 24;
const HEADER_BYTES = 48;
/** An iterator starts with pointers to its key and element. We keep its number after them. */
const ITERATOR_NUMBER = 16;
/** A larger key is taken for one that is not known. */
const [MAX_KEY_DEPTH, MAX_KEY_FIELDS] = [2, 12];
/** A search of ours takes about as long as following this many instructions. */
const SEARCH_STEPS = 20;
const KEYED = /^runtime\.map(access1|access2|assign|delete)(_faststr|_fast32|_fast64)?(?:ptr|_fat)?$/;

/** Stands in for Go's maps, whose real code depends on the processor and on chance. They keep their order of insertion. */
export class Maps {
  /** Told of each string that is searched for in vain. */
  onMiss: ((pointer: Word, length: Word, map: Word, element: GoType) => void) | undefined;
  private readonly maps: Entries[] = [];
  private readonly iterators: Entry[][] = [];
  private unknownKeys = 0;

  constructor(
    private readonly memory: TracedMemory,
    private readonly types: Types,
  ) {}

  entries(map: Word): Entry[] {
    const entries = [...(this.existing(map)?.values() ?? [])];
    this.memory.meter.steps += entries.length;
    return entries;
  }

  model(name: string): Model | undefined {
    const [, action, form] = KEYED.exec(name) ?? [];
    if (action) return (args) => this.keyed(action, form, args);
    if (/^runtime\.makemap/.test(name)) {
      const header = (args: readonly Word[]): Word => (name.endsWith('small') ? 0 : args[2]);
      return (args) => [header(args) || this.memory.allocate(HEADER_BYTES)];
    }
    if (/^runtime\.(?:mapiterinit|mapIterStart)$/.test(name)) return ([, map, iterator]) => this.start(map, iterator);
    if (/^runtime\.(?:mapiternext|mapIterNext)$/.test(name)) return ([iterator]) => this.advance(iterator);
    return undefined;
  }

  private existing(map: Word): Entries | undefined {
    const number = this.memory.word(map, NUMBER_OFFSET);
    return typeof number === 'number' ? this.maps[number - 1] : undefined;
  }

  private keyed(action: string, form: string | undefined, args: readonly Word[]): Word[] {
    // Unpacking a list goes through an iterator, which is slow for so busy a function.
    const { 0: typeAddress, 1: map, 2: first, 3: second } = args;
    const { memory } = this;
    if (typeof typeAddress !== 'number' || typeof map !== 'number') return [];
    const { key: keyType, element } = this.types.at(typeAddress);
    if (!keyType || !element) return [];
    memory.meter.steps += SEARCH_STEPS;
    const key = memory.allocate(Math.max(keyType.size, 8));
    if (key === undefined) return [];
    if (form) memory.setWords(key, form === '_faststr' ? [first, second] : [first]);
    else memory.copy(key, first, keyType.size);
    const text = this.textOf(keyType, key);
    const entries = this.existing(map);
    const entry = text === undefined ? undefined : entries?.get(text);
    if (action === 'assign') return [entry?.element ?? this.add(map, text ?? `?${this.unknownKeys++}`, key, element)];
    if (action === 'delete') {
      if (entries && text !== undefined) this.change(map, entries, text, undefined);
      return [];
    }
    if (!entry && keyType.kind === 'string') this.onMiss?.(memory.word(key), memory.word(key, 8), map, element);
    if (text === undefined && entries) return [];
    return [entry?.element ?? memory.allocate(element.size), entry ? 1 : 0];
  }

  private add(map: number, text: string, key: number, type: GoType): Word {
    const element = this.memory.allocate(type.size);
    if (map === 0 || element === undefined) return element;
    let entries = this.existing(map);
    if (!entries) {
      entries = new Map();
      this.memory.store(map + NUMBER_OFFSET, 8, this.maps.push(entries));
    }
    this.change(map, entries, text, { key, element });
    return element;
  }

  private change(map: number, entries: Entries, text: string, entry: Entry | undefined): void {
    const put = (value: Entry | undefined): unknown => (value ? entries.set(text, value) : entries.delete(text));
    const before = entries.get(text);
    this.memory.onUndo(() => put(before));
    put(entry);
    this.memory.store(map, 8, entries.size);
  }

  /** The same for keys that are equal. Undefined if the key is not known. */
  private textOf(type: GoType, address: number, depth = 0): string | undefined {
    const { memory } = this;
    if (depth > MAX_KEY_DEPTH || type.fields.size > MAX_KEY_FIELDS) return undefined;
    if (type.kind === 'string') {
      const text = memory.string(memory.word(address), memory.word(address, 8));
      return text === undefined ? undefined : `"${text}`;
    }
    if (type.kind === 'struct') {
      const parts = [...type.fields.values()].map((each) => this.textOf(each.type, address + each.offset, depth + 1));
      return parts.includes(undefined) ? undefined : parts.join('\0');
    }
    if (type.kind !== 'interface') return memory.bytes(address, type.size)?.toString('hex');
    const [first, data] = [memory.word(address), memory.word(address, 8)];
    if (typeof first !== 'number' || typeof data !== 'number') return undefined;
    const held = type.demandedMethods.length === 0 ? this.types.at(first) : undefined;
    const content = held && held.size > 8 ? this.textOf(held, data, depth + 1) : data;
    return content === undefined ? undefined : `${first} ${content}`;
  }

  private start(map: Word, iterator: Word): Word[] {
    if (typeof iterator !== 'number') return [];
    const number = isKnown(map) ? this.iterators.push(this.entries(map).reverse()) : 0;
    this.memory.store(iterator + ITERATOR_NUMBER, 8, number);
    return this.advance(iterator);
  }

  private advance(iterator: Word): Word[] {
    const number = this.memory.word(iterator, ITERATOR_NUMBER);
    const entry = typeof number === 'number' ? this.iterators[number - 1]?.pop() : undefined;
    this.memory.setWords(iterator, [entry?.key ?? 0, entry?.element ?? 0]);
    return [];
  }
}
