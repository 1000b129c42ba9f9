import type { OpenFile } from '../../host/open-file.js';
import { inPieces } from '../../host/pieces.js';
import type { Target } from '../target.js';

const MAX_SEARCHED_BYTES = 64 * 1024 * 1024;
const CONTEXT_BYTES = 300;

/** After `tool-`: a directive, a variable, or the end of a string to which the subcommand is added. */
const FILLED_IN =
  /^(?:%[sv](?![\w.-])|\0|\$\{?(?:1|@|\w*(?:cmd|command|action|sub|verb)\w*)|\{\w*\}(?!\.)|["'`]\s*(?:[+.]|\$)|\*)/i;
/** A script that adds the subcommand to its own name. */
const OWN_NAME_AND_WORD =
  /\$(?:0|\{0[^}]*\}|\(basename [^)]*\)|\{?(?:prog|self|me)\w*\}?)"?-"?\$\{?(?:1|\w*(?:cmd|command|action|sub|verb))/i;

const answers = new WeakMap<Target, boolean>();

/** True if `tool sub` runs a program named `tool-sub`, as far as the tool's building such names shows. */
export function runsSubcommandPrograms(target: Target): boolean {
  const answer = answers.get(target) ?? buildsProgramNames(target.file, `${target.name}-`);
  answers.set(target, answer);
  return answer;
}

function buildsProgramNames(file: OpenFile, prefix: string): boolean {
  const pieces = inPieces(0, Math.min(file.size, MAX_SEARCHED_BYTES), CONTEXT_BYTES, (offset, length, space) => ({
    offset,
    bytes: file.read(offset, length, space),
  }));
  for (const { offset, bytes } of pieces) {
    if (offset === 0 && bytes[0] === 0x23 && OWN_NAME_AND_WORD.test(bytes.toString('latin1'))) return true;
    const length = Buffer.byteLength(prefix);
    for (let at = bytes.indexOf(prefix); at >= 0; at = bytes.indexOf(prefix, at + length)) {
      const before = bytes.toString('latin1', Math.max(0, at - 5), at);
      const after = bytes.toString('latin1', at + length, at + length + 40);
      if (!/(?:[\w.-]|tmp\/)$/.test(before) && FILLED_IN.test(after)) return true;
    }
  }
  return false;
}
