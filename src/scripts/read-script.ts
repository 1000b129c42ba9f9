import { decodeText } from '../host/decode-text.js';
import { LIMITS } from '../host/limits.js';
import type { Target } from '../host/target.js';
import type { ScriptReading } from './model.js';
import { parseShebang } from './shebang.js';

const HEAD_BYTES = 256;

/** Reads a script's options from its code. Undefined when the file is no script. */
export async function readScript(target: Target): Promise<ScriptReading | undefined> {
  const shebang = parseShebang(decodeText(target.file.read(0, HEAD_BYTES)));
  if (!shebang) return undefined;
  const text = decodeText(target.file.read(0, LIMITS.textBytes));
  return { findings: [], sources: [{ path: target.realPath, language: shebang.language, text }] };
}
