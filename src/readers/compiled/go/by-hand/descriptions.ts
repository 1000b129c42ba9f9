import type { GoValue } from '../go-value.js';
import type { TracedMemory } from '../trace/traced-memory.js';
import type { Tracer } from '../trace/tracer.js';
import { PAIR_BYTES } from '../trace/word.js';

/** In a row of a table of commands, the name lies within this many words, and the description as soon after that. */
const ROW_WORDS = 6;
/** Of a frame, as many words as are searched for the row. */
const MAX_FRAME_WORDS = 128;
const MAX_LINE_BYTES = 400;
/** Several words on one line, which do not start like a usage line. */
const SENTENCE = /^[A-Za-z][^\n[<]* [^\n]*$/;
const NAMES_DESCRIPTION = /^(?:desc|short|summary|synopsis|help|brief|doc)/i;

/** For the element of a map of commands. */
export function descriptionInFields(element: GoValue): string | undefined {
  const names = [...(element.target?.type.fields.values() ?? [])]
    .filter(({ name, type }) => type.kind === 'string' && NAMES_DESCRIPTION.test(name))
    .map(({ name }) => name);
  return names.map((name) => element.get(name)?.roughText).find(Boolean);
}

/** A loop that compares the names in a table holds its row, whose type is not known, in a register or in its frame. */
export function descriptionInRow({ memory, processor, activation, code }: Tracer, name: string): string | undefined {
  const { stackPointer, registerCount } = code.module.architecture;
  const stack = processor.registers[stackPointer];
  if (typeof stack !== 'number' || !activation) return undefined;
  const length = Math.min((activation.stack - stack) / 8, MAX_FRAME_WORDS);
  const inFrame = Array.from({ length }, (_, index) => memory.peek(stack + 8 * index));
  for (const row of new Set([...processor.registers.slice(0, registerCount), ...inFrame])) {
    if (typeof row !== 'number' || (row >= stack && row <= memory.stackTop)) continue;
    // The name can be a word of a usage line: `tool remote add NAME`.
    const at = textsFrom(memory, row).findIndex((text) => text?.split(/\s/, 3).includes(name));
    const after = at < 0 ? [] : textsFrom(memory, row + 8 * at + PAIR_BYTES);
    const description = after.find((text) => text && SENTENCE.test(text));
    if (description) return description;
  }
  return undefined;
}

/** The string that starts at each word, if one does. */
function textsFrom(memory: TracedMemory, start: number): (string | undefined)[] {
  return Array.from({ length: ROW_WORDS }, (_, index) => {
    const length = memory.peek(start + 8 * index + 8);
    const isLine = typeof length === 'number' && length <= MAX_LINE_BYTES;
    return isLine ? memory.string(memory.peek(start + 8 * index), length) : undefined;
  });
}
