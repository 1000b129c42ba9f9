import type { ArgumentKind } from '../../../spec/model.js';
import { isPlaceholder } from '../../text/placeholders.js';
import { best, type Column, given, isSentence, type Records } from './records.js';

/** Names that tell by themselves. They show which field is an option's type, and what its values mean. */
const FLAG = /^(?:help|version|verbose|quiet|silent|force|dry-run|all|yes|no-.+)$/;
const TAKES_VALUE =
  /^(?!no-|print-|show-|list-|use-)(?:.+-)?(?:file|dir|directory|path|output|config|format|level|port|name|url|timeout|size|target)$/i;
const PLACEHOLDER = /^(?:<.+>|[A-Z][A-Z_\d]+)(?:\.\.\.)?$/;
/** The other names of arguments are words of the program's own field, such as `commit`. */
const PLACEHOLDER_SHARE = 0.25;
/** A type is one of a few small numbers, or a word. */
const MAX_TYPE = 32;
const MAX_TYPES = 12;
/** One telling name in this many may mislead, as an option called `--config` that is a flag. */
const NAMES_PER_EXCEPTION = 8;
/** Of the options that need a value, about this share or more has a name that tells so. */
const TELLING_SHARE = 0.2;

/** The field that names the arguments of some options, such as `FILE`. */
export function argumentNames(records: Records, names: Column<string>): Column<string> {
  const columns = records.offsets.map((offset) => records.texts(offset));
  const score = (column: Column<string>): number => {
    const texts = given(column);
    const placeholders = texts.filter((text) => PLACEHOLDER.test(text) || isPlaceholder(text));
    const isOnFlags = column.some((text, row) => text && /^(?:help|version|quiet)$/.test(names[row] ?? ''));
    const isName = column.filter((text, row) => text && text === names[row]).length * 2 > texts.length;
    return isOnFlags ||
      isName ||
      texts.length === column.length ||
      placeholders.length < PLACEHOLDER_SHARE * texts.length ||
      texts.some(isSentence)
      ? 0
      : placeholders.length;
  };
  return best(columns, score) ?? [];
}

/** Whether each option takes an argument, where all the fields that sort the telling names rightly agree on that. */
export function argumentKinds(
  records: Records,
  names: Column<string>,
  placeholders: Column<string>,
): Column<ArgumentKind> {
  const told = names.map((name = '', row): ArgumentKind | undefined =>
    placeholders[row] || TAKES_VALUE.test(name) ? 'required' : FLAG.test(name) ? 'none' : undefined,
  );
  const numbers = records.byteColumns().filter((column) => column.every((value) => value <= MAX_TYPE));
  const words = records.offsets.map((offset) => records.texts(offset)).filter((column) => !column.includes(undefined));
  const verdicts = [...numbers, ...words].map((column) => kindsByType(column, told)).filter(({ length }) => length > 0);
  return told.map((own, row) => {
    const kinds = new Set(verdicts.map((column) => column[row]));
    if (placeholders[row]) return 'required';
    return kinds.size === 1 && (kinds.has(own) || own === undefined) ? [...kinds][0] : undefined;
  });
}

/** Empty unless the field keeps the flags apart from the options that take a value. */
function kindsByType(types: readonly unknown[], told: Column<ArgumentKind>): Column<ArgumentKind> {
  if (new Set(types).size > MAX_TYPES) return [];
  const votes = new Map<unknown, Record<ArgumentKind, number>>();
  for (const [row, kind] of told.entries()) {
    const vote = votes.get(types[row]) ?? { none: 0, required: 0, optional: 0 };
    if (kind) votes.set(types[row], { ...vote, [kind]: vote[kind] + 1 });
  }
  // A type with few telling names is left open: it may be that of options whose value can be left out, like `--color`.
  const most = Math.max(...[...votes.values()].map(({ required }) => required));
  const meanings = new Map<unknown, ArgumentKind>();
  for (const [type, { none, required }] of votes) {
    const share = required / types.filter((each) => each === type).length;
    if (none > required * NAMES_PER_EXCEPTION) meanings.set(type, 'none');
    else if (required <= none) continue;
    else if (required === most || (none === 0 && share >= TELLING_SHARE)) meanings.set(type, 'required');
  }
  const exceptions = [...votes.values()].reduce((sum, { none, required }) => sum + Math.min(none, required), 0);
  const count = given(told).length;
  // A field that differs in every row sorts anything.
  const isTelling = new Set(meanings.values()).size === 2 && count >= votes.size + 2;
  return isTelling && exceptions * NAMES_PER_EXCEPTION <= count ? types.map((type) => meanings.get(type)) : [];
}
