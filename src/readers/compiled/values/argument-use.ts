import { isWithin, type Task } from '../../../gaps/budget.js';
import type { Call } from '../../../native/flow/call.js';
import type { Datum } from '../../../native/flow/datum.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import type { ValueKind } from '../../../spec/model.js';

const VALUE_SHAPE = /^[A-Za-z\d][\w+.:/-]*(?<![-:/])$|^[A-Z]+%$/;
const MAX_VALUES = 400;
const LISTING: Task = { doing: "listing an option's values", unit: 'words', lacks: 'details' };
/** What a function of the C library takes its first argument for. The first kind that applies wins. */
const KINDS: readonly (readonly [ValueKind, RegExp])[] = [
  ['user', /^getpwnam(?:_r)?$/],
  ['group', /^getgrnam(?:_r)?$/],
  ['file', /^(?:fopen|freopen|creat)(?:64)?$/],
  ['directory', /^(?:chdir|chroot)$/],
];
const READS_NUMBER = /^(?:__isoc23_)?(?:strto(?:u?ll?|[ui]max|l?d|f)|ato[ilf]l?)$/;
/** A program that also does this with an argument takes more than a number. */
const LOOKS_UP = /open|stat|access|^get|str2/;

/** All that a program is seen to do with one option's argument. */
export class ArgumentUse {
  /** Each with its address. */
  readonly words = new Map<string, number>();
  /** Its handler has stored the text itself, for code that may make anything of it. */
  isKept = false;
  private readonly wholeWords = new Set<string>();
  /** Those that it is searched for or split at. */
  private readonly marks = new Set<string>();
  private readonly initials = new Set<string>();
  private readonly functions = new Set<string>();
  private hasInnerTests = false;

  /** `isPrefix` if only as many bytes count as the word has. */
  comparedWith({ text = '', address = 0 }: Datum, isPrefix = false): void {
    if (!VALUE_SHAPE.test(text) || !isWithin(this.words.size + 1, MAX_VALUES, LISTING)) return;
    this.words.set(text, address);
    if (!isPrefix) this.wholeWords.add(text);
  }

  /** `offset` is NaN in a loop over the argument. */
  byteTested(offset: number, equalTo: number): void {
    const character = String.fromCharCode(equalTo);
    if (character === ',' || character === '=') this.marks.add(character);
    else if (offset === 0) this.initials.add(character);
    else if (equalTo !== 0) this.hasInnerTests = true;
  }

  /** As the first argument of a function of the C library. */
  passedTo(call: Call): void {
    const name = call.callee?.name ?? '';
    this.functions.add(name);
    if (/^(?:strchr(?:nul)?|memchr)$/.test(name)) this.marks.add(String.fromCharCode(call.argument(1).integer ?? 0));
    if (/^(?:strtok(?:_r)?|strsep|strc?spn|strpbrk)$/.test(name))
      for (const mark of call.argument(1).text ?? '') this.marks.add(mark);
    if (name === 'getsubopt') this.marks.add(',');
  }

  get isUnexplained(): boolean {
    return Object.keys(this.details).length === 0;
  }

  get details(): Partial<OptionEvidence> {
    // A program that knows these knows them all, and may search them in a way that shows only some.
    if (this.words.has('SEGV') || this.words.has('RTMIN')) return { valueKind: 'signal' };
    // The words may be keys that need a value after them.
    if (this.marks.has('=')) return {};
    const isList = this.marks.has(',');
    // Outside a list, what follows a prefix such as `SIG` or `Monday` is still to come.
    const words = [...(isList ? this.words.keys() : this.wholeWords)];
    const calls = (pattern: RegExp): boolean => [...this.functions].some((name) => pattern.test(name));
    const isNumber = calls(READS_NUMBER) && !calls(LOOKS_UP) && !this.isKept && this.words.size === 0;
    const valueKind = KINDS.find(([, pattern]) => calls(pattern))?.[0] ?? (isNumber ? 'number' : undefined);
    // Tests past the first byte are for longer words, whose comparison the compiler has inlined.
    const hasLetters = this.words.size === 0 && !valueKind && !calls(READS_NUMBER) && !this.hasInnerTests;
    const values = hasLetters ? [...this.initials].filter((each) => /[a-z]/i.test(each)).sort() : words;
    // A single word is most often a special case beside free text, as `none` is.
    if (values.length < 2) return valueKind ? { valueKind, ...(valueKind === 'number' && { valuesOpen: true }) } : {};
    return { values, valuesOpen: true, ...(valueKind && { valueKind }), ...(isList && { separator: ',' }) };
  }
}
