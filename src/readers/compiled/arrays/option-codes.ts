import { offsetsIn } from './lists.js';
import type { OptionRows } from './option-rows.js';
import { best, type Records } from './records.js';

const INT = 4;
/** Fewer codes than this, over all commands, can be other numbers. */
const MIN_CODES = 6;

/**
 * Some programs have one table of options, and in each command an array of the codes of those that it takes. Gives
 * each command's option names, if that is how these two tables are tied.
 */
export function namesByCode(commands: Records, options: Records, { byRow }: OptionRows): string[][] | undefined {
  const named = options.rows.filter((row) => byRow.has(row));
  const namesAt = (row: number): string[] => byRow.get(row)?.flatMap(({ names }) => names) ?? [];
  // The code of an option that has a letter is that letter.
  const codeOffset = best(
    offsetsIn(options.bytes, INT),
    (offset) =>
      named.filter((row) => namesAt(row).includes(`-${String.fromCharCode(options.data.integer(row + offset, INT))}`))
        .length,
  );
  if (codeOffset === undefined) return undefined;
  const byCode = new Map(named.map((row) => [options.data.integer(row + codeOffset, INT), namesAt(row)]));
  const codesFrom = (offset: number): number[][] =>
    commands.rows.map((row) => {
      const codes: number[] = [];
      for (let at = offset; at + INT <= commands.bytes; at += INT) {
        const code = commands.data.integer(row + at, INT);
        if (code === 0) break;
        codes.push(code);
        if (!byCode.has(code)) break;
      }
      return codes;
    });
  const lists = best(offsetsIn(commands.bytes, INT).map(codesFrom), (each) => {
    const all = each.flat();
    return all.length >= MIN_CODES && all.every((code) => byCode.has(code)) ? all.length : 0;
  });
  return lists?.map((codes) => codes.flatMap((code) => byCode.get(code) ?? []));
}
