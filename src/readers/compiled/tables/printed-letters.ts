import type { Model } from '../../../native/flow/c-library.js';
import type { Call } from '../../../native/flow/call.js';

/** Which argument is the format. The buffer is the first of each. */
const FORMAT_POSITIONS: ReadonlyMap<string, number> = new Map([
  ['sprintf', 1],
  ['snprintf', 2],
  ['__sprintf_chk', 3],
  ['__snprintf_chk', 4],
]);
/** One letter with its colons: `%c`, `%c:`, `%c%s`. */
const LETTER_FORMAT = /^%c(:{0,2})(%s)?$/;

/** A model for the `sprintf` that adds one letter to an optstring, if all that it prints is known. */
export function printedLetter(call: Call): Model | undefined {
  const position = FORMAT_POSITIONS.get(call.callee?.name ?? '');
  const [format, colons, string] = (position && LETTER_FORMAT.exec(call.argument(position).text ?? '')) || [];
  if (position === undefined || format === undefined) return undefined;
  const letter = call.variadic(position + 1, 0).integer;
  const rest = string ? call.variadic(position + 1, 1).text : '';
  if (letter === undefined || rest === undefined) return undefined;
  const bytes = [letter & 0xff, ...Buffer.from(colons + rest)];
  return ({ frame, state }) => {
    for (const [offset, byte] of [...bytes, 0].entries()) frame.memory.store(state, call.value(0), offset, 1, byte);
    return bytes.length;
  };
}
