import type { OperandSpec } from '../../spec/model.js';
import type { Entry } from './entries.js';
import { type Block, withoutMarks } from './outline.js';
import type { Form } from './synopsis.js';
import { valuesInNotation } from './values.js';

/** A bracket, a word, or the mark of repetition. */
const ELEMENT = /\[(?:[^\][]|\[(?:[^\][]|\[[^\][]*\])*\])*\]|\{[^{}]*\}|<[^<>]*>|\.\.\.|[^\s[\]{}<>.]+|\S/g;
const STANDS_FOR_OPTIONS = /^\[?<?(?:-|(?:\w+[ _-])?(?:options?|opts|flags|switches)\b)/i;
const OPERAND = /^\x01?<?([A-Za-z][\w-]*|(?<=<)[A-Za-z][\w -]*)>?$/;
/** As in `NUMBER[SUFFIX]` and `[user@]host`, which are one word each. */
const JOINED_PARTS = /[\w>\]]\[|\][\w<]/;
const MAX_FORM_LENGTH = 2000;
const ASSIGNMENT = /^\x01?([a-z][a-z_]*)=(\x01?<?[A-Za-z]\S*)(?: {2,}(.*))?$/s;
/** Fewer are more likely examples. */
const MIN_ASSIGNMENTS = 3;

/**
 * The operands of a command, if all of its forms that have any agree on them. Where the forms differ, the options
 * decide what a position means, and nothing is said.
 */
export function operandsInForms(forms: readonly Form[]): OperandSpec[] | undefined {
  const lists = forms.map(({ text }) => operandsIn(text)).filter((list) => list?.length !== 0);
  return new Set(lists.map((list) => JSON.stringify(list))).size === 1 ? lists[0] : undefined;
}

/** Undefined for a form with anything but options and plain operands. */
function operandsIn(form: string): OperandSpec[] | undefined {
  const operands: OperandSpec[] = [];
  let last: OperandSpec | undefined;
  if (form.length > MAX_FORM_LENGTH) return undefined;
  const elements = form.replace(/\x01(?=\W)/g, '').match(ELEMENT) ?? [];
  if (JOINED_PARTS.test(withoutMarks(form.replace(/\[\W*-(?:[^\][]|\[[^\][]*\])*\]/g, '')))) return undefined;
  for (const [at, element] of elements.entries()) {
    if (element === '...') {
      if (last) last.valueCount = { min: last.valueCount?.min ?? 1 };
    } else if (STANDS_FOR_OPTIONS.test(withoutMarks(element))) {
      // What follows an option outside brackets may be its argument.
      if (withoutMarks(element).startsWith('-') && at < elements.length - 1) return undefined;
      last = undefined;
    } else {
      last = operandOf(element);
      if (!last) return undefined;
      operands.push(last);
    }
  }
  // After a part that may be left out or repeated, no position is certain.
  const open = operands.findIndex(({ valueCount }) => valueCount);
  return open < 0 || operands.slice(open + 1).every(({ valueCount }) => valueCount?.min === 0) ? operands : undefined;
}

function operandOf(element: string): OperandSpec | undefined {
  const optional = /^\[\s*(.*?)\s*(\[?\.\.\.\]?)?\s*\]$/s.exec(element);
  const inner = optional?.[1] ?? element;
  const valueCount = optional && { min: 0, ...(!optional[2] && { max: 1 }) };
  const values = inner.includes('\x01') ? undefined : valuesInNotation(inner);
  // A plain word in lower case may be a keyword.
  const name = optional || /[\x01<A-Z]/.test(inner) ? OPERAND.exec(inner)?.[1] : undefined;
  return values || name ? { ...(values ? { values } : { name }), ...(valueCount && { valueCount }) } : undefined;
}

/** The `KEY=VALUE` operands that a text lists as it does options, if its synopsis has a place for them. */
export function assignmentEntries(blocks: readonly Block[], forms: readonly Form[]): Entry[] {
  if (!forms.some(({ text }) => /\boperands?\b|(?:^|\s)\[?[a-z]+=/i.test(withoutMarks(text)))) return [];
  const sections = blocks.filter(
    ({ kind, text }) => kind === 'section' && /^(?:description|operands)?\W*$/i.test(text),
  );
  const entries = sections.flatMap(({ children }) =>
    children.flatMap(({ kind, text, children: body }): Entry[] => {
      const [, name, notation, said] = (kind === 'entry' && ASSIGNMENT.exec(text.trim())) || [];
      if (!name) return [];
      const argument = { kind: 'required', text: `=${notation}`, separate: false } as const;
      const start: Block[] = said ? [{ kind: 'text', text: said, children: [] }] : [];
      return [{ spellings: [{ name, argument }], body: [...start, ...body] }];
    }),
  );
  return entries.length >= MIN_ASSIGNMENTS ? entries : [];
}
